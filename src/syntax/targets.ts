// The targets of assignment and deletion. They are parsed as expressions, then checked and given their context.

import type { Expr } from "./ast.ts";
import { moreElements, primary, starExpressions } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { T } from "./token.ts";

type TargetContext = "Store" | "Del";

const DESCRIPTIONS: Readonly<Record<Expr["kind"], string>> = {
  Attribute: "attribute",
  Subscript: "subscript",
  Starred: "starred",
  Name: "name",
  List: "list",
  Tuple: "tuple",
  Lambda: "lambda",
  Call: "function call",
  BoolOp: "expression",
  BinOp: "expression",
  UnaryOp: "expression",
  GeneratorExp: "generator expression",
  Yield: "yield expression",
  YieldFrom: "yield expression",
  Await: "await expression",
  ListComp: "list comprehension",
  SetComp: "set comprehension",
  DictComp: "dict comprehension",
  Dict: "dict literal",
  Set: "set display",
  JoinedStr: "f-string expression",
  FormattedValue: "f-string expression",
  TemplateStr: "t-string expression",
  Interpolation: "t-string expression",
  Constant: "literal",
  Compare: "comparison",
  IfExp: "conditional expression",
  NamedExpr: "named expression",
  Slice: "slice",
};

/** What an error message calls this expression. */
export function describe(node: Expr): string {
  if (node.kind === "Constant") {
    const { value } = node;
    if (value === null) return "None";
    if (typeof value === "boolean") return value ? "True" : "False";
    if (typeof value === "object" && "kind" in value && value.kind === "ellipsis") return "ellipsis";
  }
  return DESCRIPTIONS[node.kind];
}

export function isSingleTarget(node: Expr): boolean {
  return node.kind === "Name" || node.kind === "Attribute" || node.kind === "Subscript";
}

/** The first part of the expression that cannot be a target, if any. */
function findInvalidTarget(node: Expr, ctx: TargetContext, inFor: boolean = false): Expr | null {
  switch (node.kind) {
    case "Name":
    case "Attribute":
    case "Subscript":
      return null;
    case "List":
    case "Tuple":
      for (const element of node.elts) {
        const invalid = findInvalidTarget(element, ctx, inFor);
        if (invalid !== null) return invalid;
      }
      return null;
    case "Starred":
      return ctx === "Del" ? node : findInvalidTarget(node.value, ctx, inFor);
    case "Compare":
      // Read as an expression, `for a() in b` is a comparison.
      if (inFor) return node.ops[0] === "In" ? findInvalidTarget(node.left, ctx, inFor) : null;
      return node;
    default:
      return node;
  }
}

function setContext(node: Expr, ctx: TargetContext): void {
  if ("ctx" in node) node.ctx = ctx;
  if (node.kind === "Starred") setContext(node.value, ctx);
  else if (node.kind === "List" || node.kind === "Tuple") for (const element of node.elts) setContext(element, ctx);
}

/** Makes a target of the expression, if it can be one. */
export function convertToTarget(node: Expr, ctx: TargetContext): boolean {
  if (findInvalidTarget(node, ctx) !== null) return false;
  setContext(node, ctx);
  return true;
}

export function checkTarget(p: Parser, node: Expr | null, ctx: TargetContext, inFor: boolean = false): void {
  const invalid = node && findInvalidTarget(node, ctx, inFor);
  if (invalid !== null) throw p.error(`cannot ${ctx === "Del" ? "delete" : "assign to"} ${describe(invalid)}`, invalid);
}

/** The position is just after a `for` whose target did not parse. */
export function checkForTarget(p: Parser): void {
  checkTarget(p, p.lookAhead(starExpressions), "Store", true);
}

function target(p: Parser, ctx: TargetContext): Expr | null {
  const mark = p.position;
  const node = primary(p);
  return node !== null && convertToTarget(node, ctx) ? node : p.reset(mark);
}

export function deleteTarget(p: Parser): Expr | null {
  return target(p, "Del");
}

// star_target: ['*'] target
export function starTarget(p: Parser): Expr | null {
  if (p.type !== T.Star) return target(p, "Store");
  const mark = p.position;
  const start = p.advance();
  const value = target(p, "Store");
  return value === null ? p.reset(mark) : p.node(start, { kind: "Starred", value, ctx: "Store" });
}

// star_targets: star_target (',' star_target)* [',']
export function starTargets(p: Parser): Expr | null {
  const start = p.token;
  const first = starTarget(p);
  if (first === null || p.type !== T.Comma) return first;
  return p.node(start, { kind: "Tuple", elts: moreElements(p, [first], starTarget), ctx: "Store" });
}
