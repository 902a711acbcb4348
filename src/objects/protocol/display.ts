/** `repr`, `str` and `format`. */
import { dictType } from "../dict/dict.ts";
import { typeError } from "../model/errors.ts";
import { type PyObject, typeName, typeOf, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { type Str, strValue, toJs } from "../model/text.ts";
import { listType, tupleType } from "../model/values.ts";
import type { PyBuiltin } from "../native/builtin.ts";
import { trySpecial } from "./call.ts";
import { lookup } from "./lookup.ts";
import { type Resumable, wait } from "./suspension.ts";

function textFrom(value: Value, method: string, argument?: Value): Resumable {
  const result = wait(trySpecial(value, method, argument)) as Value;
  if (strValue(result) !== undefined) return result;
  throw typeError(`${typeName(value)}.${method}() must return a str, not ${typeName(result)}`);
}

/** Python's `repr(value)`, which may be an instance of a subclass of str. */
export function reprObject(value: Value): Resumable {
  return typeof value === "number" ? `${value}` : textFrom(value, "__repr__");
}

/** Python's `str(value)`, which may be an instance of a subclass of str. */
export function strObject(value: Value): Resumable {
  if (typeof value === "string") return value;
  return typeof value === "number" ? `${value}` : textFrom(value, "__str__");
}

/** Python's `format(value, spec)`, which may be an instance of a subclass of str. */
export function formatObject(value: Value, spec: Value): Resumable {
  if (spec === "" && (typeof value === "string" || typeof value === "number")) return `${value}`;
  return textFrom(value, "__format__", spec);
}

export function toStr(value: Value): Resumable<Str> {
  return strValue(wait(strObject(value)))!;
}

/** As a JavaScript string, for building messages and other reprs. `fromJs` makes a value of the result. */
export function repr(value: Value): Resumable<string> {
  // Containers nest, and this way takes half the stack.
  const type = typeOf(value);
  if (type === listType || type === tupleType || type === dictType)
    return wait((lookup(type, "__repr__") as PyBuiltin).body(value as never)) as string;
  return toJs(strValue(wait(reprObject(value)))!);
}

/** As a JavaScript string, like `repr`. */
export function str(value: Value): Resumable<string> {
  return toJs(wait(toStr(value)));
}

/** `show()`, or `placeholder` if the container is already being shown further out. */
export function guardRepr(container: PyObject, placeholder: string, show: () => Resumable<string>): Resumable<string> {
  const beingShown = current.interpreter.beingShown();
  if (beingShown.has(container)) return placeholder;
  beingShown.add(container);
  try {
    return wait(show());
  } finally {
    beingShown.delete(container);
  }
}
