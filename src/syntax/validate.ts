// Checks a tree that a program built, for the things that the parser guarantees and the compiler relies on.

import type { AnyNode, Expr, ExprContext, Mod, Pattern, Span } from "./ast.ts";
import { type Constant, isText } from "./constant.ts";
import { checkName, SourceError } from "./error.ts";
import { type FieldSchema, NODE_SCHEMAS } from "./schema.ts";

/** The lists that must have an item, by the kind of node. */
const NON_EMPTY: Readonly<Record<string, readonly string[]>> = {
  FunctionDef: ["body"],
  AsyncFunctionDef: ["body"],
  ClassDef: ["body"],
  For: ["body"],
  AsyncFor: ["body"],
  While: ["body"],
  If: ["body"],
  With: ["items", "body"],
  AsyncWith: ["items", "body"],
  Match: ["cases"],
  match_case: ["body"],
  Try: ["body"],
  TryStar: ["body"],
  ExceptHandler: ["body"],
  Delete: ["targets"],
  Assign: ["targets"],
  Import: ["names"],
  ImportFrom: ["names"],
  Global: ["names"],
  Nonlocal: ["names"],
};

/** Of several faults, the one that CPython finds first is reported. */
const SHAPE_CHECKED_AFTER: Readonly<Record<string, string>> = { Try: "body", TryStar: "body", arguments: "kwonlyargs" };

const NONE_DISALLOWED: Readonly<Record<string, string>> = { stmt: "statement", expr: "expression" };

function invalid(message: string): SourceError {
  return new SourceError("ValueError", message);
}

/** Throws a `SourceError` for the first fault. */
export function validate(tree: Mod): void {
  visit(tree, "Load");
}

function visit(node: AnyNode, ctx: ExprContext): void {
  if ("col_offset" in node) checkSpan(node);
  if (node.kind === "Name") checkName(node.id);
  if ("ctx" in node) {
    if (node.ctx !== ctx) throw invalid(`expression must have ${ctx} context but has ${node.ctx} instead`);
  } else if (ctx !== "Load") throw invalid(`expression which can't be assigned to in ${ctx} context`);
  const shapeAfter = SHAPE_CHECKED_AFTER[node.kind];
  if (shapeAfter === undefined) checkShape(node);

  const { fields } = NODE_SCHEMAS.get(node.kind)!;
  // A comprehension's clauses come before its element, as they do when it runs.
  for (const field of "generators" in node ? [fields.at(-1)!, ...fields.slice(0, -1)] : fields) {
    const value = (node as unknown as Record<string, unknown>)[field.key];
    const items = field.isList ? (value as unknown[]) : value === null ? [] : [value];
    if (items.length === 0 && NON_EMPTY[node.kind]?.includes(field.name))
      throw invalid(`empty ${field.name} on ${node.kind}`);
    for (const item of items) visitChild(node, field, item, ctx);
    if (field.name === shapeAfter) checkShape(node);
  }
}

function visitChild(parent: AnyNode, field: FieldSchema, child: unknown, ctx: ExprContext): void {
  if (child === null) {
    if (!field.isOptional) throw invalid(`None disallowed in ${NONE_DISALLOWED[field.type] ?? field.type} list`);
  } else if (parent.kind === "NamedExpr" && field.name === "target") checkSpan(parent.target);
  else if (field.type === "pattern") visitPattern(child as Pattern, false);
  else if (typeof child === "object" && field.type !== "constant")
    visit(child as AnyNode, contextOf(parent, field.name, ctx));
}

function contextOf({ kind }: AnyNode, field: string, ctx: ExprContext): ExprContext {
  if (kind === "List" || kind === "Tuple" || kind === "Starred") return ctx;
  if (kind === "Delete") return "Del";
  return field === "target" ||
    field === "targets" ||
    field === "optional_vars" ||
    (kind === "TypeAlias" && field === "name")
    ? "Store"
    : "Load";
}

function checkSpan({ lineno, col_offset, end_lineno, end_col_offset }: Span): void {
  if (lineno > end_lineno) throw invalid(`AST node line range (${lineno}, ${end_lineno}) is not valid`);
  if ((lineno < 0 && end_lineno !== lineno) || (col_offset < 0 && col_offset !== end_col_offset)) {
    throw invalid(
      `AST node column range (${col_offset}, ${end_col_offset}) for line range (${lineno}, ${end_lineno}) is not valid`,
    );
  }
  if (lineno === end_lineno && col_offset > end_col_offset) {
    throw invalid(`line ${lineno}, column ${col_offset}-${end_col_offset} is not a valid range`);
  }
}

