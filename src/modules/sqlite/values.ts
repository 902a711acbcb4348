/** Between Python's values and SQLite's. */
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { copyRange, newBytes } from "../../objects/bytes/builder.ts";
import { decodeUtf8, encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { overflowError } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { fromBigInt, PyFloat } from "../../objects/model/values.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import type { Engine } from "./engine.ts";

export const enum Kind {
  Integer = 1,
  Float,
  Text,
  Blob,
  Null,
}

/** Asks SQLite to copy what it is given. */
const TRANSIENT = -1;

export const wideInt = (result: number): Int => fromBigInt(BigInt(result));

/** The bytes of any `sqlite3_value` but a null. */
export function bytesFrom({ api, memory }: Engine, value: number): Uint8Array {
  const address = api.value_blob(value);
  const size = api.value_bytes(value);
  return memory.bytes(address, size);
}

export function copiedBytes(data: Uint8Array): Value {
  return newBytes(copyRange(data, 0, data.length));
}

export function valueFrom(engine: Engine, value: number): Value {
  const { api } = engine;
  switch (api.value_type(value) as Kind) {
    case Kind.Integer:
      return wideInt(api.value_int64(value));
    case Kind.Float:
      return new PyFloat(api.value_double(value));
    case Kind.Text:
      return barrier(() => decodeUtf8(bytesFrom(engine, value)));
    case Kind.Blob:
      return copiedBytes(bytesFrom(engine, value));
    default:
      return null;
  }
}

/** `sqlite3_bind_*` or `sqlite3_result_*`, with the first arguments given. */
export interface Destination {
  null(): number;
  int64(value: bigint): number;
  double(value: number): number;
  text(address: number, size: number, destructor: number): number;
  blob(address: number, size: number, destructor: number): number;
}

/** SQLite's status, or undefined if it has no such kind of value. */
export function store(engine: Engine, value: Value, into: Destination): number | undefined {
  if (value === null) return into.null();
  if (value instanceof PyFloat) return into.double(value.value);
  const whole = intValue(value);
  if (whole !== undefined) {
    if (typeof whole === "bigint" && BigInt.asIntN(64, whole) !== whole)
      throw overflowError("Python int too large to convert to SQLite INTEGER");
    return into.int64(BigInt(whole));
  }
  const text = strValue(value);
  const data = text === undefined ? barrier(() => bytesOf(value)) : barrier(() => encodeUtf8(text));
  return (
    data &&
    engine.withText(data, (address) => into[text === undefined ? "blob" : "text"](address, data.length, TRANSIENT))
  );
}
