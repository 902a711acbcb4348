/** What Python code sees of a function. */
import { CodeFlag, LocalKind } from "../bytecode/code-unit.ts";
import { PyCode } from "../objects/code/code.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { deprecationWarningType, typeError, valueError } from "../objects/model/errors.ts";
import { declareMembers, type PyType, typeName, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs, strValue, textValue } from "../objects/model/text.ts";
import { emptyTuple, PyCell, PyTuple } from "../objects/model/values.ts";
import { wrongArgument } from "../objects/native/converters.ts";
import type { TypeBuilder } from "../objects/native/declare.ts";
import { call1, callWithDict, isCallable } from "../objects/protocol/call.ts";
import { address } from "../objects/protocol/identity.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { declareInstanceDict } from "../objects/type/instance-dict.ts";
import { functionType, PyFunction } from "./function.ts";
import { Routine } from "./routine.ts";
import { visibleGlobals } from "./frozen-globals.ts";

export function freeVariableCount(code: PyCode): number {
  let count = 0;
  for (const kind of code.localsPlusKinds) if (kind & LocalKind.Free) count++;
  return count;
}

export const functionName = (fn: PyFunction): Value => fn.extra?.name ?? fromJs(fn.code.name);
export const functionQualname = (fn: PyFunction): Value => fn.extra?.qualname ?? fromJs(fn.code.qualname);

function docOf({ extra, code }: PyFunction): Value {
  if (extra?.doc !== undefined) return extra.doc;
  return code.flags & CodeFlag.HasDocstring && strValue(code.consts[0]) !== undefined ? code.consts[0] : null;
}

function newFunction(
  _cls: PyType,
  code: Value,
  globals: PyDict,
  name: Value,
  defaults: Value,
  closure: Value,
  keywordDefaults: Value,
): Value {
  if (!(code instanceof PyCode)) throw wrongArgument("function() argument 'code'", "code", code);
  if (name !== null && strValue(name) === undefined) throw typeError("arg 3 (name) must be None or string");
  if (defaults !== null && !(defaults instanceof PyTuple)) throw typeError("arg 4 (defaults) must be None or tuple");
  const needed = freeVariableCount(code);
  if (closure === null && needed > 0) throw typeError("arg 5 (closure) must be tuple");
  if (closure !== null && !(closure instanceof PyTuple)) throw typeError("arg 5 (closure) must be None or tuple");
  if (keywordDefaults !== null && !(keywordDefaults instanceof PyDict))
    throw typeError("arg 6 (kwdefaults) must be None or dict");
  const cells = closure?.items ?? [];
  if (cells.length !== needed)
    throw valueError(`${code.name} requires closure of length ${needed}, not ${cells.length}`);
  for (const cell of cells)
    if (!(cell instanceof PyCell)) throw typeError(`arg 5 (closure) expected cell, found ${typeName(cell)}`);
  const fn = new PyFunction(Routine.of(code, globals));
  fn.defaults = defaults;
  fn.closure = closure;
  if (name !== null) fn.details.name = name;
  fn.details.keywordDefaults = keywordDefaults;
  return fn;
}

function setCode(fn: PyFunction, code: Value): Resumable<void> {
  if (!(code instanceof PyCode)) throw typeError("__code__ must be set to a code object");
  const cells = fn.closure?.items.length ?? 0;
  if (cells !== freeVariableCount(code)) {
    throw valueError(
      `${textValue(functionName(fn))}() requires a code object with ${cells} free vars, not ${freeVariableCount(code)}`,
    );
  }
  if ((code.flags ^ fn.code.flags) & (CodeFlag.Generator | CodeFlag.Coroutine | CodeFlag.AsyncGenerator)) {
    wait(
      current.interpreter.warn(
        deprecationWarningType,
        "Assigning a code object of non-matching type is deprecated (e.g., from a generator to a plain function)",
      ),
    );
  }
  Object.assign(fn.details, { name: functionName(fn), qualname: functionQualname(fn), doc: docOf(fn) });
  fn.routine = Routine.of(code, fn.routine.globals, fn.routine.builtins);
  fn.changed();
}

