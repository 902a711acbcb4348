/** `id()`. Objects are numbered when first asked; values without identity derive theirs from what they hold. */
import { type Int, objectType, PyObject, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { floatType, fromBigInt, listType, PyFloat } from "../model/values.ts";

/** One interpreter's count. Native types have numbers below it from the start. */
export class Numbering {
  private last = 0x10000;
  /** For what other interpreters may see too, such as a native method or an empty tuple. */
  private readonly shared = new WeakMap<PyObject, number>();

  numberOf(object: PyObject): number {
    const { type } = object.shape;
    const isOwn = type.isHeap || type === objectType || type === listType || (type.hasDict && type.hasWeakref);
    if (isOwn) return (object.id = ++this.last);
    const number = this.shared.get(object);
    if (number === undefined) this.shared.set(object, ++this.last);
    return number ?? this.last;
  }
}

/** A multiple of 16, like an address. */
export function objectId(object: PyObject): number {
  const numbering = current.interpreter.ownNumbering;
  if (numbering) return numbering(object) * 16;
  return (object.id || current.interpreter.numbering.numberOf(object)) * 16;
}

/** 48 bits from two multiplicative hashes; `tag` keeps kinds of value apart from each other and from objects. */
function digest(text: string, tag: number): number {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let i = 0; i < text.length; i++) {
    low = Math.imul(low ^ text.charCodeAt(i), 0x01000193);
    high = Math.imul(high ^ low, 0x9e3779b1) ^ (high >>> 15);
  }
  return ((high >>> 16) * 2 ** 32 + (low >>> 0)) * 16 + tag;
}

export function identity(value: Value): Int {
  if (value instanceof PyObject) {
    const isPlainFloat = value instanceof PyFloat && value.shape.type === floatType && !Number.isNaN(value.value);
    return isPlainFloat ? digest(Object.is(value.value, -0) ? "-0" : `${value.value}`, 6) : objectId(value);
  }
  if (typeof value === "string") return digest(value, 8);
  if (typeof value === "number" && value >= 0 && value < 2 ** 48) return value * 16 + 2;
  if (typeof value === "number") return fromBigInt(BigInt.asUintN(63, BigInt(value) * 16n + 2n));
  if (typeof value === "bigint") return digest(value.toString(32), 4);
  return value === null ? 0x1000 : value ? 0x1010 : 0x1020;
}

/** As reprs show it: `0x100010`. */
export function address(value: Value): string {
  return `0x${identity(value).toString(16)}`;
}
