// Calls. The stack holds the callable, then `self` or NULL, then the arguments.

import { Op } from "../../bytecode/opcodes.ts";
import { CommonConstant, Intrinsic1 } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { syntaxError } from "../diagnostics.ts";
import { Block, NOWHERE } from "../flow/graph.ts";
import { Binding, Usage } from "../scopes/scope.ts";
import { compileItems, MAX_STACK_ITEMS } from "./displays.ts";
import { compileExpression, compileExpressions, fromAttributeName } from "./expressions.ts";
import { checkCallee } from "./mistakes.ts";
import { accessName } from "./names.ts";
import type { Unit } from "./unit.ts";

export function compileCall(unit: Unit, node: ast.Call): void {
  const { func, args, keywords } = node;
  checkKeywords(keywords);
  if (func.kind === "Attribute" && isPlainMethodCall(unit, node, func)) {
    const at = fromAttributeName(func, func);
    if (!loadSuperAttribute(unit, func, true)) {
      compileExpression(unit, func.value);
      unit.emit(at, Op.LOAD_ATTR, (unit.nameIndex(func.attr) << 1) | 1);
    }
    return compilePlainArguments(unit, fromAttributeName(node, func), at, 0, args, keywords);
  }
  checkCallee(unit, func);
  compileExpression(unit, func);
  const end = inlineGeneratorConsumer(unit, node);
  unit.emit(func, Op.PUSH_NULL);
  compileArguments(unit, node, 0, args, keywords);
  if (end) unit.place(end);
}

export function checkKeywords(keywords: ast.Keyword[]): void {
  if (keywords.length < 2) return;
  const seen = new Set<string | null>();
  for (const keyword of keywords) {
    if (keyword.arg !== null && seen.has(keyword.arg))
      throw syntaxError(keyword, `keyword argument repeated: ${keyword.arg}`);
    seen.add(keyword.arg);
  }
}

function unpacks(args: ast.Expr[], keywords: ast.Keyword[]): boolean {
  return args.some((arg) => arg.kind === "Starred") || keywords.some((keyword) => keyword.arg === null);
}

function isPlainMethodCall(unit: Unit, { args, keywords }: ast.Call, { value }: ast.Attribute): boolean {
  // What was imported is likely a module, whose attributes are not methods.
  if (value.kind === "Name" && unit.compilation.symbols.top.usage(value.id) & Usage.Imported) return false;
  return args.length + keywords.length + Math.sign(keywords.length) < MAX_STACK_ITEMS && !unpacks(args, keywords);
}

function compilePlainArguments(
  unit: Unit,
  at: ast.Span,
  namesAt: ast.Span,
  pushed: number,
  args: ast.Expr[],
  keywords: ast.Keyword[],
): void {
  compileExpressions(unit, args);
  if (keywords.length === 0) return unit.emit(at, Op.CALL, pushed + args.length);
  for (const { value } of keywords) compileExpression(unit, value);
  unit.loadConstant(namesAt, { kind: "tuple", items: keywords.map(({ arg }) => arg) });
  unit.emit(at, Op.CALL_KW, pushed + args.length + keywords.length);
}

/** Evaluates the arguments that follow the `pushed` ones on the stack, and calls. */
export function compileArguments(
  unit: Unit,
  at: ast.Span,
  pushed: number,
  args: ast.Expr[],
  keywords: ast.Keyword[],
): void {
  if (args.length + keywords.length * 2 <= MAX_STACK_ITEMS && !unpacks(args, keywords)) {
    return compilePlainArguments(unit, at, at, pushed, args, keywords);
  }
  if (pushed === 0 && args.length === 1 && args[0].kind === "Starred") compileExpression(unit, args[0].value);
  else compileItems(unit, at, "Tuple", args, pushed);

  if (keywords.length === 0) unit.emit(at, Op.PUSH_NULL);
  else if (keywords[0].arg === null) unit.emit(at, Op.BUILD_MAP, 0);
  for (let start = 0; start < keywords.length;) {
    let end = start + 1;
    if (keywords[start].arg === null) {
      compileExpression(unit, keywords[start].value);
    } else {
      while (end < keywords.length && keywords[end].arg !== null) end++;
      compileKeywordDict(unit, at, keywords.slice(start, end));
    }
    if (start > 0 || keywords[0].arg === null) unit.emit(at, Op.DICT_MERGE, 1);
    start = end;
  }
  unit.emit(at, Op.CALL_FUNCTION_EX);
}