function annotationsOf(fn: PyFunction): Resumable {
  const details = fn.details;
  if (details.annotations === null) {
    const annotations = isCallable(details.annotate) ? wait(call1(details.annotate, 1)) : new PyDict();
    if (!(annotations instanceof PyDict))
      throw typeError(`__annotate__() must return a dict, not ${typeName(annotations)}`);
    details.annotations = annotations;
  }
  return details.annotations;
}

/** A property whose deletion is setting it to None, which `set` may refuse. */
function resettable(
  t: TypeBuilder,
  name: string,
  get: (fn: PyFunction) => Resumable,
  set: (fn: PyFunction, value: Value) => Resumable<Value | void>,
): void {
  t.property(name, get, set, (fn: PyFunction) => set(fn, null));
}

declareMembers(functionType, (t) => {
  t.classMethod(
    "__new__(cls, code, globals: dict, name=None, argdefs=None, closure=None, kwdefaults=None)",
    newFunction,
  );
  t.method("__call__(self, /, *args, **kwargs)", callWithDict);
  t.method(
    "__repr__(self, /) -> str",
    (fn: PyFunction) => `<function ${textValue(functionQualname(fn))} at ${address(fn)}>`,
  );
  t.descriptor();
  declareInstanceDict(t);
  t.member("__closure__", (fn: PyFunction) => fn.closure);
  t.member("__globals__", (fn: PyFunction) => visibleGlobals(fn.routine.globals));
  t.member("__builtins__", (fn: PyFunction) => fn.routine.builtins);
  t.member(
    "__doc__",
    docOf,
    (fn, doc) => (fn.details.doc = doc),
    (fn) => (fn.details.doc = null),
  );
  t.member(
    "__module__",
    (fn: PyFunction) => fn.module,
    (fn, module) => (fn.module = module),
    (fn) => (fn.module = null),
  );
  resettable(t, "__code__", (fn) => fn.code, setCode);
  for (const [field, get] of [
    ["name", functionName],
    ["qualname", functionQualname],
  ] as const) {
    resettable(t, `__${field}__`, get, (fn, value) => {
      if (strValue(value) === undefined) throw typeError(`__${field}__ must be set to a string object`);
      fn.details[field] = value;
    });
  }
  resettable(
    t,
    "__defaults__",
    (fn) => fn.defaults,
    (fn, value) => {
      if (value !== null && !(value instanceof PyTuple)) throw typeError("__defaults__ must be set to a tuple object");
      fn.defaults = value;
      fn.changed();
    },
  );
  resettable(
    t,
    "__kwdefaults__",
    (fn) => fn.extra?.keywordDefaults ?? null,
    (fn, value) => {
      if (value !== null && !(value instanceof PyDict)) throw typeError("__kwdefaults__ must be set to a dict object");
      fn.details.keywordDefaults = value;
      fn.changed();
    },
  );
  resettable(t, "__annotations__", annotationsOf, (fn, value) => {
    if (value !== null && !(value instanceof PyDict)) throw typeError("__annotations__ must be set to a dict object");
    Object.assign(fn.details, { annotations: value, annotate: null });
  });
  t.property(
    "__annotate__",
    (fn: PyFunction) => fn.extra?.annotate ?? null,
    (fn, value) => {
      if (value !== null && !isCallable(value)) throw typeError("__annotate__ must be callable or None");
      fn.details.annotate = value;
      if (value !== null) fn.details.annotations = null;
    },
    () => {
      throw typeError("__annotate__ cannot be deleted");
    },
  );
  resettable(
    t,
    "__type_params__",
    (fn) => fn.extra?.typeParams ?? emptyTuple,
    (fn, value) => {
      if (!(value instanceof PyTuple)) throw typeError("__type_params__ must be set to a tuple");
      fn.details.typeParams = value;
    },
  );
});
