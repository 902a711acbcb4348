/**
 * What all of `_io` shares.
 *
 * A stream's common operations (a line that is already in the buffer, a write that fits) are plain functions. The
 * rest are Tasks, because they call the stream beneath, which may be Python code and may block.
 */
import { PyDict } from "../../objects/dict/dict.ts";
import { defineConverter } from "../../objects/model/converter-table.ts";
import {
  interruptedErrorType,
  isError,
  newError,
  osErrorType,
  PyException,
  typeError,
  valueError,
  valueErrorType,
} from "../../objects/model/errors.ts";
import { defineType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { PyIterator } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { getAttr, instanceDict } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { hasIndex, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

export const DEFAULT_BUFFER_SIZE = 128 * 1024;
export const NO_BYTES = new Uint8Array(0);

export const unsupportedOperationType = defineType("io.UnsupportedOperation", null, {
  base: osErrorType,
  subclassable: true,
});
unsupportedOperationType.bases = [osErrorType, valueErrorType];
unsupportedOperationType.mro.splice(2, 0, valueErrorType);

export const STREAM_TYPE = { subclassable: true, hasDict: true, hasWeakref: true } as const;

// These hold no state of their own, so their subclasses in Python are ordinary instances.
export const ioBaseType = defineType("_io._IOBase", null, STREAM_TYPE);
export const rawIOBaseType = defineType("_io._RawIOBase", null, { ...STREAM_TYPE, base: ioBaseType });
export const bufferedIOBaseType = defineType("_io._BufferedIOBase", null, { ...STREAM_TYPE, base: ioBaseType });
export const textIOBaseType = defineType("_io._TextIOBase", null, { ...STREAM_TYPE, base: ioBaseType });

/** A stream written in TypeScript. Iterating over it gives lines. */
export abstract class NativeStream extends PyIterator {
  /** What its `closed` attribute says. */
  abstract isClosed(): Resumable<boolean>;
}

export function isClosed(stream: Value): Resumable<boolean> {
  if (stream instanceof NativeStream && !stream.shape.type.isHeap) return stream.isClosed();
  return isTrue(wait(getAttr(stream, "closed")));
}

export const unsupported = (message: string): PyException => newError(unsupportedOperationType, message);
export const ioError = (message: string): PyException => newError(osErrorType, message);
export const closedFile = (): PyException => valueError("I/O operation on closed file.");

/** `callMethod`, which calls again after InterruptedError. */
export function callUntilDone(object: Value, name: string, args: Value[] = []): Resumable {
  for (;;) {
    try {
      return wait(callMethod(object, name, args));
    } catch (error) {
      if (!isError(error, interruptedErrorType) || error.fields?.errno == null) throw error;
    }
  }
}

/** Runs `last` even if `first` raises. If both do, the second error has the first as its context. */
export function thenAlways(first: () => Resumable, last: () => Resumable): Resumable {
  let failure: PyException | null = null;
  try {
    wait(first());
  } catch (error) {
    if (!(error instanceof PyException)) throw error;
    failure = error;
  }
  let result: Value;
  try {
    result = wait(last());
  } catch (error) {
    if (failure !== null && error instanceof PyException && error !== failure) {
      error.context = failure;
      error.isFresh = false;
    }
    throw error;
  }
  if (failure !== null) throw failure;
  return result;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/** The first `length` bytes, copied only if much would be wasted. */
export function trimmed(data: Uint8Array, length: number): Uint8Array {
  if (length === data.length) return data;
  return length > 4096 && data.length - length < length >> 3 ? data.subarray(0, length) : data.slice(0, length);
}

export function refusePickling(t: TypeBuilder): void {
  t.method("__getstate__(self, /)", (self: Value) => {
    throw typeError(`cannot pickle '${typeOf(self).name}' instances`);
  });
}

/** The last item of an in-memory stream's pickled state. */
export function restoreAttributes(stream: NativeStream, attributes: Value, ordinal: string): void {
  if (attributes === null) return;
  if (!(attributes instanceof PyDict)) {
    throw typeError(`${ordinal} item of state should be a dict, got a ${typeName(attributes)}`);
  }
  instanceDict(stream).merge(attributes);
}

/** A count of bytes or characters, where None means -1: as many as there are. */
export function toLimit(value: Value): Resumable<number> {
  if (typeof value === "number") return value;
  if (value === null) return -1;
  if (!hasIndex(value)) throw typeError(`argument should be integer or None, not '${typeName(value)}'`);
  return toSize(value);
}
defineConverter("limit", toLimit);
