// SyntaxWarnings for expressions that are legal but sure to be wrong.

import type * as ast from "../../syntax/ast.ts";
import { typeNameOf } from "../constant-arithmetic.ts";
import type { Unit } from "./unit.ts";

const EVIDENT_TYPES: Partial<Record<ast.Expr["kind"], string>> = {
  Tuple: "tuple",
  List: "list",
  ListComp: "list",
  Dict: "dict",
  DictComp: "dict",
  Set: "set",
  SetComp: "set",
  GeneratorExp: "generator",
  Lambda: "function",
  JoinedStr: "str",
  FormattedValue: "str",
  TemplateStr: "string.templatelib.Template",
  Interpolation: "string.templatelib.Template",
};
const SEQUENCES = new Set(["str", "bytes", "tuple", "list"]);

function evidentType(node: ast.Expr): string | undefined {
  return node.kind === "Constant" ? typeNameOf(node.value) : EVIDENT_TYPES[node.kind];
}

export function checkCallee(unit: Unit, callee: ast.Expr): void {
  const type = evidentType(callee);
  if (type && type !== "function") unit.warn(callee, `'${type}' object is not callable; perhaps you missed a comma?`);
}

export function checkSubscript(unit: Unit, { value, slice }: ast.Subscript): void {
  const type = evidentType(value);
  if (type === undefined || type === "dict") return;
  if (!SEQUENCES.has(type))
    return unit.warn(value, `'${type}' object is not subscriptable; perhaps you missed a comma?`);
  const index = evidentType(slice);
  if (index === undefined || index === "int" || index === "bool") return;
  unit.warn(value, `${type} indices must be integers or slices, not ${index}; perhaps you missed a comma?`);
}

/** Whether this is a literal whose identity is an accident of the implementation. */
function isValueLiteral(node: ast.Expr): boolean {
  if (node.kind === "Tuple") return node.elts.every((item) => item.kind === "Constant");
  return node.kind === "Constant" && !["NoneType", "bool", "ellipsis"].includes(typeNameOf(node.value));
}

export function checkIdentityTests(unit: Unit, node: ast.Compare): void {
  for (let i = 0; i < node.ops.length; i++) {
    if (node.ops[i] !== "Is" && node.ops[i] !== "IsNot") continue;
    const literal = [i === 0 ? node.left : node.comparators[i - 1], node.comparators[i]].find(isValueLiteral);
    if (!literal) continue;
    const [written, meant] = node.ops[i] === "Is" ? ["is", "=="] : ["is not", "!="];
    return unit.warn(node, `"${written}" with '${evidentType(literal)}' literal. Did you mean "${meant}"?`);
  }
}

export function checkAssertion(unit: Unit, node: ast.Assert): void {
  const { test } = node;
  const tuple =
    test.kind === "Constant" && typeNameOf(test.value) === "tuple" ? (test.value as { items: unknown[] }) : null;
  const length = test.kind === "Tuple" ? test.elts.length : tuple?.items.length;
  if (length) unit.warn(node, "assertion is always true, perhaps remove parentheses?");
}
