/**
 * A stop comes by the clock, so no replay can cut a loop at the very same step. The journal keeps what the variables of
 * `__main__` held at that moment, as far as they are plain data, and the replay puts that back.
 *
 *     while True: count += 1
 */
import { PyDict } from "../../objects/dict/dict.ts";
import { PyObject, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyBytes, PyComplex, PyFloat, PyList, PyTuple } from "../../objects/model/values.ts";
import { PySet } from "../../objects/set/set.ts";
import { MarshalReader } from "../../vm/marshal/read.ts";
import { marshal } from "../../vm/marshal/write.ts";
import { digestBytes } from "./digests.ts";
import type { Stop } from "./format.ts";

const MOST_BYTES = 4_000_000;
const MOST_DEPTH = 50;

/** Roughly how large it is, or Infinity if it is not plain data or is larger than `room`. */
function plainSize(value: Value, room: number, depth: number): number {
  if (typeof value === "bigint") return value.toString(16).length;
  const text = value instanceof PyObject && value.shape.type.isHeap ? undefined : textValue(value);
  if (text !== undefined) return text.length + 5;
  if (!(value instanceof PyObject)) return 5;
  const { type } = value.shape;
  if (type.isHeap || type.module !== "builtins" || depth > MOST_DEPTH) return Infinity;
  if (value instanceof PyFloat || value instanceof PyComplex) return 9;
  if (value instanceof PyBytes) return value.data.length;
  const isSequence = value instanceof PyList || value instanceof PyTuple;
  if (!isSequence && !(value instanceof PySet || value instanceof PyDict)) return Infinity;
  let size = 5;
  for (const items of isSequence ? [value.items] : [value.keys(), value instanceof PyDict ? value.values() : []]) {
    for (const item of items) if ((size += plainSize(item, room - size, depth + 1)) > room) return Infinity;
  }
  return size;
}

function frozen(value: Value): Uint8Array | undefined {
  return plainSize(value, MOST_BYTES, 0) <= MOST_BYTES ? marshal(value, 2, false) : undefined;
}

export function captureVariables(globals: PyDict): NonNullable<Stop["variables"]> {
  const variables: NonNullable<Stop["variables"]> = [];
  globals.forEach((key, value) => {
    const name = textValue(key);
    if (name !== undefined) variables.push([name, name.startsWith("__") ? undefined : frozen(value)]);
  });
  return variables;
}

/** Others may hold the container too, so it is filled again and not replaced. */
function refill(container: Value | undefined, content: Value): boolean {
  if (!(container instanceof PyObject && content instanceof PyObject && container.shape === content.shape))
    return false;
  if (container instanceof PyList) container.items = (content as PyList).items;
  else if (container instanceof PyDict) {
    container.clear();
    (content as PyDict).forEach((key, value) => container.set(key, value));
  } else if (container instanceof PySet && container.shape.type.name === "set") {
    container.clear();
    for (const key of (content as PySet).keys()) container.add(key);
  } else return false;
  return true;
}

export function restoreVariables(globals: PyDict, variables: NonNullable<Stop["variables"]>): void {
  const names = new Set(variables.map(([name]) => name));
  for (const key of globals.keys()) {
    const name = textValue(key);
    if (name !== undefined && !name.startsWith("__") && !names.has(name)) globals.delete(key);
  }
  for (const [name, data] of variables) {
    if (data === undefined) continue;
    const present = globals.get(fromJs(name));
    const mine = present === undefined ? undefined : frozen(present);
    if (mine !== undefined && digestBytes(mine) === digestBytes(data)) continue;
    const value = new MarshalReader(data, 0, false).whole();
    if (!refill(present, value)) globals.set(fromJs(name), value);
  }
}
