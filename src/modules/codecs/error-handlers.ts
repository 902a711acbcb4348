/** The standard error handlers as Python sees them: functions of an exception. */
import { decodingRepair, encodingReplacement, STANDARD_HANDLERS } from "../../objects/codecs/handlers.ts";
import { customHandler, registeredHandlers } from "../../objects/codecs/recovery.ts";
import {
  PyException,
  typeError,
  unicodeDecodeErrorType,
  unicodeEncodeErrorType,
  unicodeTranslateErrorType,
  valueError,
} from "../../objects/model/errors.ts";
import { hasType, typeName, type Value } from "../../objects/model/object.ts";
import { type Str, strLength, strValue, textValue } from "../../objects/model/text.ts";
import { PyBytes, PyTuple } from "../../objects/model/values.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { isCallable } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

const GENERAL_HANDLERS = ["ignore", "replace", "backslashreplace"];

function attribute<T>(error: PyException, name: string, read: (value: Value) => T | undefined, expected: string): T {
  const value = error.fields?.[name];
  if (value === undefined) throw typeError(`UnicodeError '${name}' attribute is not set`);
  const result = read(value);
  if (result === undefined) throw typeError(`UnicodeError '${name}' attribute must be a ${expected}`);
  return result;
}

/** The faulty range, kept inside the object. */
function span(error: PyException, length: number): [start: number, end: number] {
  const start = Number(error.fields?.start ?? 0);
  const end = Number(error.fields?.end ?? 0);
  return [Math.max(0, Math.min(start, length - 1)), Math.min(Math.max(end, 1), length)];
}

function encodingFor(handler: string, error: PyException): string {
  return handler === "surrogatepass" ? attribute(error, "encoding", textValue, "string") : "";
}

function repairBytes(handler: string, error: PyException): PyTuple {
  const data = attribute(error, "object", (value) => (value instanceof PyBytes ? value.data : undefined), "bytes");
  const repair = decodingRepair(handler, encodingFor(handler, error), data, ...span(error, data.length));
  if (repair === undefined) throw error;
  return new PyTuple([repair.replacement, repair.position]);
}

function repairText(handler: string, error: PyException, isTranslating: boolean): Resumable<PyTuple> {
  const text: Str = attribute(error, "object", strValue, "string");
  const [start, end] = span(error, strLength(text));
  const replacement =
    isTranslating && handler === "replace"
      ? "\ufffd".repeat(Math.max(0, end - start))
      : wait(encodingReplacement(handler, encodingFor(handler, error), text, start, end));
  if (replacement === undefined) throw error;
  return new PyTuple([replacement, end]);
}

function handle(handler: string, error: Value): Resumable {
  if (handler === "strict")
    throw error instanceof PyException ? error : typeError("codec must pass exception instance");
  if (error instanceof PyException) {
    const isGeneral = GENERAL_HANDLERS.includes(handler);
    if (hasType(error, unicodeEncodeErrorType)) return repairText(handler, error, false);
    if (hasType(error, unicodeTranslateErrorType) && isGeneral) return repairText(handler, error, true);
    if (hasType(error, unicodeDecodeErrorType) && (isGeneral || handler.startsWith("surrogate")))
      return repairBytes(handler, error);
  }
  throw typeError(`don't know how to handle ${typeName(error)} in error callback`);
}

export function declareErrorHandlers(m: ModuleBuilder): void {
  const standard = new Map(
    STANDARD_HANDLERS.map((handler) => {
      const name = handler.startsWith("surrogate") ? handler : `${handler}_errors`;
      const doc = `The '${handler}' way of handling errors in a codec.`;
      return [
        handler,
        new PyBuiltin(`${name}(exc, /)`, (error: Value) => handle(handler, error), "function", null, doc),
      ];
    }),
  );
  m.function(
    "lookup_error(name: cstring, /)",
    (name: string) => customHandler(name) ?? standard.get(name),
    "The error handler that has this name.",
  );
  m.function(
    "register_error(errors: cstring, handler, /)",
    (name: string, handler: Value) => {
      if (!isCallable(handler)) throw typeError("handler must be callable");
      registeredHandlers().set(name, handler);
    },
    "Gives an error handler a name.",
  );
  m.function("_unregister_error(errors: cstring, /)", (name: string) => {
    if (standard.has(name)) throw valueError(`cannot un-register built-in error handler '${name}'`);
    return registeredHandlers().delete(name);
  });
}
