/** Values on their way between Python and SQLite. */
import { bytesIn, cString, peek } from "../../host/node/libc/foreign.ts";
import { type Address, sqlite } from "../../host/node/sqlite-library.ts";
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { overflowError } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { PyBytes, PyFloat } from "../../objects/model/values.ts";
import { intValue } from "../../objects/protocol/number.ts";

const [INTEGER, FLOAT, TEXT, NULL] = [1, 2, 3, 5];
/** Has SQLite copy what it is given. */
const TRANSIENT = -1;

export function exactInt(value: number | bigint): Int {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function bytesAt(address: Address, size: number): Uint8Array {
  return bytesIn(peek(BigInt(address), size));
}

/** The bytes of a value of any type, or None for NULL. */
export function rawValue(value: Address): Value {
  if (sqlite.value_type(value) === NULL) return null;
  return new PyBytes(bytesAt(sqlite.value_blob(value), sqlite.value_bytes(value)));
}

export function fromSqlite(value: Address, decode: (text: Uint8Array) => Value): Value {
  switch (sqlite.value_type(value)) {
    case INTEGER:
      return exactInt(sqlite.value_int64(value));
    case FLOAT:
      return new PyFloat(sqlite.value_double(value));
    case TEXT:
      return decode(bytesAt(sqlite.value_text(value), sqlite.value_bytes(value)));
    default:
      return rawValue(value);
  }
}

/** Binds a parameter or sets a function's result. Gives SQLite's status, or null for a type that it cannot store. */
export function toSqlite(kind: "bind" | "result", target: number[], value: Value): number | null {
  if (value === null) return sqlite[`${kind}_null`](...target);
  if (value instanceof PyFloat) return sqlite[`${kind}_double`](...target, value.value);
  const integer = intValue(value);
  if (typeof integer === "bigint" && BigInt.asIntN(64, integer) !== integer)
    throw overflowError("Python int too large to convert to SQLite INTEGER");
  if (integer !== undefined) return sqlite[`${kind}_int64`](...target, integer);
  const text = strValue(value);
  const data = text === undefined ? bytesOf(value) : encodeUtf8(text);
  if (data === undefined) return null;
  // An empty array would be a null pointer, and so NULL.
  const memory = data.length === 0 ? cString(data) : data;
  return sqlite[`${kind}_${text === undefined ? "blob" : "text"}`](...target, memory, data.length, TRANSIENT);
}
