/** `mmap`: a file, or fresh memory, as a mutable sequence of bytes. */
import { S_IFMT, S_IFREG } from "../host/file-constants.ts";
import type { Mappings } from "../host/posix.ts";
import { declareBuffer, PyExporter, requireBytes } from "../objects/buffer/buffer.ts";
import { allocateBytes, MAX_BYTES_LENGTH, newBytes } from "../objects/bytes/builder.ts";
import * as errors from "../objects/model/errors.ts";
import { indexError, overflowError, typeError, valueError } from "../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value, withType } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { PyBytes, PyIterator, PySlice } from "../objects/model/values.ts";
import type { ModuleBuilder, TypeBuilder } from "../objects/native/declare.ts";
import { callMethod } from "../objects/protocol/call.ts";
import { hasIndex, toIndex, toSize } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { clampBound, sliceIndices } from "../objects/slice/indices.ts";
import { despiteDropped, disownDescriptor, ownDescriptor } from "./io/open-files.ts";
import { hostCall, osError } from "./posix/errors.ts";
import { files } from "./posix/paths.ts";
import { statusOf } from "./posix/status.ts";

const ACCESS = { ACCESS_DEFAULT: 0, ACCESS_READ: 1, ACCESS_WRITE: 2, ACCESS_COPY: 3 };
const { ACCESS_DEFAULT, ACCESS_READ, ACCESS_COPY } = ACCESS;
const [PROT_READ, PROT_WRITE] = [1, 2];
const [MAP_SHARED, MAP_PRIVATE, MAP_FIXED, MAP_ANONYMOUS] = [1, 2, 0x10, 0x20];
const ANONYMOUS = -1;

function mappings(): Mappings {
  const { posix } = current.interpreter.host;
  if (posix === undefined) throw osError("ENODEV");
  return posix.mappings;
}

class MemoryMap extends PyExporter {
  /** Null once it is closed. */
  data: Uint8Array | null = null;
  position = 0;
  /** Its own duplicate of the file's descriptor, if it keeps one. */
  fd: number | undefined = undefined;

  constructor(
    readonly access: number,
    readonly offset: number,
    private readonly flags: number,
    readonly isAnonymous: boolean,
  ) {
    super();
  }

  override get isReadOnly(): boolean {
    return this.access === ACCESS_READ;
  }

  bytes(): Uint8Array {
    if (this.data === null) throw valueError("mmap closed or invalid");
    return this.data;
  }

  writable(): Uint8Array {
    const data = this.bytes();
    if (this.isReadOnly) throw typeError("mmap can't modify a readonly memory map.");
    return data;
  }

  map(fd: number, size: number): void {
    if (size > MAX_BYTES_LENGTH) throw overflowError("a memory map must be smaller than 2 GiB");
    if (size === 0) throw osError("EINVAL");
    const protection = this.isReadOnly ? PROT_READ : PROT_READ | PROT_WRITE;
    // No other process shares this one's memory, so an anonymous map is just an array.
    this.data = this.isAnonymous
      ? allocateBytes(size)
      : hostCall(() => mappings().map(fd, this.offset, size, protection, this.flags & ~MAP_FIXED));
  }

  read(count: number): PyBytes {
    const data = this.bytes().slice(this.position, this.position + count);
    this.position += data.length;
    return newBytes(data);
  }

  write(data: ArrayLike<number>, complaint: string): number {
    if (this.position + data.length > this.writable().length) throw valueError(complaint);
    this.writable().set(data, this.position);
    this.position += data.length;
    return data.length;
  }

  close(): void {
    const { fd } = this;
    this.beforeResize("cannot close exported pointers exist");
    this.data = null;
    this.fd = undefined;
    if (fd === undefined) return;
    disownDescriptor(fd);
    hostCall(() => files().close(fd));
  }
}
const mmapType = defineType("mmap.mmap", MemoryMap, { subclassable: true, hasWeakref: true });

class MemoryMapIterator extends PyIterator {
  private index = 0;

  constructor(private readonly map: MemoryMap) {
    super();
  }

  next(): Value | undefined {
    const data = this.map.bytes();
    return this.index < data.length ? new PyBytes(data.slice(this.index, ++this.index)) : undefined;
  }
}
declareMembers(defineType("mmap.mmap_iterator", MemoryMapIterator), (t) => t.iterator());

function sizeToMap(fd: number, length: number, offset: number): number {
  const { mode, size } = statusOf(fd, true);
  if ((mode & S_IFMT) !== S_IFREG) return length;
  if (length === 0 && size === 0) throw valueError("cannot mmap an empty file");
  if (length === 0 && offset >= size) throw valueError("mmap offset is greater than file size");
  if (offset + length > size) throw valueError("mmap length is greater than file size");
  return length || size - offset;
}

