// Rewrites the tree in place before scopes are built: `__debug__` becomes a constant, simple `%` formatting becomes
// an f-string, literals in patterns are folded and -OO drops docstrings. It also warns of jumps out of `finally`.

import { BinaryOp } from "../bytecode/operands.ts";
import type * as ast from "../syntax/ast.ts";
import type { Constant } from "../syntax/constant.ts";
import type { WarningHandler } from "../syntax/error.ts";
import { foldBinary, foldNegative } from "./constant-arithmetic.ts";
import { syntaxWarning } from "./diagnostics.ts";
import { docstringOf } from "./docstring.ts";
import { operatorChain } from "./operator-chain.ts";

export interface PreprocessOptions {
  readonly optimize: number;
  /** Annotations are kept as written, because they become strings. */
  readonly futureAnnotations: boolean;
  /** False for `ast.parse`, which only drops docstrings. */
  readonly fold: boolean;
  readonly warn?: WarningHandler;
}

/** The innermost construct that decides where `return`, `break` and `continue` go. */
type Enclosure = "none" | "finally" | "loop";
type Fields = Record<string, unknown>;

const LEAF_FIELDS = new Set(["kind", "lineno", "col_offset", "end_lineno", "end_col_offset", "ctx", "op", "ops"]);
const fieldsByKind = new Map<string, string[]>();

export function preprocess(tree: ast.Mod, options: PreprocessOptions): void {
  new Preprocessor(options).visit(tree, "none");
}

class Preprocessor {
  private readonly options: PreprocessOptions;

  constructor(options: PreprocessOptions) {
    this.options = options;
  }

  visit(node: ast.AnyNode, within: Enclosure): ast.AnyNode {
    const { fold, optimize, warn } = this.options;
    switch (node.kind) {
      case "Constant":
      case "MatchSingleton":
        return node;
      case "Name":
        return fold && node.id === "__debug__" && node.ctx === "Load" ? constantAt(node, optimize === 0) : node;
      case "BinOp":
        return this.operations(operatorChain(node), within);
      // The commonest nodes skip the slower walk by field names.
      case "Attribute":
      case "Expr":
      case "keyword":
        node.value = this.expression(node.value, within);
        return node;
      case "Call":
        node.func = this.expression(node.func, within);
        this.list(node.args, within);
        this.list(node.keywords, within);
        return node;
      case "Assign":
        this.list(node.targets, within);
        node.value = this.expression(node.value, within);
        return node;
      case "If":
        node.test = this.expression(node.test, within);
        this.list(node.body, within);
        this.list(node.orelse, within);
        return node;
      case "Return":
      case "Break":
      case "Continue":
        if (within === "finally") syntaxWarning(warn, node, `'${node.kind.toLowerCase()}' in a 'finally' block`);
        break;
      case "FunctionDef":
      case "AsyncFunctionDef":
      case "ClassDef":
      case "Module":
        this.documented(node, node.kind === "ClassDef" ? within : "none");
        return node;
    }
    this.children(node, within);
    if (!fold) return node;
    if (node.kind === "MatchValue") node.value = foldPatternLiteral(node.value);
    if (node.kind === "MatchMapping") node.keys = node.keys.map(foldPatternLiteral);
    return node;
  }

  private expression(node: ast.Expr, within: Enclosure): ast.Expr {
    return this.visit(node, within) as ast.Expr;
  }

  private list(items: unknown[], within: Enclosure): void {
    for (let i = 0; i < items.length; i++) {
      if (typeof items[i] === "object" && items[i] !== null) items[i] = this.visit(items[i] as ast.AnyNode, within);
    }
  }

  private operations(chain: ast.BinOp[], within: Enclosure): ast.Expr {
    let result = this.expression(chain[0].left, within);
    for (const operation of chain) {
      operation.left = result;
      operation.right = this.expression(operation.right, within);
      result = (this.options.fold && formatAsJoinedStr(operation)) || operation;
    }
    return result;
  }

