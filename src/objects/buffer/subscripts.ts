/** Indexing, slicing and assigning to a memoryview. */
import { indexError, indexErrorType, notImplementedError, typeError, valueError } from "../model/errors.ts";
import { typeName, type Value } from "../model/object.ts";
import { Ellipsis, PySlice, PyTuple } from "../model/values.ts";
import { hasIndex, toSize } from "../protocol/number.ts";
import { plainSlice, sliceIndices } from "../slice/indices.ts";
import { isBuffer } from "./buffer.ts";
import { encodeItem, itemFormat } from "./items.ts";
import { type PyMemoryView, viewOf } from "./view.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function axisOffset(view: PyMemoryView, axis: number, key: Value): Resumable<number> {
  const index = wait(toSize(key, indexErrorType));
  const extent = view.extents[axis];
  if (index < -extent || index >= extent) throw indexError(`index out of bounds on dimension ${axis + 1}`);
  return (index < 0 ? index + extent : index) * view.strides[axis];
}

/** Where the item that a subscript names starts; undefined if the subscript is no index or tuple of them. */
function itemOffset(view: PyMemoryView, key: Value): Resumable<number | undefined> {
  const dimensions = view.extents.length;
  if (dimensions === 0) {
    if (key === Ellipsis || (key instanceof PyTuple && key.items.length === 0)) return view.offset;
    throw typeError("invalid indexing of 0-dim memory");
  }
  if (hasIndex(key)) {
    if (dimensions > 1) throw notImplementedError("multi-dimensional sub-views are not implemented");
    return view.offset + wait(axisOffset(view, 0, key));
  }
  if (!(key instanceof PyTuple) || !key.items.every(hasIndex)) return undefined;
  if (key.items.length < dimensions) throw notImplementedError("sub-views are not implemented");
  if (key.items.length > dimensions)
    throw typeError(`cannot index ${dimensions}-dimension view with ${key.items.length}-element tuple`);
  let { offset } = view;
  for (const [axis, index] of key.items.entries()) offset += wait(axisOffset(view, axis, index));
  return offset;
}

function isMultiSlice(key: Value): boolean {
  return key instanceof PyTuple && key.items.length > 0 && key.items.every((item) => item instanceof PySlice);
}

function sliceView(view: PyMemoryView, slice: PySlice): Resumable<PyMemoryView> {
  const part = view.clone();
  const { start, step, count } = wait(sliceIndices(slice, view.extents[0]));
  if (count > 0) part.offset += start * view.strides[0];
  part.extents = [count, ...view.extents.slice(1)];
  if (step !== 1) part.strides = [view.strides[0] * step, ...view.strides.slice(1)];
  return part;
}

export function readItem(view: PyMemoryView, offset: number): Value {
  const memory = view.memory();
  return view.format === "B" ? memory[offset] : itemFormat(view.format).read(memory, offset);
}

export function getViewItem(view: PyMemoryView, key: Value): Resumable {
  view.memory();
  if (key instanceof PySlice && view.extents.length > 0) return sliceView(view, key);
  if (key === Ellipsis && view.extents.length === 0) return view;
  const offset = wait(itemOffset(view, key));
  if (offset !== undefined) return readItem(view, offset);
  throw isMultiSlice(key)
    ? notImplementedError("multi-dimensional slicing is not implemented")
    : typeError("memoryview: invalid slice key");
}

function assignSlice(view: PyMemoryView, slice: PySlice, value: Value): Resumable<void> {
  if (!isBuffer(value)) throw typeError(`a bytes-like object is required, not '${typeName(value)}'`);
  const source = wait(viewOf(value));
  try {
    const { start, step, count } = wait(sliceIndices(wait(plainSlice(slice)), view.extents[0]));
    const memory = view.memory();
    const isSameFormat = source.format.replace("@", "") === view.format.replace("@", "");
    if (!isSameFormat || source.extents.length !== 1 || source.extents[0] !== count) {
      throw valueError("memoryview assignment: lvalue and rvalue have different structures");
    }
    const { itemSize } = view;
    const first = view.offset + start * view.strides[0];
    const stride = step * view.strides[0];
    if (count === 0) return;
    if (stride === itemSize && source.isContiguous("C")) return memory.set(source.contiguousBytes(), first);
    const data = source.copyBytes("C");
    for (let i = 0; i < count; i++)
      for (let k = 0; k < itemSize; k++) memory[first + i * stride + k] = data[i * itemSize + k];
  } finally {
    wait(source.release());
  }
}

/** Deletes when `value` is undefined, which is never allowed. */
export function setViewItem(view: PyMemoryView, key: Value, value: Value | undefined): Resumable<void> {
  view.memory();
  if (view.isReadOnly) throw typeError("cannot modify read-only memory");
  if (value === undefined) throw typeError("cannot delete memory");
  if (key instanceof PySlice && view.extents.length === 1) return assignSlice(view, key, value);
  const offset = wait(itemOffset(view, key));
  if (offset === undefined) {
    if (!(key instanceof PySlice) && !isMultiSlice(key)) throw typeError("memoryview: invalid slice key");
    throw notImplementedError("memoryview slice assignments are currently restricted to ndim = 1");
  }
  if (view.format === "B" && typeof value === "number" && value >= 0 && value < 256) view.memory()[offset] = value;
  else {
    const data = wait(encodeItem(view.format, value));
    view.memory().set(data, offset);
  }
}
