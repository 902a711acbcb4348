/** What `bytes(...)` and `bytearray(...)` make of their arguments. */
import { copyBytesOf } from "../buffer/buffer.ts";
import { encodeText } from "../codecs/codecs.ts";
import { isError, typeError, typeErrorType, valueError } from "../model/errors.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { strValue } from "../model/text.ts";
import { listType, PyBytes, type PyIterator, type PyList } from "../model/values.ts";
import { trySpecial } from "../protocol/call.ts";
import { iterate } from "../protocol/iteration.ts";
import { hasIndex, toIndex, toSize } from "../protocol/number.ts";
import { allocateBytes, BytesBuilder } from "./builder.ts";
import { lengthHint } from "../iterators/length-hint.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

type Target = "bytes" | "bytearray";

export function toByte(value: Value, subject = "byte"): Resumable<number> {
  const byte = typeof value === "number" ? value : wait(toIndex(value));
  if (typeof byte !== "number" || byte < 0 || byte > 255) throw valueError(`${subject} must be in range(0, 256)`);
  return byte;
}

/** What `__bytes__` gives, or undefined if the type has none. */
export function ownBytes(value: Value): Resumable<PyBytes | undefined> {
  const result = wait(trySpecial(value, "__bytes__"));
  if (result === undefined || result instanceof PyBytes) return result;
  throw typeError(`${typeName(value)}.__bytes__() must return a bytes, not ${typeName(result)}`);
}

/** Undefined unless each item is plainly a byte. */
function packedItems(items: readonly Value[]): Uint8Array | undefined {
  const data = allocateBytes(items.length);
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item !== "number" || item < 0 || item > 255) return undefined;
    data[i] = item;
  }
  return data;
}

/** A copy of a buffer's bytes, or the items of an iterable. `refusal` is the message for anything else. */
export function collectBytes(source: Value, subject: string, refusal: () => string): Resumable<Uint8Array> {
  const small = typeOf(source) === listType ? packedItems((source as PyList).items) : undefined;
  const copy = small ?? wait(copyBytesOf(source));
  if (copy !== undefined) return copy;
  let iterator: PyIterator;
  try {
    iterator = wait(iterate(source));
  } catch (error) {
    throw isError(error, typeErrorType) ? typeError(refusal()) : error;
  }
  if (typeOf(source).isHeap) wait(lengthHint(source, 0));
  const output = new BytesBuilder();
  for (let item; (item = wait(iterator.next())) !== undefined;) output.addByte(wait(toByte(item, subject)));
  return output.finish();
}

/** The encoded text, or undefined if the source is no str. */
export function encodedSource(
  source: Value | undefined,
  encoding?: string,
  errors?: string,
): Resumable<Uint8Array | undefined> {
  const text = strValue(source);
  if (text !== undefined && encoding !== undefined) return encodeText(text, encoding, errors);
  if (encoding === undefined && errors === undefined) return undefined;
  if (text !== undefined) throw typeError("string argument without an encoding");
  throw typeError(`${encoding === undefined ? "errors" : "encoding"} without a string argument`);
}

function requestedSize(source: Value): Resumable<number | undefined> {
  try {
    return hasIndex(source) ? wait(toSize(source)) : undefined;
  } catch (error) {
    if (isError(error, typeErrorType)) return undefined;
    throw error;
  }
}

/** From a count, a buffer or an iterable. */
export function bytesFromSource(source: Value, target: Target): Resumable<Uint8Array> {
  if (strValue(source) !== undefined) throw typeError("string argument without an encoding");
  const size = wait(requestedSize(source));
  if (size === undefined) {
    return collectBytes(
      source,
      target === "bytes" ? "bytes" : "byte",
      () => `cannot convert '${typeName(source)}' object to ${target}`,
    );
  }
  if (size < 0) throw valueError("negative count");
  return allocateBytes(size);
}
