/** Writing an object by its name, or by the recipe that its `__reduce_ex__` gives. */
import { encodeText } from "../../objects/codecs/codecs.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { isError, type PyException, runtimeError, unicodeEncodeErrorType } from "../../objects/model/errors.ts";
import { nativeType, noneType, PyType, typeType, type Value } from "../../objects/model/object.ts";
import { fromJs, strValue, textValue } from "../../objects/model/text.ts";
import {
  Ellipsis,
  ellipsisType,
  emptyTuple,
  newTuple,
  NotImplemented,
  notImplementedType,
  PyTuple,
} from "../../objects/model/values.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, call1, importFrom, callWithDict, isCallable } from "../../objects/protocol/call.ts";
import { repr, str, toStr } from "../../objects/protocol/display.ts";
import { forEach } from "../../objects/protocol/each.ts";
import { isIterator } from "../../objects/protocol/iteration.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { noted, Op, picklingError, qualifiedTypeName } from "./format.ts";
import { moduleHolding, renamed, tableOf } from "./globals.ts";
import type { Writer } from "./writer.ts";

/** The types that have no name in any module, and the one instance of each. */
const SINGLETONS = new Map<Value, Value>([
  [noneType, null],
  [ellipsisType, Ellipsis],
  [notImplementedType, NotImplemented],
]);

export function saveObject(writer: Writer, object: Value, type: PyType): Resumable<void> {
  const { reducerOverride } = writer.settings;
  let recipe = reducerOverride === undefined ? NotImplemented : wait(call1(reducerOverride, object));
  if (recipe === NotImplemented) {
    const isPlainGlobal = type === typeType || type === nativeType("function");
    const reducer = isPlainGlobal ? undefined : wait(writer.reducerFor(type));
    if (reducer !== undefined) recipe = wait(call1(reducer, object));
    else if (SINGLETONS.has(object)) recipe = newTuple([typeType, newTuple([SINGLETONS.get(object)!])]);
    else if (isPlainGlobal || object instanceof PyType)
      return saveGlobal(writer, object, wait(getAttr(object, "__qualname__")));
    else recipe = wait(recipeOf(object, writer.protocol));
  }
  if (strValue(recipe) !== undefined) return saveGlobal(writer, object, recipe);
  try {
    wait(saveRecipe(writer, object, recipe));
  } catch (thrown) {
    throw wait(noted(thrown, object, "object"));
  }
}

function recipeOf(object: Value, protocol: number): Resumable {
  const reduceEx = wait(findAttr(object, "__reduce_ex__"));
  if (reduceEx !== undefined) return call1(reduceEx, protocol);
  const reduce = wait(findAttr(object, "__reduce__"));
  if (reduce === undefined) throw picklingError(`Can't pickle ${wait(qualifiedTypeName(object))} object`);
  return call(reduce);
}

function saveGlobal(writer: Writer, object: Value, name: Value): Resumable<void> {
  const { output, protocol } = writer;
  const module = wait(moduleHolding(object, wait(str(name))));
  const extension =
    protocol < 2 ? undefined : wait(tableOf("copyreg", "_extension_registry")).get(newTuple([module, name]));
  if (extension !== undefined) {
    const code = wait(toSize(extension));
    if (code <= 0 || code >= 2 ** 31) throw runtimeError(`extension code ${code} is out of range`);
    const width = code < 256 ? 0 : code < 65_536 ? 1 : 2;
    return output.counted(Op.Extension1 + width, code, 1 << width);
  }
  if (protocol >= 4) {
    wait(writer.save(module));
    wait(writer.save(name));
    output.byte(Op.StackGlobal);
  } else {
    // These protocols have no dotted names, so `A.B` becomes `getattr(A, "B")`.
    const [first, ...attributes] = wait(str(name)).split(".").map(fromJs);
    for (const _ of attributes) {
      wait(writer.save(wait(importFrom("builtins", "getattr"))));
      if (protocol < 2) output.byte(Op.Mark);
    }
    wait(writeGlobalLines(writer, module, first));
    for (const attribute of attributes) {
      wait(writer.save(attribute));
      output.counted(protocol < 2 ? Op.Tuple : Op.Tuple2, Op.Reduce, 1);
    }
  }
  writer.memoize(object);
}

function writeGlobalLines({ output, protocol, settings }: Writer, module: Value, name: Value): Resumable<void> {
  const names = protocol < 3 && settings.fixesImports ? wait(renamed(module, name, "REVERSE_")) : [module, name];
  output.byte(Op.Global);
  return forEach(names, (identifier, i) => {
    try {
      output.bytes(wait(encodeText(wait(toStr(identifier)), protocol === 3 ? "utf-8" : "ascii")));
    } catch (thrown) {
      if (!isError(thrown, unicodeEncodeErrorType)) throw thrown;
      const what = `${i === 0 ? "module" : "global"} identifier ${wait(repr(identifier))}`;
      throw Object.assign(picklingError(`can't pickle ${what} using pickle protocol ${protocol}`), {
        context: thrown,
        isFresh: false,
      });
    }
    output.latin1("\n");
  });
}