function create(
  cls: PyType,
  fd: number,
  length: number,
  flags: number,
  protection: number,
  access: number,
  offset: number,
  tracks: boolean,
): Resumable<MemoryMap> {
  if (length < 0) throw overflowError("memory mapped length must be positive");
  if (offset < 0) throw overflowError("memory mapped offset must be positive");
  if (access !== ACCESS_DEFAULT && (flags !== MAP_SHARED || protection !== (PROT_READ | PROT_WRITE))) {
    throw valueError("mmap can't specify both access and flags, prot.");
  }
  if (access < ACCESS_DEFAULT || access > ACCESS_COPY) throw valueError("mmap invalid access parameter.");
  const allowed = protection & PROT_WRITE ? access : ACCESS_READ;
  const map = withType(
    new MemoryMap(allowed, offset, access === ACCESS_COPY ? MAP_PRIVATE : flags, fd === ANONYMOUS),
    cls,
  );
  map.map(fd, map.isAnonymous ? length : sizeToMap(fd, length, offset));
  if (tracks && !map.isAnonymous)
    ownDescriptor(map, (map.fd = wait(despiteDropped(() => hostCall(() => files().duplicate(fd))))));
  return map;
}

function resize(self: MemoryMap, size: number): void {
  const [old, { fd = ANONYMOUS }] = [self.bytes(), self];
  if (self.isReadOnly || self.access === ACCESS_COPY)
    throw typeError("mmap can't resize a readonly or copy-on-write memory map.");
  if (fd === ANONYMOUS && !self.isAnonymous) throw valueError("mmap can't resize with trackfd=False.");
  if (size < 0 || size > MAX_BYTES_LENGTH) throw valueError("new size out of range");
  self.beforeResize("mmap can't resize with extant buffers exported.");
  if (!self.isAnonymous && size > 0) hostCall(() => files().truncate(fd, self.offset + size));
  self.map(fd, size);
  if (self.isAnonymous) self.bytes().set(old.subarray(0, size));
}

function checkedIndex(self: MemoryMap, key: Value, complaint: string): Resumable<number> {
  if (!hasIndex(key)) throw typeError(complaint);
  const index = wait(toSize(key, errors.indexErrorType));
  const { length } = self.bytes();
  if (index < -length || index >= length) throw indexError("mmap index out of range");
  return index < 0 ? index + length : index;
}

function declareItems(t: TypeBuilder): void {
  t.method("__len__(self, /)", (self: MemoryMap) => self.bytes().length);
  t.method("__iter__(self, /)", (self: MemoryMap) => new MemoryMapIterator(self));
  t.method("__getitem__(self, key, /)", (self: MemoryMap, key: Value) => {
    if (!(key instanceof PySlice)) {
      const index = wait(checkedIndex(self, key, "mmap indices must be integers"));
      return self.bytes()[index];
    }
    const { start, step, count } = wait(sliceIndices(key, self.bytes().length));
    const data = self.bytes();
    return newBytes(
      step === 1 ? data.slice(start, start + count) : new Uint8Array(count).map((_, i) => data[start + i * step]),
    );
  });
  t.method("__setitem__(self, key, value, /)", (self: MemoryMap, key: Value, value: Value) => {
    const { length } = self.writable();
    if (key instanceof PySlice) {
      const source = wait(requireBytes(value)).slice();
      const { start, step, count } = wait(sliceIndices(key, length));
      if (count !== source.length) throw indexError("mmap slice assignment is wrong size");
      const data = self.writable();
      return step === 1 ? data.set(source, start) : source.forEach((byte, i) => (data[start + i * step] = byte));
    }
    const index = wait(checkedIndex(self, key, "mmap indices must be integer"));
    if (!hasIndex(value)) throw typeError("mmap item value must be an int");
    const byte = wait(toIndex(value));
    if (byte < 0 || byte > 255) throw valueError("mmap item value must be in range(0, 256)");
    self.writable()[index] = byte as number;
  });
  t.method("__delitem__(self, key, /)", (_: MemoryMap, key: Value) => {
    throw typeError(`mmap object doesn't support ${key instanceof PySlice ? "slice" : "item"} deletion`);
  });
  for (const name of ["find", "rfind"]) {
    t.method(
      `${name}(self, view: buffer, start: size | None = None, end: size | None = None, /)`,
      (self: MemoryMap, needle: Uint8Array, start: number | null, end: number | null) => {
        const data = self.bytes();
        const bounds = [clampBound(start ?? self.position, data.length), end];
        // The bytes objects that borrow these arrays never leave this call.
        return callMethod(new PyBytes(data), name, [new PyBytes(needle), ...bounds]);
      },
    );
  }
  t.method(
    "move(self, dest: size, src: size, count: size, /)",
    (self: MemoryMap, to: number, from: number, count: number) => {
      if (Math.min(to, from, count) < 0 || Math.max(to, from) + count > self.writable().length) {
        throw valueError("source, destination, or count out of range");
      }
      self.writable().copyWithin(to, from, from + count);
    },
  );
}

