/** What `sys` tells of objects' storage. Sizes are estimates: the engine does not give its own away. */
import { deprecationWarningType, isError, typeError, typeErrorType, valueError } from "../../objects/model/errors.ts";
import {
  boolType,
  hasType,
  noneType,
  PyObject,
  PyType,
  strType,
  typeName,
  typeOf,
  type Value,
} from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { PyWideStr } from "../../objects/model/text.ts";
import { headerSize } from "../../objects/lifetime/sizes.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { Ellipsis, NotImplemented } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { trySpecial } from "../../objects/protocol/call.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

const internedWide = perInterpreter(() => new PyDict());

function sizeOf(object: Value): Resumable<number> {
  const type = typeOf(object);
  const size = wait(trySpecial(object, "__sizeof__"));
  if (size === undefined) throw typeError(`Type ${type.fullName} doesn't define __sizeof__`);
  if (intValue(size) === undefined) throw typeError("an integer is required");
  if (wait(toSize(size)) < 0) throw valueError("__sizeof__() should return >= 0");
  return wait(toSize(size)) + headerSize(type);
}

function isImmortal(object: Value): boolean {
  if (typeof object === "number") return object >= -5 && object <= 1024;
  if (object instanceof PyType) return !object.isHeap;
  return [noneType, boolType].includes(typeOf(object)) || object === Ellipsis || object === NotImplemented;
}

/** Stands for Python's own references, which nothing counts. */
const UNCOUNTED = 2 ** 30;
const STEP = 2 ** 10;
const allowances = perInterpreter(() => ({ given: new WeakMap<PyObject, number>(), last: UNCOUNTED }));

/**
 * Each object gets more than those asked about before it, since code learns from a temporary what "only mine" looks like:
 *
 *     BASE = sys.getrefcount(object())
 *     if sys.getrefcount(value) <= BASE: reuse(value)
 */
function allowanceFor(object: Value): number {
  const state = allowances();
  if (!(object instanceof PyObject)) return 2 ** 52;
  if (!state.given.has(object)) state.given.set(object, (state.last += STEP));
  return state.given.get(object)!;
}

/** Set once a C extension has been loaded. */
export const countedReferences = perInterpreter(() => ({ heldByC: (_object: Value): number => 0 }));

export function declareMemory(m: ModuleBuilder): void {
  m.function(
    "getrefcount(object, /)",
    (object: Value) => allowanceFor(object) + countedReferences().heldByC(object),
    "The references that C extensions hold, plus a large constant for Python's, which are not counted.",
  );
  m.function("getsizeof(object, default=?)", (object: Value, fallback: Value | undefined) => {
    try {
      return wait(sizeOf(object));
    } catch (error) {
      if (fallback === undefined || !isError(error, typeErrorType)) throw error;
      return fallback;
    }
  });
  // Equal JavaScript strings are already one object.
  m.function("intern(string, /)", (text: Value) => {
    if (text instanceof PyWideStr) return internedWide().setDefault(text, text);
    if (typeOf(text) === strType) return text;
    throw typeError(
      hasType(text, strType)
        ? `can't intern subclass of string`
        : `intern() argument must be str, not ${typeName(text)}`,
    );
  });
  m.function("_is_interned(string: str, /)", (text: Value) => typeof text === "string");
  m.function("_is_immortal(op, /)", isImmortal);
  // Zero is what Python documents for an implementation that cannot count them.
  m.function("getallocatedblocks()", () => 0);
  // Caches are never stale, and hold nothing that a program could watch die.
  m.function("_clear_internal_caches()", () => null);
  m.function("_clear_type_cache()", () =>
    current.interpreter.warn(
      deprecationWarningType,
      "sys._clear_type_cache() is deprecated and scheduled for removal in a future version. Use sys._clear_internal_caches() instead.",
    ),
  );
}
