/** Instructions that are functions of their operands. */
import { Op } from "../../bytecode/opcodes.ts";
import { CommonConstant, Conversion, FunctionAttribute } from "../../bytecode/operands.ts";
import type { PyCode } from "../../objects/code/code.ts";
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { updateDict } from "../../objects/dict/update.ts";
import { appendItems } from "../../objects/list/arrays.ts";
import { nameErrorType, newError, typeError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { type PyList, PySlice, type PyTuple } from "../../objects/model/values.ts";
import { deleteAttr, findAttr } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { formatObject, reprObject, str, strObject } from "../../objects/protocol/display.ts";
import { deleteItem, getItem, length, setItem } from "../../objects/protocol/items.ts";
import { isIterable, toArray } from "../../objects/protocol/iteration.ts";
import { unaryOp } from "../../objects/protocol/operators.ts";
import { wait } from "../../objects/protocol/suspension.ts";
import type { PySet } from "../../objects/set/set.ts";
import { asciiRepr } from "../../objects/str/repr.ts";
import { newTemplate } from "../../objects/template.ts";
import { describeCallee, invokeUnpacked } from "../calls.ts";
import { PyFunction } from "../function.ts";
import { asyncIterator, awaitable, nextAwaitable } from "../generators/delegation.ts";
import { findItem, undefinedName } from "../globals.ts";
import { importAttribute, importName } from "../imports/statements.ts";
import { currentInterpreter } from "../interpreter.ts";
import { matchesExceptClause } from "../raising.ts";
import { Routine } from "../routine.ts";
import { intrinsic1, intrinsic2 } from "./intrinsics.ts";
import { matchClass, matchKeys } from "./patterns.ts";
import { type ValueOperation, valueOperations } from "./table.ts";
import { negate } from "../arithmetic.ts";

function computes(op: Op, inputs: number, run: ValueOperation["run"]): void {
  valueOperations[op] = { inputs, hasResult: true, peeks: undefined, run };
}

function performs(op: Op, inputs: number, run: ValueOperation["run"], peeks?: number[]): void {
  valueOperations[op] = { inputs, hasResult: false, peeks, run };
}

computes(Op.UNARY_NOT, 1, (_routine, _arg, value: boolean) => !value);
computes(Op.UNARY_INVERT, 1, (_routine, _arg, value: Value) => unaryOp(value, "__invert__"));
computes(Op.UNARY_NEGATIVE, 1, (_routine, _arg, value: Value) => negate(value));

performs(Op.STORE_SLICE, 4, (_routine, _arg, value: Value, container: Value, start: Value, stop: Value) =>
  setItem(container, new PySlice(start, stop, null), value),
);
performs(Op.DELETE_SUBSCR, 2, (_routine, _arg, container: Value, key: Value) => deleteItem(container, key));
performs(Op.DELETE_ATTR, 1, (routine, arg, object: Value) => deleteAttr(object, routine.code.names[arg]));
performs(Op.DELETE_GLOBAL, 0, ({ globals, code }, arg) => {
  if (globals.delete(code.names[arg]) === undefined) throw undefinedName(code.names[arg]);
});

computes(Op.CONVERT_VALUE, 1, (_routine, arg, value: Value) => {
  if (arg === Conversion.Str) return strObject(value);
  return arg === Conversion.Repr ? reprObject(value) : fromJs(wait(asciiRepr(value)));
});
computes(Op.FORMAT_SIMPLE, 1, (_routine, _arg, value: Value) => formatObject(value, ""));
computes(Op.FORMAT_WITH_SPEC, 2, (_routine, _arg, value: Value, spec: Value) => formatObject(value, spec));
computes(Op.BUILD_TEMPLATE, 2, (_routine, _arg, strings: PyTuple, interpolations: PyTuple) =>
  newTemplate(strings, interpolations),
);

performs(Op.MAP_ADD, 2, (_routine, _arg, key: Value, value: Value, dict: PyDict) => dict.set(key, value), [0]);
performs(Op.SET_ADD, 1, (_routine, _arg, item: Value, set: PySet) => void set.add(item), [0]);
performs(
  Op.SET_UPDATE,
  1,
  (_routine, _arg, items: Value, set: PySet) => void wait(callMethod(set, "update", [items])),
  [0],
);
performs(
  Op.LIST_EXTEND,
  1,
  (_routine, _arg, iterable: Value, list: PyList) => {
    if (!isIterable(iterable)) throw typeError(`Value after * must be an iterable, not ${typeName(iterable)}`);
    const items = wait(toArray(iterable));
    if (list.items.length === 0) list.items = items;
    else appendItems(list.items, items);
  },
  [0],
);
performs(
  Op.DICT_UPDATE,
  1,
  (_routine, _arg, mapping: Value, dict: PyDict) => {
    if (!(mapping instanceof PyDict) && wait(findAttr(mapping, "keys")) === undefined)
      throw typeError(`'${typeName(mapping)}' object is not a mapping`);
    wait(updateDict(dict, mapping));
  },
  [0],
);
performs(
  Op.DICT_MERGE,
  1,
  (_routine, _arg, mapping: Value, dict: PyDict, callee: Value) => {
    const isDict = typeOf(mapping) === dictType;
    if (isDict && dict.size === 0) return dict.merge(mapping as PyDict);
    if (!isDict && wait(findAttr(mapping, "keys")) === undefined)
      throw typeError(`Value after ** must be a mapping, not ${typeName(mapping)}`);
    for (const key of isDict ? (mapping as PyDict).keys() : wait(toArray(wait(callMethod(mapping, "keys"))))) {
      if (dict.has(key))
        throw typeError(`${wait(describeCallee(callee))} got multiple values for keyword argument '${wait(str(key))}'`);
      dict.set(key, wait(getItem(mapping, key)));
    }
  },
  [0, 3],
);

computes(
  Op.CALL_FUNCTION_EX,
  4,
  (_routine, _arg, callee: Value, _self: undefined, args: Value, keywords: Value | undefined) =>
    invokeUnpacked(callee, args, keywords),
);
computes(Op.CALL_INTRINSIC_1, 1, (_routine, arg, value: Value) => intrinsic1(arg, value));
computes(Op.CALL_INTRINSIC_2, 2, (_routine, arg, a: Value, b: Value) => intrinsic2(arg, a, b));
computes(Op.LOAD_COMMON_CONSTANT, 0, (_routine, arg) =>
  currentInterpreter().originalBuiltins.get(arg === CommonConstant.All ? "all" : "any"),
);
computes(Op.LOAD_BUILD_CLASS, 0, (routine) => {
  const build = wait(findItem(routine.builtins, "__build_class__"));
  if (build === undefined) throw newError(nameErrorType, "__build_class__ not found");
  return build;
});

computes(
  Op.MAKE_FUNCTION,
  1,
  (routine, _arg, code: PyCode) => new PyFunction(Routine.of(code, routine.globals, routine.builtins)),
);
computes(Op.SET_FUNCTION_ATTRIBUTE, 2, (_routine, arg, value: Value, fn: PyFunction) => {
  if (arg === FunctionAttribute.Closure) fn.closure = value as PyTuple;
  else if (arg === FunctionAttribute.Defaults) fn.defaults = value as PyTuple;
  else if (arg === FunctionAttribute.KeywordDefaults) fn.details.keywordDefaults = value as PyDict;
  else if (arg === FunctionAttribute.Annotate) fn.details.annotate = value;
  else fn.details.annotations = value;
  return fn;
});

computes(Op.IMPORT_NAME, 2, (routine, arg, level: Value, fromList: Value) =>
  importName(routine, routine.code.names[arg >> 2], fromList, level, arg & 3),
);
computes(Op.IMPORT_FROM, 1, (routine, arg, module: Value) => importAttribute(module, routine.code.names[arg]));

computes(Op.GET_AWAITABLE, 1, (_routine, arg, value: Value) => awaitable(value, arg));
computes(Op.GET_AITER, 1, (_routine, _arg, value: Value) => asyncIterator(value));
computes(Op.GET_ANEXT, 1, (_routine, _arg, iterator: Value) => nextAwaitable(iterator));
computes(Op.END_SEND, 3, (_routine, _arg, _receiver: Value, _index: undefined, result: Value) => result);
computes(Op.CHECK_EXC_MATCH, 2, (_routine, _arg, error: Value, classes: Value) => matchesExceptClause(error, classes));

computes(Op.GET_LEN, 1, (_routine, _arg, value: Value) => length(value));
computes(Op.MATCH_MAPPING, 1, (_routine, _arg, subject: Value) => typeOf(subject).collection === "mapping");
computes(Op.MATCH_SEQUENCE, 1, (_routine, _arg, subject: Value) => typeOf(subject).collection === "sequence");
computes(Op.MATCH_KEYS, 2, (_routine, _arg, subject: Value, keys: PyTuple) => matchKeys(subject, keys));
computes(Op.MATCH_CLASS, 3, (_routine, arg, subject: Value, type: Value, names: PyTuple) =>
  matchClass(subject, type, arg, names),
);
