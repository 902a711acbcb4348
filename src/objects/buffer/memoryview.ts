/** The members of memoryview. view.ts has its representation. */
import { newBytes } from "../bytes/builder.ts";
import { hexSeparator, hexText } from "../bytes/hex.ts";
import { notImplementedError, typeError, valueError } from "../model/errors.ts";
import { declareMembers, defineType, type PyType, type Value } from "../model/object.ts";
import { emptyTuple, newTuple, PyIterator, PyList, PyTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { call, importFrom } from "../protocol/call.ts";
import { Comparison, equals, sameOrEqual } from "../protocol/compare.ts";
import { fullHash, hash, hash32Bytes } from "../protocol/hash.ts";
import { identity } from "../protocol/identity.ts";
import { intValue } from "../protocol/number.ts";
import { clampBound } from "../slice/indices.ts";
import { compareUnits } from "../strings/search.ts";
import { isBuffer, whilePinned } from "./buffer.ts";
import { findItemFormat } from "./items.ts";
import { getViewItem, readItem, setViewItem } from "./subscripts.ts";
import { declareBuffer, memoryViewType, PyMemoryView, viewOf } from "./view.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { every, mapEach } from "../protocol/each.ts";

const MAX_DIMENSIONS = 64;

class MemoryIterator extends PyIterator {
  private index = 0;

  constructor(private readonly view: PyMemoryView) {
    super();
  }

  next(): Value | undefined {
    const { view } = this;
    return this.index < view.extents[0] ? readItem(view, view.offset + this.index++ * view.strides[0]) : undefined;
  }
}
declareMembers(defineType("memory_iterator", MemoryIterator), (t) => t.iterator());

function iterate(view: PyMemoryView): MemoryIterator {
  view.memory();
  if (view.extents.length === 0) throw typeError("invalid indexing of 0-dim memory");
  if (view.extents.length > 1) throw notImplementedError("multi-dimensional sub-views are not implemented");
  return new MemoryIterator(view);
}

function isByteFormat(format: string): boolean {
  return /^@?[Bbc]$/.test(format);
}

function castExtents(shape: Value): number[] {
  if (!(shape instanceof PyList || shape instanceof PyTuple)) throw typeError("shape must be a list or a tuple");
  if (shape.items.length > MAX_DIMENSIONS)
    throw valueError(`memoryview: number of dimensions must not exceed ${MAX_DIMENSIONS}`);
  return shape.items.map((item) => {
    const extent = intValue(item);
    if (extent === undefined) throw typeError("memoryview.cast(): elements of shape must be integers");
    if (extent <= 0) throw valueError("memoryview.cast(): elements of shape must be integers > 0");
    return Number(extent);
  });
}

function cast(view: PyMemoryView, format: string, shape: Value | undefined): PyMemoryView {
  view.memory();
  if (!view.isContiguous("C")) throw typeError("memoryview: casts are restricted to C-contiguous views");
  if ((shape !== undefined || view.extents.length !== 1) && view.extents.includes(0)) {
    throw typeError("memoryview: cannot cast view with zeros in shape or strides");
  }
  const given = shape === undefined ? undefined : castExtents(shape);
  if (given !== undefined && view.extents.length !== 1 && given.length !== 1)
    throw typeError("memoryview: cast must be 1D -> ND or ND -> 1D");
  const size = findItemFormat(format)?.size;
  if (size === undefined) {
    throw valueError(
      "memoryview: destination format must be a native single character format prefixed with an optional '@'",
    );
  }
  if (!isByteFormat(view.format) && !isByteFormat(format))
    throw typeError("memoryview: cannot cast between two non-byte formats");
  if (view.byteLength % size !== 0) throw typeError("memoryview: length is not a multiple of itemsize");
  const extents = given ?? [view.byteLength / size];
  const strides: number[] = [];
  let span = size;
  for (let axis = extents.length - 1; axis >= 0; span *= extents[axis--]) strides.unshift(span);
  if (span >= 2 ** 63) throw valueError("memoryview.cast(): product(shape) > SSIZE_MAX");
  if (span !== view.byteLength) throw typeError("memoryview: product(shape) * itemsize != buffer size");
  return new PyMemoryView(view.source, view.isReadOnly, format, size, view.offset, extents, strides);
}

function toList(view: PyMemoryView, axis: number, offset: number): Value {
  if (axis === view.extents.length) return readItem(view, offset);
  const items: Value[] = [];
  for (let i = 0; i < view.extents[axis]; i++) items.push(toList(view, axis + 1, offset + i * view.strides[axis]));
  return new PyList(items);
}

function toBytes(view: PyMemoryView, order: string | null): Value {
  view.memory();
  if (order !== null && order !== "C" && order !== "F" && order !== "A")
    throw valueError("order must be 'C', 'F' or 'A'");
  return newBytes(view.copyBytes(order ?? "C"));
}

/** The items in order, by the `struct` module if the format is not a native one. */
function flatItems(view: PyMemoryView): Resumable<Value[]> {
  const offsets = view.itemOffsets("C");
  if (findItemFormat(view.format) !== undefined) return offsets.map((offset) => readItem(view, offset));
  const format = view.format === "w" ? "I" : view.format;
  return mapEach(offsets, (offset) => {
    const data = newBytes(view.memory().slice(offset, offset + view.itemSize));
    const fields = wait(call(wait(importFrom("struct", "unpack")), [format, data])) as PyTuple;
    return fields.items.length === 1 ? fields.items[0] : fields;
  });
}

function haveEqualItems(a: PyMemoryView, b: PyMemoryView): Resumable<boolean> {
  if (a.extents.length !== b.extents.length || a.extents.some((extent, axis) => extent !== b.extents[axis]))
    return false;
  if (a.format === b.format && isByteFormat(a.format)) return compareUnits(a.copyBytes("C"), b.copyBytes("C")) === 0;
  const others = wait(flatItems(b));
  return every(wait(flatItems(a)), (item, i) => equals(item, others[i]));
}

function isEqual(view: PyMemoryView, other: Value): Resumable<boolean | undefined> {
  if (view.isReleased || (other instanceof PyMemoryView && other.isReleased)) return view === other;
  if (!isBuffer(other)) return undefined;
  const otherView = wait(viewOf(other));
  try {
    return wait(haveEqualItems(view, otherView));
  } finally {
    wait(otherView.release());
  }
}

function hashView(view: PyMemoryView): Resumable {
  if (view.hash !== null) return view.hash;
  view.memory();
  if (!view.isReadOnly) throw valueError("cannot hash writable memoryview object");
  if (!isByteFormat(view.format)) throw valueError("memoryview: hashing is restricted to formats 'B', 'b' or 'c'");
  wait(whilePinned(view, () => hash(view.source.owner)));
  return (view.hash = fullHash(hash32Bytes(view.copyBytes("C"))));
}

function indexOf(view: PyMemoryView, value: Value, start: number, stop: number): Resumable<number> {
  view.memory();
  if (view.extents.length === 0) throw typeError("invalid lookup on 0-dim memory");
  if (view.extents.length > 1) throw notImplementedError("multi-dimensional lookup is not implemented");
  const [length] = view.extents;
  for (let i = clampBound(start, length); i < clampBound(stop, length); i++)
    if (wait(sameOrEqual(wait(getViewItem(view, i)), value))) return i;
  throw valueError("memoryview.index(x): x not found");
}

function count(view: PyMemoryView, value: Value): Resumable<number> {
  const items = iterate(view);
  let found = 0;
  for (let item; (item = items.next()) !== undefined;) if (wait(sameOrEqual(item, value))) found++;
  return found;
}

function declareAttributes(t: TypeBuilder): void {
  const attributes: Record<string, (view: PyMemoryView) => Value> = {
    obj: (view) => view.source.owner,
    nbytes: (view) => view.byteLength,
    readonly: (view) => view.isReadOnly,
    itemsize: (view) => view.itemSize,
    format: (view) => view.format,
    ndim: (view) => view.extents.length,
    shape: (view) => newTuple(view.extents),
    strides: (view) => newTuple(view.strides),
    suboffsets: () => emptyTuple,
    c_contiguous: (view) => view.isContiguous("C"),
    f_contiguous: (view) => view.isContiguous("F"),
    contiguous: (view) => view.isContiguous("A"),
  };
  for (const [name, get] of Object.entries(attributes)) {
    t.property(name, (view: PyMemoryView) => {
      view.memory();
      return get(view);
    });
  }
}

declareMembers(memoryViewType, (t) => {
  t.doc("A view of another object's memory.");
  t.classMethod("__new__(cls, object)", (_: PyType, object: Value) => viewOf(object));
  t.classMethod("_from_flags(cls, object, flags: int32)", (_: PyType, object: Value, flags: number) =>
    viewOf(object, flags),
  );
  t.method(
    "__repr__(self, /)",
    (self: PyMemoryView) => `<${self.isReleased ? "released " : ""}memory at 0x${identity(self).toString(16)}>`,
  );
  t.method("__hash__(self, /)", hashView);
  t.comparisons((self: PyMemoryView, other, comparison) => {
    const same = comparison === Comparison.Eq || comparison === Comparison.Ne ? wait(isEqual(self, other)) : undefined;
    return same === undefined ? undefined : same === (comparison === Comparison.Eq);
  });
  t.method("__len__(self, /)", (self: PyMemoryView) => {
    self.memory();
    if (self.extents.length === 0) throw typeError("0-dim memory has no length");
    return self.extents[0];
  });
  t.method("__getitem__(self, key, /)", getViewItem);
  t.method("__setitem__(self, key, value, /)", setViewItem);
  t.method("__delitem__(self, key, /)", (self: PyMemoryView, key: Value) => setViewItem(self, key, undefined));
  t.method("__iter__(self, /)", iterate);
  t.method("__enter__(self, /)", (self: PyMemoryView) => {
    self.enter();
    return self;
  });
  t.method("__exit__(self, /, *exc_info)", (self: PyMemoryView) => self.release());
  t.method("release(self, /)", (self: PyMemoryView) => self.release(), "Lets go of the memory.");
  t.method("cast(self, /, format: text, shape=?)", cast, "A view of the same memory with another format or shape.");
  t.method(
    "tolist(self, /)",
    (self: PyMemoryView) => (self.memory(), toList(self, 0, self.offset)),
    "The items, in nested lists.",
  );
  t.method("tobytes(self, /, order: text | None = 'C')", toBytes, "A copy of the bytes.");
  t.method(
    "toreadonly(self, /)",
    (self: PyMemoryView) => Object.assign(self.clone(), { isReadOnly: true }),
    "A read-only view of the same items.",
  );
  t.method(
    "hex(self, /, sep=?, bytes_per_sep: size = 1)",
    (self: PyMemoryView, separator: Value | undefined, groupSize: number) =>
      hexText(self.copyBytes("C"), wait(whilePinned(self, () => hexSeparator(separator))), groupSize),
    "Two hexadecimal digits for each byte.\n\n>>> memoryview(b'abc').hex(':')\n'61:62:63'",
  );
  t.method(
    "index(self, value, start: bound = 0, stop: bound = sys.maxsize, /)",
    indexOf,
    "The position of the first item equal to the value.",
  );
  t.method("count(self, value, /)", count, "How many items equal the value.");
  t.generic();
  declareBuffer(t);
  declareAttributes(t);
});
