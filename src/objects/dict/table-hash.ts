/** The hash that dicts and sets keep for a key. */
import { PyException, typeError, typeErrorType } from "../model/errors.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { textValue } from "../model/text.ts";
import { type PyTuple, tupleType } from "../model/values.ts";
import { hash32, hash32Identity, hash32Str, lastHash } from "../protocol/hash.ts";
import { comparesByIdentity } from "../protocol/lookup.ts";
import type { HashKey } from "../protocol/text-hash.ts";
import { hasTrait, Trait } from "../protocol/traits.ts";
import { frozenSetType, type PySet } from "../set/set.ts";

const LONG_TEXT = 24;
const latest: { text: string; hash: number; key?: HashKey } = { text: "", hash: 0 };

/**
 * Python's hash in 31 bits, which every engine stores unboxed. The low bits are kept, so that a small set has
 * CPython's order; the high half is stirred into the rest, since `1 << 40` and `0.5` have nothing in the low one.
 * `role` says what the key is for, should it be unhashable; with null, that error is left as it is.
 */
export function tableHash(key: Value, role: string | null): number {
  if (typeof key === "number" && (key << 1) >> 1 === key) return key === -1 ? -2 : key;
  if (typeof key === "string") return key.length < LONG_TEXT ? fold(hash32Str(key)) : longTextHash(key);
  if (typeof key !== "object" || key === null) return foldedHash(key, role);
  const type = key.shape.type;
  if (type === tupleType) return ((key as PyTuple).knownHash ||= foldedHash(key, role));
  if (comparesByIdentity(type)) return fold(hash32Identity(key));
  if (hasTrait(type, Trait.PlainTuple)) return ((key as PyTuple).knownHash ||= foldedHash(key, role));
  if (type === frozenSetType) return ((key as PySet).knownHash ||= foldedHash(key, role));
  return foldedHash(key, role);
}

/** A string cannot keep its hash, and one is often searched for and then stored. */
function longTextHash(text: string): number {
  const key = current.interpreter?.hashKey;
  if (text !== latest.text || key !== latest.key) {
    latest.text = text;
    latest.key = key;
    latest.hash = fold(hash32Str(text));
  }
  return latest.hash;
}

function foldedHash(key: Value, role: string | null): number {
  let low: number;
  try {
    low = hash32(key);
  } catch (error) {
    if (role === null || !(error instanceof PyException) || typeOf(error) !== typeErrorType) throw error;
    throw typeError(`cannot use '${typeName(key)}' as a ${role} (${textValue(error.args.items[0]) ?? ""})`);
  }
  return fold(low);
}

function fold(low: number): number {
  const high = lastHash.high ^ (lastHash.high >> 31);
  return ((low << 1) ^ (Math.imul(high, 0x9e3779b1) & ~0xffff)) >> 1;
}
