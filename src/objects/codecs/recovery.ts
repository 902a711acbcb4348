/** What a codec does with input that it cannot convert: it asks the error handler that `errors` names. */
import {
  indexError,
  lookupErrorType,
  newError,
  PyException,
  typeError,
  unicodeDecodeErrorType,
  unicodeEncodeErrorType,
} from "../model/errors.ts";
import type { PyType, Value } from "../model/object.ts";
import { current, perInterpreter } from "../model/state.ts";
import { fromJs, type Str, strLength, strValue } from "../model/text.ts";
import { newTuple, PyBytes, PyTuple } from "../model/values.ts";
import { call1 } from "../protocol/call.ts";
import { hasIndex, toSize } from "../protocol/number.ts";
import type { StrBuilder } from "../str/concatenate.ts";
import { decodingRepair, encodingReplacement, type Repair, STANDARD_HANDLERS } from "./handlers.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** What `codecs.register_error` was given. */
export const registeredHandlers = perInterpreter(() => new Map<string, Value>());

export function unknownHandler(name: string): PyException {
  return newError(lookupErrorType, `unknown error handler name '${name}'`);
}

/** The registered handler, or undefined if a standard one applies. */
export function customHandler(name: string): Value | undefined {
  // The build marshals code with no interpreter.
  const handler = current.interpreter === undefined ? undefined : registeredHandlers().get(name);
  if (handler === undefined && !STANDARD_HANDLERS.includes(name)) throw unknownHandler(name);
  return handler;
}

function codecError(
  type: PyType,
  name: string,
  object: Value,
  start: number,
  end: number,
  reason: string,
): PyException {
  const encoding = fromJs(name);
  const error = new PyException(type, newTuple([encoding, object, start, end, reason]));
  error.fields = { encoding, object, start, end, reason };
  return error;
}

export function encodeError(encoding: string, text: Str, start: number, end: number, reason: string): PyException {
  return codecError(unicodeEncodeErrorType, encoding, text, start, end, reason);
}

export function decodeError(
  encoding: string,
  data: Uint8Array,
  start: number,
  end: number,
  reason: string,
): PyException {
  return codecError(unicodeDecodeErrorType, encoding, new PyBytes(data.slice()), start, end, reason);
}

function resumePosition(given: Value, length: number): Resumable<number> {
  const index = wait(toSize(given));
  const position = index < 0 ? index + length : index;
  if (position < 0 || position > length) throw indexError(`position ${position} from error handler out of bounds`);
  return position;
}

function isPair(result: Value): result is PyTuple {
  return result instanceof PyTuple && result.items.length === 2 && hasIndex(result.items[1]);
}

/** The errors of one call of an encoder. */
export class EncodeRecovery {
  private raised: PyException | null = null;

  constructor(
    readonly encoding: string,
    readonly text: Str,
    readonly errors: string,
  ) {}

  /** One exception serves the whole call, as handlers can see. */
  error(start: number, end: number, reason: string): PyException {
    this.raised ??= encodeError(this.encoding, this.text, start, end, reason);
    Object.assign(this.raised.fields!, { start, end, reason });
    return this.raised;
  }

  /** The encoder must itself encode a replacement that is text. */
  repair(start: number, end: number, reason: string): Resumable<Repair<Str | PyBytes>> {
    const handler = this.errors === "strict" ? undefined : customHandler(this.errors);
    if (handler === undefined) {
      const replacement = wait(encodingReplacement(this.errors, this.encoding, this.text, start, end));
      if (replacement !== undefined) return { replacement, position: end };
      throw this.error(start, end, reason);
    }
    const result = wait(call1(handler, this.error(start, end, reason)));
    const first = isPair(result) ? result.items[0] : null;
    const replacement = first instanceof PyBytes ? first : strValue(first);
    if (replacement === undefined) throw typeError("encoding error handler must return (str/bytes, int) tuple");
    return { replacement, position: wait(resumePosition((result as PyTuple).items[1], strLength(this.text))) };
  }
}

/** The errors of one call of a decoder. A handler may replace the input, so read `data` again after `repair`. */
export class DecodeRecovery {
  private raised: PyException | null = null;

  constructor(
    readonly encoding: string,
    public data: Uint8Array,
    readonly errors: string,
    private readonly output: StrBuilder,
  ) {}

  /** Adds the replacement to the output, and returns where to go on. */
  repair(start: number, end: number, reason: string): Resumable<number> {
    const handler = this.errors === "strict" ? undefined : customHandler(this.errors);
    if (handler === undefined) {
      const repair = decodingRepair(this.errors, this.encoding, this.data, start, end);
      if (repair !== undefined) {
        this.output.add(repair.replacement);
        return repair.position;
      }
    }
    const error = (this.raised ??= decodeError(this.encoding, this.data, start, end, reason));
    Object.assign(error.fields!, { start, end, reason });
    if (handler === undefined) {
      if (this.errors !== "xmlcharrefreplace" && this.errors !== "namereplace") throw error;
      throw typeError("don't know how to handle UnicodeDecodeError in error callback");
    }
    const result = wait(call1(handler, error));
    const replacement = isPair(result) ? strValue(result.items[0]) : undefined;
    if (replacement === undefined) throw typeError("decoding error handler must return (str, int) tuple");
    const input = error.fields!.object;
    if (input === undefined) throw typeError("UnicodeError 'object' attribute is not set");
    if (!(input instanceof PyBytes)) throw typeError("UnicodeError 'object' attribute must be a bytes");
    this.data = input.data;
    this.output.add(replacement);
    return resumePosition((result as PyTuple).items[1], input.data.length);
  }
}

/** What a decoder gives when it may stop short of an unfinished character. */
export interface Decoded {
  readonly text: Str;
  readonly consumed: number;
}