  private documented(node: ast.AnyNode & { body: ast.Stmt[] }, within: Enclosure): void {
    const { body } = node;
    let hasDocstring = docstringOf(body) !== null;
    if (hasDocstring && this.options.optimize >= 2) {
      const { lineno, col_offset } = body[0];
      if (body.length > 1) body.shift();
      else body[0] = { kind: "Pass", lineno, col_offset, end_lineno: lineno, end_col_offset: col_offset + 4 };
      hasDocstring = false;
    }
    this.children(node, within);
    // A string that only now comes first must not be taken for the docstring.
    if (!hasDocstring && docstringOf(body) !== null) {
      const first = body[0] as ast.ExprStmt;
      first.value = { kind: "JoinedStr", values: [first.value], ...spanOf(first) };
    }
  }

  private children(node: ast.AnyNode, within: Enclosure): void {
    let fields = fieldsByKind.get(node.kind);
    if (!fields) fieldsByKind.set(node.kind, (fields = Object.keys(node).filter((key) => !LEAF_FIELDS.has(key))));
    const isLoop = node.kind === "For" || node.kind === "AsyncFor" || node.kind === "While";
    for (const field of fields) {
      const child = (node as unknown as Fields)[field];
      if (typeof child !== "object" || child === null || field === "str") continue;
      if (Array.isArray(child)) {
        const inner = field === "finalbody" ? "finally" : isLoop && field === "body" ? "loop" : within;
        this.list(child, inner);
      } else if (!this.options.futureAnnotations || (field !== "annotation" && field !== "returns")) {
        const result = this.visit(child as ast.AnyNode, within);
        if (result !== child) (node as unknown as Fields)[field] = result;
      }
    }
  }
}

function spanOf({ lineno, col_offset, end_lineno, end_col_offset }: ast.Span): ast.Span {
  return { lineno, col_offset, end_lineno, end_col_offset };
}

function constantAt(at: ast.Span, value: Constant): ast.ConstantExpr {
  return { kind: "Constant", value, prefix: null, ...spanOf(at) };
}

/** `-1` and `1 + 2j` are literals in a pattern. */
function foldPatternLiteral(node: ast.Expr): ast.Expr {
  let value: Constant | undefined;
  if (node.kind === "UnaryOp" && node.op === "USub" && node.operand.kind === "Constant") {
    value = foldNegative(node.operand.value);
  } else if (node.kind === "BinOp" && (node.op === "Add" || node.op === "Sub") && node.right.kind === "Constant") {
    const left = foldPatternLiteral(node.left);
    const operator = node.op === "Add" ? BinaryOp.Add : BinaryOp.Subtract;
    if (left.kind === "Constant") value = foldBinary(operator, left.value, node.right.value);
  }
  return value === undefined ? node : constantAt(node, value);
}

const UNPLACED: ast.Span = { lineno: -1, col_offset: -1, end_lineno: -1, end_col_offset: -1 };

/** `"%s: %5r" % (a, b)` is `f"{a!s}: {b!r:>5}"`. Null when the format asks for anything more. */
function formatAsJoinedStr(node: ast.BinOp): ast.JoinedStr | null {
  const { left, right } = node;
  if (node.op !== "Mod" || left.kind !== "Constant" || typeof left.value !== "string") return null;
  if (right.kind !== "Tuple" || right.elts.some((item) => item.kind === "Starred")) return null;
  const piece = /((?:[^%]|%%)+)|%([-+ #0]*)([1-9]\d?)?(?:\.(\d{0,2}))?([sra])/y;
  const values: ast.Expr[] = [];
  let used = 0;
  while (piece.lastIndex < left.value.length) {
    const match = piece.exec(left.value);
    if (!match) return null;
    const [, literal, flags, width, precision, conversion] = match as (string | undefined)[];
    if (literal !== undefined) {
      values.push(constantAt(UNPLACED, literal.replaceAll("%%", "%")));
      continue;
    }
    if (used === right.elts.length) return null;
    const value = right.elts[used++];
    let spec = width === undefined ? "" : flags!.includes("-") ? width : `>${width}`;
    if (precision !== undefined) spec += `.${Number(precision)}`;
    const format_spec = spec ? constantAt(UNPLACED, spec) : null;
    values.push({
      kind: "FormattedValue",
      value,
      conversion: conversion!.charCodeAt(0),
      format_spec,
      ...spanOf(value),
    });
  }
  return used === right.elts.length ? { kind: "JoinedStr", values, ...spanOf(node) } : null;
}
