// Tuple, list, set and dict displays, unpacking targets, and f-strings and t-strings.

import { Op } from "../../bytecode/opcodes.ts";
import { Conversion, Intrinsic1 } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { SourceError } from "../../syntax/error.ts";
import { syntaxError } from "../diagnostics.ts";
import { compileExpression, compileExpressions } from "./expressions.ts";
import type { Unit } from "./unit.ts";

/** More items than this are never on the stack at once for a display or a call. */
export const MAX_STACK_ITEMS = 30;

/** Whether `node` is made of constants alone, and so will most likely be folded into one. */
function isLiteral(node: ast.Expr): boolean {
  while (node.kind === "BinOp" && isLiteral(node.right)) node = node.left;
  if (node.kind === "UnaryOp") return isLiteral(node.operand);
  return node.kind === "Constant" || (node.kind === "Tuple" && node.elts.every(isLiteral));
}

/** Builds a collection of the `pushed` values on the stack followed by `items`. */
export function compileItems(
  unit: Unit,
  at: ast.Span,
  kind: "Tuple" | "List" | "Set",
  items: ast.Expr[],
  pushed = 0,
): void {
  const [build, add, extend] =
    kind === "Set" ? [Op.BUILD_SET, Op.SET_ADD, Op.SET_UPDATE] : [Op.BUILD_LIST, Op.LIST_APPEND, Op.LIST_EXTEND];
  const isLong =
    pushed + items.length > MAX_STACK_ITEMS && !(kind === "Tuple" && pushed === 0 && items.every(isLiteral));
  const firstAdded = isLong ? 0 : items.findIndex((item) => item.kind === "Starred");
  if (firstAdded < 0) {
    compileExpressions(unit, items);
    return unit.emit(at, kind === "Tuple" ? Op.BUILD_TUPLE : build, pushed + items.length);
  }
  items.forEach((item, i) => {
    if (i === firstAdded) unit.emit(at, build, pushed + i);
    compileExpression(unit, item.kind === "Starred" ? item.value : item);
    if (i >= firstAdded) unit.emit(at, item.kind === "Starred" ? extend : add, 1);
  });
  if (kind === "Tuple") unit.emit(at, Op.CALL_INTRINSIC_1, Intrinsic1.ListToTuple);
}

/** Spreads a sequence over `count` stack slots, of which number `star` (unless -1) takes a list of the surplus. */
export function emitUnpack(unit: Unit, at: ast.Span, count: number, star: number, what: string): void {
  if (star < 0) return unit.emit(at, Op.UNPACK_SEQUENCE, count);
  if (star > 0xff || count - star > 0x7fffff) throw syntaxError(at, `too many expressions in star-unpacking ${what}`);
  unit.emit(at, Op.UNPACK_EX, star + ((count - star - 1) << 8));
}

export function compileUnpacking(unit: Unit, node: ast.Tuple | ast.List): void {
  const { elts } = node;
  const isStarred = (item: ast.Expr): boolean => item.kind === "Starred";
  const star = elts.findIndex(isStarred);
  emitUnpack(unit, node, elts.length, star, "assignment");
  if (star !== elts.findLastIndex(isStarred)) throw syntaxError(node, "multiple starred expressions in assignment");
  for (const item of elts) compileExpression(unit, item.kind === "Starred" ? item.value : item);
}

/** In a short display, the entries before any `**` make the dict. All others are added to it one by one. */
export function compileDict(unit: Unit, node: ast.Dict): void {
  const { keys, values } = node;
  const compileEntry = (i: number): void => compileExpressions(unit, keys[i] ? [keys[i], values[i]] : [values[i]]);
  let count = 0;
  if (2 * keys.length <= MAX_STACK_ITEMS) while (keys[count]) compileEntry(count++);
  unit.emit(node, Op.BUILD_MAP, count);
  for (; count < keys.length; count++) {
    compileEntry(count);
    unit.emit(node, keys[count] ? Op.MAP_ADD : Op.DICT_UPDATE, 1);
  }
}

function conversionOf(node: ast.FormattedValue | ast.Interpolation): Conversion {
  if (node.conversion === -1) return Conversion.None;
  const conversion: Conversion = "sra".indexOf(String.fromCharCode(node.conversion)) + Conversion.Str;
  if (conversion !== Conversion.None) return conversion;
  throw new SourceError("SystemError", `Unrecognized conversion character ${node.conversion}`);
}

export function compileStringPart(
  unit: Unit,
  node: ast.JoinedStr | ast.TemplateStr | ast.FormattedValue | ast.Interpolation,
): void {
  if (node.kind === "JoinedStr") return compileJoinedString(unit, node);
  if (node.kind === "TemplateStr") return compileTemplate(unit, node);
  const conversion = conversionOf(node);
  const spec = node.format_spec;
  compileExpression(unit, node.value);
  if (node.kind === "Interpolation") unit.loadConstant(node, node.str);
  else if (conversion !== Conversion.None) unit.emit(node, Op.CONVERT_VALUE, conversion);
  if (spec) compileExpression(unit, spec);
  if (node.kind === "Interpolation") unit.emit(node, Op.BUILD_INTERPOLATION, (conversion << 2) | (spec ? 3 : 2));
  else unit.emit(node, spec ? Op.FORMAT_WITH_SPEC : Op.FORMAT_SIMPLE);
}

function compileJoinedString(unit: Unit, node: ast.JoinedStr): void {
  const { values } = node;
  if (values.length === 0) return unit.loadConstant(node, "");
  if (values.length > MAX_STACK_ITEMS) {
    unit.loadConstant(node, "");
    unit.emit(node, Op.LOAD_ATTR, (unit.nameIndex("join") << 1) | 1);
    compileItems(unit, node, "List", values);
    return unit.emit(node, Op.CALL, 1);
  }
  compileExpressions(unit, values);
  if (values.length > 1) unit.emit(node, Op.BUILD_STRING, values.length);
}

/** A template has a string, perhaps empty, on each side of every interpolation. */
function compileTemplate(unit: Unit, node: ast.TemplateStr): void {
  let strings = 0;
  let needsString = true;
  for (const part of node.values) {
    const interpolates = part.kind === "Interpolation";
    if (!interpolates) compileExpression(unit, part);
    else if (needsString) unit.loadConstant(node, "");
    if (!interpolates || needsString) strings++;
    needsString = interpolates;
  }
  if (needsString) unit.loadConstant(node, "");
  unit.emit(node, Op.BUILD_TUPLE, strings + Number(needsString));
  const interpolations = node.values.filter((part) => part.kind === "Interpolation");
  compileExpressions(unit, interpolations);
  unit.emit(node, Op.BUILD_TUPLE, interpolations.length);
  unit.emit(node, Op.BUILD_TEMPLATE);
}
