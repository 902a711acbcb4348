/** The buffer protocol across the boundary, in both directions. Neither copies the memory. */
import { BufferFlags, Export, PyMemoryView, viewOf } from "../objects/buffer/view.ts";
import { collector } from "../objects/lifetime/collector.ts";
import { bufferError, typeError, valueError } from "../objects/model/errors.ts";
import { type PyObject, type Value } from "../objects/model/object.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import { Callback, callRaw, Returns } from "./calls.ts";
import { hold, newReference } from "./links.ts";
import {
  allocate,
  bytesAt,
  constantText,
  free,
  readInt,
  readOptionalText,
  readWord,
  readWords,
  WORD,
  writeInt,
  writeWord,
} from "./memory.ts";
import type { Address } from "./native.ts";
import { addressOf } from "./pinned.ts";
import { symbol } from "./types/classes.ts";

/** The fields of `Py_buffer`. */
export const enum View {
  Memory = 0,
  Owner = 8,
  Length = 16,
  ItemSize = 24,
  IsReadOnly = 32,
  Dimensions = 36,
  Format = 40,
  Shape = 48,
  Strides = 56,
  Suboffsets = 64,
  Internal = 72,
  End = 80,
}

const WANTS_FORMAT = 4;
const WANTS_SHAPE = 8;
const CONTIGUITY = [
  [0x38, "C", "C-contiguous"],
  [0x58, "F", "Fortran contiguous"],
  [0x98, "A", "contiguous"],
] as const;

const wants = (flags: number, wanted: number): boolean => (flags & wanted) === wanted;

/** What keeps exported memory in place, by the number in its `internal`. */
const exported = new Map<number, { holder: PyMemoryView; arrays: Address }>();
/** Odd, so that it is no pointer that a C type may have put there. */
const serial = { last: 1 };

/** `PyBuffer_FillInfo`. */
export function fillView(
  view: Address,
  owner: Address,
  memory: Address,
  length: number,
  isReadOnly: boolean,
  flags: number,
): void {
  if (flags & BufferFlags.Writable && isReadOnly) throw bufferError("Object is not writable.");
  writeWord(view + View.Memory, memory);
  writeWord(view + View.Owner, owner && hold(owner));
  writeWord(view + View.Length, length);
  writeWord(view + View.ItemSize, 1);
  writeInt(view + View.IsReadOnly, Number(isReadOnly));
  writeInt(view + View.Dimensions, 1);
  writeWord(view + View.Format, flags & WANTS_FORMAT ? constantText("B") : 0);
  writeWord(view + View.Shape, flags & WANTS_SHAPE ? view + View.Length : 0);
  writeWord(view + View.Strides, wants(flags, BufferFlags.Strides) ? view + View.ItemSize : 0);
  writeWord(view + View.Suboffsets, 0);
  writeWord(view + View.Internal, 0);
}

/** Fills all of a view but its owner. `arrays` has room for the shape and the strides. */
export function describeView(
  source: PyMemoryView,
  view: Address,
  arrays: Address,
  flags: number = BufferFlags.FullReadOnly,
): void {
  const { extents, strides } = source;
  fillView(view, 0, addressOf(source.memory()) + source.offset, source.byteLength, source.isReadOnly, flags);
  [...extents, ...strides].forEach((size, i) => writeWord(arrays + i * WORD, size));
  writeWord(view + View.ItemSize, source.itemSize);
  if (flags & WANTS_FORMAT) writeWord(view + View.Format, constantText(source.format));
  if (flags & WANTS_SHAPE) writeInt(view + View.Dimensions, extents.length);
  if (flags & WANTS_SHAPE) writeWord(view + View.Shape, extents.length && arrays);
  if (wants(flags, BufferFlags.Strides))
    writeWord(view + View.Strides, extents.length && arrays + extents.length * WORD);
}