function compileKeywordDict(unit: Unit, at: ast.Span, keywords: ast.Keyword[]): void {
  const oneByOne = keywords.length * 2 > MAX_STACK_ITEMS;
  if (oneByOne) unit.emit(NOWHERE, Op.BUILD_MAP, 0);
  for (const { arg, value } of keywords) {
    unit.loadConstant(at, arg);
    compileExpression(unit, value);
    if (oneByOne) unit.emit(NOWHERE, Op.MAP_ADD, 1);
  }
  if (!oneByOne) unit.emit(at, Op.BUILD_MAP, keywords.length);
}

/** Loads `super().name` without making the `super` object. Returns false if `node` is anything else. */
export function loadSuperAttribute(unit: Unit, node: ast.Attribute, asMethod: boolean): boolean {
  const call = node.value;
  if (call.kind !== "Call" || call.func.kind !== "Name" || call.func.id !== "super") return false;
  const { scope } = unit;
  if (node.attr === "__class__" || call.keywords.length > 0) return false;
  if (scope.binding("super") !== Binding.GlobalImplicit || unit.compilation.symbols.top.binding("super")) return false;
  const explicit = call.args.length === 2 && !unpacks(call.args, []);
  const inMethod = unit.argCount + unit.posOnlyArgCount > 0 && scope.binding("__class__") === Binding.Free;
  if (!explicit && (call.args.length > 0 || !inMethod)) return false;

  compileExpression(unit, call.func);
  if (explicit) {
    compileExpressions(unit, call.args);
  } else {
    accessName(unit, call, "__class__", "Load");
    accessName(unit, call, scope.parameters[0], "Load");
  }
  unit.emit(node, Op.LOAD_SUPER_ATTR, (unit.nameIndex(node.attr) << 2) | (explicit ? 2 : 0) | Number(asMethod));
  unit.emit(fromAttributeName(node, node), Op.NOP);
  return true;
}

const CONSUMERS = new Map([
  ["all", CommonConstant.All],
  ["any", CommonConstant.Any],
  ["tuple", CommonConstant.Tuple],
  ["list", CommonConstant.List],
  ["set", CommonConstant.Set],
]);

/**
 * `any(x for x in xs)` and its like become a loop, taken if the name still means the builtin. Returns the label to
 * place after the ordinary call, which is the other way.
 */
function inlineGeneratorConsumer(unit: Unit, { func, args, keywords }: ast.Call): Block | null {
  if (func.kind !== "Name" || args.length !== 1 || keywords.length > 0 || args[0].kind !== "GeneratorExp") return null;
  const builtin = CONSUMERS.get(func.id);
  if (builtin === undefined || unit.scopeOf(args[0]).isCoroutine) return null;
  const searches = builtin === CommonConstant.All || builtin === CommonConstant.Any;
  const [ordinary, exhausted, end] = [new Block(), new Block(), new Block()];
  unit.emit(func, Op.COPY, 1);
  unit.emit(func, Op.LOAD_COMMON_CONSTANT, builtin);
  unit.emit(func, Op.IS_OP, 0);
  unit.jump(func, Op.POP_JUMP_IF_FALSE, ordinary);
  unit.emit(func, Op.POP_TOP);
  if (!searches) unit.emit(func, builtin === CommonConstant.Set ? Op.BUILD_SET : Op.BUILD_LIST, 0);
  compileExpression(unit, args[0]);
  unit.emit(func, Op.PUSH_NULL);

  const loop = unit.place();
  unit.jump(func, Op.FOR_ITER, exhausted);
  if (searches) {
    unit.emit(func, Op.TO_BOOL);
    const found = new Block();
    unit.jump(func, builtin === CommonConstant.All ? Op.POP_JUMP_IF_FALSE : Op.POP_JUMP_IF_TRUE, found);
    unit.jump(func, Op.JUMP, loop);
    unit.place(found);
    unit.emit(NOWHERE, Op.POP_ITER);
    unit.loadConstant(func, builtin === CommonConstant.Any);
    unit.jump(func, Op.JUMP, end);
  } else {
    unit.emit(func, builtin === CommonConstant.Set ? Op.SET_ADD : Op.LIST_APPEND, 3);
    unit.jump(func, Op.JUMP, loop);
  }
  unit.place(exhausted);
  unit.emit(NOWHERE, Op.END_FOR);
  unit.emit(NOWHERE, Op.POP_ITER);
  if (searches) unit.loadConstant(func, builtin === CommonConstant.All);
  if (builtin === CommonConstant.Tuple) unit.emit(func, Op.CALL_INTRINSIC_1, Intrinsic1.ListToTuple);
  unit.jump(func, Op.JUMP, end);
  unit.place(ordinary);
  return end;
}