/** Writes `callee(*args)`, as the way to make `object`. */
export function saveCall(writer: Writer, callee: Value, args: PyTuple | Value[], object: Value): Resumable<void> {
  wait(writer.savePart(callee, object, "reconstructor"));
  wait(writer.savePart(args instanceof PyTuple ? args : newTuple(args), object, "reconstructor arguments"));
  writer.output.byte(Op.Reduce);
}

const misshapen = (what: string, expected: string, value: Value): Resumable<PyException> =>
  picklingError(`${what} must be ${expected}, not ${wait(qualifiedTypeName(value))}`);

function checkClass(helper: string, cls: Value, object: Value): Resumable<void> {
  if (!(cls instanceof PyType)) throw wait(misshapen(`first argument to ${helper}()`, "a class", cls));
  const claimed = wait(findAttr(object, "__class__")) ?? null;
  if (cls !== claimed)
    throw picklingError(`first argument to ${helper}() must be ${wait(repr(claimed))}, not ${wait(repr(cls))}`);
}

function saveNew(writer: Writer, object: Value, items: readonly Value[]): Resumable<void> {
  if (items.length === 0) throw picklingError("__newobj__ expected at least 1 argument, got 0");
  wait(checkClass("__newobj__", items[0], object));
  wait(writer.savePart(items[0], object, "class"));
  wait(writer.savePart(newTuple(items.slice(1)), object, "__new__ arguments"));
  writer.output.byte(Op.NewObject);
}

function saveNewWithKeywords(writer: Writer, object: Value, items: readonly Value[]): Resumable<void> {
  if (items.length !== 3) throw picklingError(`__newobj_ex__ expected 3 arguments, got ${items.length}`);
  const [cls, args, keywords] = items;
  wait(checkClass("__newobj_ex__", cls, object));
  if (!(args instanceof PyTuple)) throw wait(misshapen("second argument to __newobj_ex__()", "a tuple", args));
  if (!(keywords instanceof PyDict)) throw wait(misshapen("third argument to __newobj_ex__()", "a dict", keywords));
  if (writer.protocol < 4) {
    const given = [wait(getAttr(cls, "__new__")), cls, ...args.items];
    return saveCall(
      writer,
      wait(callWithDict(wait(importFrom("functools", "partial")), given, keywords)),
      emptyTuple,
      object,
    );
  }
  wait(writer.savePart(cls, object, "class"));
  for (const part of [args, keywords]) wait(writer.savePart(part, object, "__new__ arguments"));
  writer.output.byte(Op.NewObjectWithKeywords);
}

function saveRecipe(writer: Writer, object: Value, recipe: Value): Resumable<void> {
  if (!(recipe instanceof PyTuple))
    throw picklingError(`__reduce__ must return a string or tuple, not ${wait(qualifiedTypeName(recipe))}`);
  if (recipe.items.length < 2 || recipe.items.length > 6)
    throw picklingError("tuple returned by __reduce__ must contain 2 through 6 elements");
  const [callee, args, state = null, items = null, pairs = null, setState = null] = recipe.items;
  const wrong = (ordinal: string, expected: string, value: Value): Resumable<PyException> =>
    misshapen(`${ordinal} item of the tuple returned by __reduce__`, expected, value);
  if (!isCallable(callee)) throw wait(wrong("first", "callable", callee));
  if (!(args instanceof PyTuple)) throw wait(wrong("second", "a tuple", args));
  if (items !== null && !isIterator(items)) throw wait(wrong("fourth", "an iterator", items));
  if (pairs !== null && !isIterator(pairs)) throw wait(wrong("fifth", "an iterator", pairs));
  if (setState !== null && !isCallable(setState)) throw wait(wrong("sixth", "callable", setState));

  const helper = writer.protocol >= 2 ? textValue(wait(findAttr(callee, "__name__"))) : undefined;
  if (helper === "__newobj__") wait(saveNew(writer, object, args.items));
  else if (helper === "__newobj_ex__") wait(saveNewWithKeywords(writer, object, args.items));
  else wait(saveCall(writer, callee, args, object));
  writer.memoizeBuilt(object);

  if (items !== null) wait(writer.saveIterated(items, object, false));
  if (pairs !== null) wait(writer.saveIterated(pairs, object, true));
  if (state === null) return;
  if (setState !== null) {
    wait(writer.savePart(setState, object, "state setter"));
    wait(writer.save(object));
  }
  wait(writer.savePart(state, object, "state"));
  for (const op of setState === null ? [Op.Build] : [Op.Tuple2, Op.Reduce, Op.Pop]) writer.output.byte(op);
}