/** The `bf_getbuffer` of an object that is not C's. */
export function exportBuffer(value: Value, view: Address, flags: number): void {
  const source = barrier(() => viewOf(value, flags));
  const unmet = CONTIGUITY.find(([wanted, order]) => wants(flags, wanted) && !source.isContiguous(order));
  const arrays = allocate(2 * source.extents.length * WORD);
  try {
    if (unmet !== undefined) throw bufferError(`memoryview: underlying buffer is not ${unmet[2]}`);
    describeView(source, view, arrays, flags);
  } catch (error) {
    barrier(() => source.release());
    free(arrays);
    throw error;
  }
  writeWord(view + View.Owner, newReference(value));
  source.pin();
  if (value instanceof PyMemoryView) value.pin();
  exported.set((serial.last += 2), { holder: source, arrays });
  writeWord(view + View.Internal, serial.last);
}

/** Its `bf_releasebuffer`. */
export function releaseExported(value: Value, view: Address): void {
  const key = readWord(view + View.Internal);
  const { holder, arrays } = exported.get(key) ?? {};
  if (!exported.delete(key)) return;
  free(arrays!);
  if (value instanceof PyMemoryView) value.unpin();
  holder!.unpin();
  barrier(() => holder!.release());
}

/** `PyObject_GetBuffer`. */
export function getBuffer(object: Address, view: Address, flags: number): void {
  const [, status, error] = callRaw(symbol("PyObject_GetBuffer"), object, view, flags);
  if (status < 0) throw error;
}

/** `PyBuffer_Release`. */
export function releaseBuffer(view: Address): void {
  callRaw(symbol("PyBuffer_Release"), view);
}

export function contiguousStrides(extents: readonly number[], itemSize: number, isFortran = false): number[] {
  const before = (axis: number): readonly number[] => (isFortran ? extents.slice(0, axis) : extents.slice(axis + 1));
  return extents.map((_, axis) => before(axis).reduce((size, extent) => size * extent, itemSize));
}

/** A memoryview of what a `Py_buffer` describes. */
export function viewOfStruct(view: Address, owner: Value = null, onRelease: (() => void) | null = null): PyMemoryView {
  const dimensions = readInt(view + View.Dimensions);
  const array = (field: View): number[] | undefined =>
    readWord(view + field) === 0 || dimensions === 0 ? undefined : readWords(readWord(view + field), dimensions);
  if (array(View.Suboffsets)?.some((offset) => offset >= 0))
    throw bufferError("buffers with suboffsets are not supported");
  const length = readWord(view + View.Length);
  const itemSize = readWord(view + View.ItemSize) || 1;
  const extents = dimensions === 0 && length === itemSize ? [] : (array(View.Shape) ?? [length / itemSize]);
  const strides = array(View.Strides) ?? contiguousStrides(extents, itemSize);
  const reaches = length === 0 ? [] : extents.map((extent, axis) => (extent - 1) * strides[axis]);
  const before = reaches.reduce((sum, reach) => sum + Math.max(-reach, 0), 0);
  const span = length === 0 ? 0 : reaches.reduce((sum, reach) => sum + Math.abs(reach), itemSize);
  const source = new Export(owner, bytesAt(readWord(view + View.Memory) - before, span), null, onRelease);
  const format = readOptionalText(readWord(view + View.Format)) ?? "B";
  return new PyMemoryView(source, readInt(view + View.IsReadOnly) !== 0, format, itemSize, before, extents, strides);
}

/** Runs once: when the last memoryview is released, or has been collected. */
function releaser(view: Address): () => void {
  let isReleased = false;
  return () => {
    if (isReleased) return;
    isReleased = true;
    releaseBuffer(view);
    free(view);
  };
}

/** The `__buffer__` of a C type. */
export function viewOfExport(self: Value, slot: Address, flags: number): PyMemoryView {
  const view = allocate(View.End);
  try {
    new Callback(slot, 1, Returns.Int, () => "bf_getbuffer").callChecked(self, view, flags);
  } catch (error) {
    free(view);
    throw error;
  }
  const release = releaser(view);
  const result = viewOfStruct(view, self, release);
  const watcher = { target: new WeakRef(result.source as unknown as PyObject), died: release };
  collector().watch(result.source as unknown as PyObject, watcher);
  return result;
}

/** The `__release_buffer__` of a C type. */
export function releaseExport(self: Value, view: Value): void {
  if (!(view instanceof PyMemoryView)) throw typeError("expected a memoryview object");
  if (view.source.owner !== self) throw valueError("memoryview's buffer does not point to this object");
  barrier(() => view.release());
}
