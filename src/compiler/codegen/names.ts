// Loads, stores and deletes variables, and makes closures over them.

import { LocalKind, type CodeUnit } from "../../bytecode/code-unit.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { FunctionAttribute } from "../../bytecode/operands.ts";
import type { ExprContext, Span } from "../../syntax/ast.ts";
import { Binding, CLASS_CELLS, ScopeKind } from "../scopes/scope.ts";
import type { Unit } from "./unit.ts";

const FAST = { Load: Op.LOAD_FAST, Store: Op.STORE_FAST, Del: Op.DELETE_FAST };
const DEREF = { Load: Op.LOAD_DEREF, Store: Op.STORE_DEREF, Del: Op.DELETE_DEREF };
const GLOBAL = { Load: Op.LOAD_GLOBAL, Store: Op.STORE_GLOBAL, Del: Op.DELETE_GLOBAL };
const NAME = { Load: Op.LOAD_NAME, Store: Op.STORE_NAME, Del: Op.DELETE_NAME };

export function accessName(unit: Unit, at: Span, name: string, context: ExprContext): void {
  const { scope } = unit;
  const key = scope.mangle(name);
  const binding = scope.binding(key);
  const loads = context === "Load";
  const inClass = scope.kind === ScopeKind.Class;

  if (binding === Binding.Free || binding === Binding.Cell) {
    const index = (binding === Binding.Free ? unit.frees : unit.cells).get(key)!;
    if (loads && inClass && unit.comprehensionDepth === 0) unit.emit(at, Op.LOAD_LOCALS);
    else if (loads && scope.seesClass) unit.emit(at, Op.LOAD_DEREF, unit.frees.get("__classdict__"));
    else return unit.emit(at, DEREF[context], index);
    return unit.emit(at, Op.LOAD_FROM_DICT_OR_DEREF, index);
  }
  if (binding === Binding.Local && (scope.isFunctionLike || unit.hiddenLocals.get(key))) {
    return unit.emit(at, FAST[context], unit.localIndex(key));
  }
  const index = unit.nameIndex(name);
  if (loads && scope.seesClass && binding === Binding.GlobalImplicit) {
    unit.emit(at, Op.LOAD_DEREF, unit.frees.get("__classdict__"));
    return unit.emit(at, Op.LOAD_FROM_DICT_OR_GLOBALS, index);
  }
  // A comprehension does not see the names of the class that it is inlined into.
  const skipsClass = loads && inClass && unit.comprehensionDepth > 0;
  if (binding === Binding.GlobalExplicit || scope.isFunctionLike || skipsClass) {
    return unit.emit(at, GLOBAL[context], loads ? index << 1 : index);
  }
  unit.emit(at, NAME[context], index);
}

const ATTRIBUTES_FROM_TOP = [
  FunctionAttribute.Closure,
  FunctionAttribute.Annotate,
  FunctionAttribute.KeywordDefaults,
  FunctionAttribute.Defaults,
];

/** Makes a function of `code`. The values of the `attributes` are already on the stack. */
export function makeFunction(unit: Unit, at: Span, code: CodeUnit, attributes = 0): void {
  const { scope } = unit;
  const captured = code.localsPlusNames.filter((_, i) => code.localsPlusKinds[i] & LocalKind.Free);
  for (const name of captured) {
    const isOwn =
      scope.binding(name) === Binding.Cell || (scope.kind === ScopeKind.Class && CLASS_CELLS.includes(name));
    unit.emit(at, Op.LOAD_CLOSURE, isOwn ? unit.cells.get(name) : (unit.frees.get(name) ?? unit.cells.get(name)));
  }
  if (captured.length > 0) {
    unit.emit(at, Op.BUILD_TUPLE, captured.length);
    attributes |= FunctionAttribute.Closure;
  }
  unit.loadConstant(at, code);
  unit.emit(at, Op.MAKE_FUNCTION);
  for (const attribute of ATTRIBUTES_FROM_TOP) {
    if (attributes & attribute) unit.emit(at, Op.SET_FUNCTION_ATTRIBUTE, attribute);
  }
}