function declareFileMethods(t: TypeBuilder): void {
  t.method("read(self, n: size | None = None, /)", (self: MemoryMap, count: number | null) =>
    self.read(count === null || count < 0 ? Infinity : count),
  );
  t.method("readline(self, /)", (self: MemoryMap) =>
    self.read((self.bytes().indexOf(10, self.position) + 1 || Infinity) - self.position),
  );
  t.method("read_byte(self, /)", (self: MemoryMap) => {
    if (self.position >= self.bytes().length) throw valueError("read byte out of range");
    return self.bytes()[self.position++];
  });
  t.method("write(self, bytes: buffer, /)", (self: MemoryMap, data: Uint8Array) =>
    self.write(data, "data out of range"),
  );
  t.method("write_byte(self, byte: int32, /)", (self: MemoryMap, byte: number) => {
    if (byte < 0 || byte > 255)
      throw overflowError(`unsigned byte integer is ${byte < 0 ? "less than minimum" : "greater than maximum"}`);
    self.write([byte], "write byte out of range");
  });
  t.method("seek(self, pos: size, whence: int32 = 0, /)", (self: MemoryMap, distance: number, whence: number) => {
    const { length } = self.bytes();
    if (whence < 0 || whence > 2) throw valueError("unknown seek type");
    const target = distance + [0, self.position, length][whence];
    if (target < 0 || target > length) throw valueError("seek out of range");
    return (self.position = target);
  });
  t.method("seekable(self, /)", () => true);
  t.method("tell(self, /)", (self: MemoryMap) => (self.bytes(), self.position));
  t.method("size(self, /)", (self: MemoryMap) => {
    const { length } = self.bytes();
    if (self.fd === undefined && !self.isAnonymous) throw valueError("can't get size with trackfd=False");
    return self.fd === undefined ? length : statusOf(self.fd, true).size;
  });
  t.method("resize(self, newsize: size, /)", resize);
  t.method(
    "flush(self, offset: size = 0, size: size = -1, /, *, flags: int32 = 0)",
    (self: MemoryMap, offset: number, size: number, flags: number) => {
      const data = self.bytes();
      const end = size === -1 ? data.length : offset + size;
      if (offset < 0 || end < offset || end > data.length) throw valueError("flush values out of range");
      if (self.isAnonymous || self.isReadOnly || self.access === ACCESS_COPY || end === offset) return;
      hostCall(() => mappings().sync(data.subarray(offset, end), flags || 4));
    },
  );
  t.method(
    "madvise(self, option: int32, start: size = 0, length: size | None = None, /)",
    (self: MemoryMap, advice: number, start: number, length: number | null) => {
      const data = self.bytes();
      if (start < 0 || start >= data.length) throw valueError("madvise start out of bounds");
      if (length !== null && length < 0) throw valueError("madvise length invalid");
      const part = data.subarray(start, start + (length ?? data.length));
      if (!self.isAnonymous && part.length > 0) hostCall(() => mappings().advise(part, advice));
    },
  );
}

declareMembers(mmapType, (t) => {
  t.classMethod(
    "__new__(cls, fileno: int32, length: size, flags: int32 = 1, prot: int32 = 3, access: int32 = 0, offset: size = 0, *, trackfd: bool = True)",
    create,
  );
  declareBuffer(t);
  declareItems(t);
  declareFileMethods(t);
  t.method("close(self, /)", (self: MemoryMap) => self.close());
  t.method("__enter__(self, /)", (self: MemoryMap) => (self.bytes(), self));
  t.method("__exit__(self, exc_type, exc_value, traceback, /)", (self: MemoryMap) => self.close());
  t.property("closed", (self: MemoryMap) => self.data === null);
  t.method("__repr__(self, /) -> str", (self: MemoryMap) => {
    if (self.data === null) return `<${typeName(self)} closed=True>`;
    const place = `length=${self.data.length}, pos=${self.position}, offset=${self.offset}`;
    return `<${typeName(self)} closed=False, access=${Object.keys(ACCESS)[self.access]}, ${place}>`;
  });
});

export default function fill(m: ModuleBuilder): void {
  m.types(mmapType);
  m.values({ error: errors.osErrorType, ...ACCESS, PAGESIZE: 4096, ALLOCATIONGRANULARITY: 4096 });
  m.values({ PROT_READ, PROT_WRITE, PROT_EXEC: 4, MAP_SHARED, MAP_PRIVATE, MAP_ANONYMOUS, MAP_ANON: MAP_ANONYMOUS });
  m.values({ MAP_POPULATE: 0x8000, MS_ASYNC: 1, MS_INVALIDATE: 2, MS_SYNC: 4 });
  ["NORMAL", "RANDOM", "SEQUENTIAL", "WILLNEED", "DONTNEED"].forEach((name, i) => m.value(`MADV_${name}`, i));
}
