/** `complex(...)`, and the converter `complex`. */
import { isRealNumber } from "../float/float-type.ts";
import { numeralValue, UNSIGNED_FLOAT, withoutUnderscores } from "../float/parse.ts";
import { asciiNumeral } from "../int/text.ts";
import { defineConverter } from "../model/converter-table.ts";
import { deprecationWarningType, typeError, valueError } from "../model/errors.ts";
import { typeName, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { textValue } from "../model/text.ts";
import { complexType, PyComplex } from "../model/values.ts";
import { trySpecial } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { toFloat, warnOfSubclass } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** A real part, which a sign or the end must follow, then an imaginary part. Either may be missing. */
const COMPLEX = /* @__PURE__ */ new RegExp(
  `^(?:([+-]?${UNSIGNED_FLOAT})(?=[+-]|$))?(?:([+-]?)(${UNSIGNED_FLOAT})?j)?$`,
  "i",
);

function parseComplex(source: Value, text: string): Resumable<PyComplex> {
  let bare = withoutUnderscores(asciiNumeral(text).trim());
  if (bare === undefined) throw valueError(`could not convert string to complex: ${wait(repr(source))}`);
  if (bare.startsWith("(") && bare.endsWith(")")) bare = bare.slice(1, -1).trim();
  const match = bare === "" ? null : COMPLEX.exec(bare);
  if (match === null) throw valueError("complex() arg is a malformed string");
  const [, real = "0", sign, imag = "1"] = match;
  return new PyComplex(numeralValue(real), sign === undefined ? 0 : numeralValue(sign + imag));
}

export function exactComplex(z: PyComplex): PyComplex {
  return z.shape.type === complexType ? z : new PyComplex(z.real, z.imag);
}

function byComplexMethod(value: Value): Resumable<PyComplex | undefined> {
  const result = wait(trySpecial(value, "__complex__"));
  if (result === undefined) return undefined;
  if (!(result instanceof PyComplex)) {
    throw typeError(`${typeName(value)}.__complex__() must return a complex, not ${typeName(result)}`);
  }
  if (result.shape.type !== complexType) wait(warnOfSubclass(value, "__complex__", "complex", result));
  return exactComplex(result);
}

/** Any number, by `__complex__`, `__float__` or `__index__`. */
export function toComplex(value: Value): Resumable<PyComplex> {
  if (value instanceof PyComplex) return exactComplex(value);
  return wait(byComplexMethod(value)) ?? new PyComplex(wait(toFloat(value)), 0);
}
defineConverter("complex", toComplex);

/** Python's `complex(source)`. */
export function complexFrom(source: Value): Resumable<PyComplex> {
  const text = textValue(source);
  if (text !== undefined) return parseComplex(source, text);
  const converted = wait(byComplexMethod(source));
  if (converted !== undefined) return converted;
  if (isRealNumber(source)) return new PyComplex(wait(toFloat(source)), 0);
  throw typeError(`complex() argument must be a string or a number, not ${typeName(source)}`);
}

function part(name: string, given: Value, converted: Value): Resumable<number | PyComplex> {
  if (!(converted instanceof PyComplex) && isRealNumber(converted)) return toFloat(converted);
  const complaint = `complex() argument '${name}' must be a real number, not ${typeName(given)}`;
  if (!(converted instanceof PyComplex)) throw typeError(complaint);
  if (name === "imag" || !isRealNumber(given)) wait(current.interpreter.warn(deprecationWarningType, complaint));
  return converted;
}

/** Python's `complex(real=..., imag=...)`, whose parts may still be complex themselves. */
export function complexFromParts(first: Value, second: Value | undefined): Resumable<PyComplex> {
  const a = wait(part("real", first, wait(byComplexMethod(first)) ?? first));
  if (second === undefined) return typeof a === "number" ? new PyComplex(a, 0) : a;
  const b = wait(part("imag", second, second));
  const real = typeof a === "number" ? a : a.real;
  const imag = typeof b === "number" ? b : b.real;
  return new PyComplex(typeof b === "number" ? real : real - b.imag, typeof a === "number" ? imag : imag + a.imag);
}