/** The rules that relate a node's fields to each other. */
function checkShape(node: AnyNode): void {
  switch (node.kind) {
    case "arguments":
      if (node.defaults.length > node.posonlyargs.length + node.args.length)
        throw invalid("more positional defaults than args on arguments");
      if (node.kw_defaults.length !== node.kwonlyargs.length)
        throw invalid("length of kwonlyargs is not the same as kw_defaults on arguments");
      break;
    case "BoolOp":
      if (node.values.length < 2) throw invalid("BoolOp with less than 2 values");
      break;
    case "Dict":
      if (node.keys.length !== node.values.length) throw invalid("Dict doesn't have the same number of keys as values");
      break;
    case "ListComp":
    case "SetComp":
    case "DictComp":
    case "GeneratorExp":
      if (node.generators.length === 0) throw invalid("comprehension with no generators");
      break;
    case "Compare":
      if (node.comparators.length === 0) throw invalid("Compare with no comparators");
      if (node.comparators.length !== node.ops.length)
        throw invalid("Compare has a different number of comparators and operands");
      break;
    case "NamedExpr":
      if (node.target.kind !== "Name") throw new SourceError("TypeError", "NamedExpr target must be a Name");
      break;
    case "AnnAssign":
      if (node.simple !== 0 && node.target.kind !== "Name")
        throw new SourceError("TypeError", "AnnAssign with simple non-Name target");
      break;
    case "TypeAlias":
      if (node.name.kind !== "Name") throw new SourceError("TypeError", "TypeAlias with non-Name name");
      break;
    case "Raise":
      if (node.exc === null && node.cause !== null) throw invalid("Raise with cause but no exception");
      break;
    case "Try":
    case "TryStar":
      if (node.handlers.length > 0) break;
      if (node.finalbody.length === 0) throw invalid(`${node.kind} has neither except handlers nor finalbody`);
      if (node.orelse.length > 0) throw invalid(`${node.kind} has orelse but no except handlers`);
      break;
    case "ImportFrom":
      if (node.level < 0) throw invalid("Negative ImportFrom level");
      break;
    case "TypeVar":
    case "ParamSpec":
    case "TypeVarTuple":
      checkName(node.name);
  }
}

function checkCapture(name: string | null): void {
  if (name === "_") throw invalid("can't capture name '_' in patterns");
  if (name !== null) checkName(name);
}

function visitPattern(node: Pattern | null, starAllowed: boolean): void {
  if (node === null) throw invalid("None disallowed in pattern list");
  checkSpan(node);
  switch (node.kind) {
    case "MatchValue":
      return checkMatchedValue(node.value);
    case "MatchSingleton":
      if (!isSingleton(node.value)) throw invalid("MatchSingleton can only contain None, True and False");
      return;
    case "MatchStar":
      if (!starAllowed) throw invalid("can't use MatchStar here");
      return checkCapture(node.name);
    case "MatchAs":
      checkCapture(node.name);
      if (node.pattern === null) return;
      if (node.name === null) throw invalid("MatchAs must specify a target name if a pattern is given");
      return visitPattern(node.pattern, false);
    case "MatchMapping":
      if (node.keys.length !== node.patterns.length)
        throw invalid("MatchMapping doesn't have the same number of keys as patterns");
      checkCapture(node.rest);
      for (const key of node.keys as (Expr | null)[]) {
        if (key === null) throw invalid("None disallowed in expression list");
        if (key.kind !== "Constant" || !isSingleton(key.value)) checkMatchedValue(key);
      }
      break;
    case "MatchClass": {
      if (node.kwd_attrs.length !== node.kwd_patterns.length)
        throw invalid("MatchClass doesn't have the same number of keyword attributes as patterns");
      visit(node.cls, "Load");
      let root = node.cls;
      while (root.kind === "Attribute") root = root.value;
      if (root.kind !== "Name") throw invalid("MatchClass cls field can only contain Name or Attribute nodes.");
      node.kwd_attrs.forEach(checkName);
      for (const item of node.kwd_patterns) visitPattern(item, false);
      break;
    }
    case "MatchOr":
      if (node.patterns.length < 2) throw invalid("MatchOr requires at least 2 patterns");
  }
  for (const item of node.patterns) visitPattern(item, node.kind === "MatchSequence");
}

function isSingleton(value: Constant): boolean {
  return value === null || typeof value === "boolean";
}

function isReal(node: Expr): boolean {
  return node.kind === "Constant" && (typeof node.value === "bigint" || typeof node.value === "number");
}

function isImaginary(node: Expr): boolean {
  return node.kind === "Constant" && typeof node.value === "object" && node.value !== null && "imag" in node.value;
}

function checkMatchedValue(node: Expr): void {
  visit(node, "Load");
  const unsigned = (signed: Expr): Expr =>
    signed.kind === "UnaryOp" && signed.op === "USub" ? signed.operand : signed;
  if (isReal(unsigned(node)) || isImaginary(unsigned(node))) return;
  switch (node.kind) {
    case "Constant":
      if (isText(node.value) || node.value instanceof Uint8Array) return;
      throw invalid("unexpected constant inside of a literal pattern");
    case "BinOp":
      if ((node.op === "Add" || node.op === "Sub") && isReal(unsigned(node.left)) && isImaginary(node.right)) return;
      break;
    // The compiler explains why the last two are wrong.
    case "Attribute":
    case "JoinedStr":
    case "TemplateStr":
      return;
  }
  throw invalid("patterns may only match literals and attribute lookups");
}
