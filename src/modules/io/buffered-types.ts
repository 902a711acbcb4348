/** The Python face of the buffered streams. */
import { isError, memoryError, valueError, valueErrorType } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  PyObject,
  type PyType,
  typeName,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { checkAbility, lineOrStop } from "./base.ts";
import {
  type Buffered,
  BufferedRandom,
  bufferedRandomType,
  BufferedReader,
  bufferedReaderType,
  BufferedWriter,
  bufferedWriterType,
} from "./buffered.ts";
import { reprOnce } from "./file-io.ts";
import { bufferedIOBaseType, refusePickling, STREAM_TYPE, thenAlways, unsupported } from "./stream.ts";

type Ability = "seekable" | "readable" | "writable";

const LAST_WHENCE = 4;

export function attachBuffer<T extends Buffered>(self: T, raw: Value, size: number, ...needs: Ability[]): Resumable<T> {
  self.raw = undefined;
  self.isDetached = false;
  for (const ability of needs) wait(checkAbility(raw, ability));
  if (size <= 0) throw valueError("buffer size must be strictly positive");
  if (size > 2 ** 32) throw memoryError();
  self.attach(raw, size);
  return self;
}

/** An attribute for a repr to show, unless the stream has none or has been detached. */
export function shownAttribute(stream: Value, name: string): Resumable<Value | undefined> {
  try {
    return wait(findAttr(stream, name));
  } catch (error) {
    if (isError(error, valueErrorType)) return undefined;
    throw error;
  }
}

function closeRaw(self: Buffered): Resumable {
  try {
    return wait(callMethod(self.attached(), "close"));
  } finally {
    self.discard();
  }
}

function close(self: Buffered): Resumable {
  if (wait(self.isClosed())) return null;
  return thenAlways(
    () => callMethod(self, "flush"),
    () => self.exclusively(() => closeRaw(self)),
  );
}

function detach(self: Buffered): Resumable {
  const raw = self.attached();
  wait(callMethod(self, "flush"));
  self.discard();
  self.raw = undefined;
  self.isDetached = true;
  return raw;
}

function seek(self: Buffered, target: Value, whence: number): Resumable {
  const raw = self.attached();
  if (whence < 0 || whence > LAST_WHENCE) throw valueError(`whence value ${whence} unsupported`);
  wait(self.checkOpen("seek of"));
  if (!self.plainFile()?.isSeekable) wait(checkAbility(raw, "seekable"));
  return self.exclusively(() => self.seek(wait(toSize(target, valueErrorType)), whence));
}

function declareBuffered(t: TypeBuilder, create: () => Buffered, ...needs: Ability[]): void {
  const canWrite = needs.includes("writable");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(create(), cls));
  t.method("__init__(self, raw, buffer_size: size = 131072)", (self: Buffered, raw: Value, size: number) => {
    wait(attachBuffer(self, raw, size, ...needs));
  });
  t.method("close(self, /)", (self: Buffered) => close(self));
  t.method("detach(self, /)", (self: Buffered) => detach(self));
  t.method("seek(self, target, whence: int32 = 0, /)", seek);
  t.method("tell(self, /)", (self: Buffered) => self.tell());
  t.method("truncate(self, pos=None, /)", (self: Buffered, size: Value) => {
    wait(self.checkOpen("truncate of"));
    if (!canWrite) throw unsupported("truncate");
    return self.exclusively(() => self.truncate(size));
  });
  t.method("flush(self, /)", (self: Buffered) => {
    if (!canWrite) return callMethod(self.attached(), "flush");
    wait(self.checkOpen("flush of"));
    return self.exclusively(() => self.synchronize());
  });
  for (const name of new Set([...needs, "seekable", "fileno", "isatty"])) {
    t.method(`${name}(self, /)`, (self: Buffered) => callMethod(self.attached(), name));
  }
  t.method("_dealloc_warn(self, source, /)", (self: Buffered, source: Value) => {
    const warn = wait(findAttr(self.raw ?? null, "_dealloc_warn"));
    if (warn !== undefined) wait(call(warn, [source]));
  });
  t.method("__repr__(self, /) -> str", (self: Buffered) => {
    const name = wait(shownAttribute(self, "name"));
    return name === undefined
      ? `<${typeName(self)}>`
      : reprOnce(self, () => `<${typeName(self)} name=${wait(repr(name))}>`);
  });
  refusePickling(t);
  t.member("raw", (self: Buffered) => self.raw ?? null);
  for (const name of ["closed", "name", "mode"]) t.property(name, (self: Buffered) => getAttr(self.attached(), name));
  if (canWrite) t.method("write(self, buffer: buffer, /)", (self: Buffered, data: Uint8Array) => self.write(data));
  if (needs.includes("readable")) declareReading(t);
}

function declareReading(t: TypeBuilder): void {
  t.method("read(self, size: limit = -1, /)", (self: Buffered, size: number) => self.read(size));
  t.method("read1(self, size: size = -1, /)", (self: Buffered, size: number) => self.read1(size));
  t.method("readline(self, size: limit = -1, /)", (self: Buffered, limit: number) => self.readLine(limit));
  t.method("readinto(self, buffer: writable, /)", (self: Buffered, into: Uint8Array) => self.readInto(into, false));
  t.method("readinto1(self, buffer: writable, /)", (self: Buffered, into: Uint8Array) => self.readInto(into, true));
  t.method("peek(self, size: size = 0, /)", (self: Buffered) => {
    wait(self.checkOpen("peek of"));
    return self.exclusively(() => self.peek());
  });
  t.method("__next__(self, /)", (self: Buffered) => lineOrStop(wait(self.next())));
}

declareMembers(bufferedReaderType, (t) => {
  t.doc("A buffer over a readable raw stream.");
  declareBuffered(t, () => new BufferedReader(), "readable");
});

declareMembers(bufferedWriterType, (t) => {
  t.doc("A buffer over a writable raw stream.");
  declareBuffered(t, () => new BufferedWriter(), "writable");
});

declareMembers(bufferedRandomType, (t) => {
  t.doc("A buffer over a raw stream that can be read, written and seeked.");
  declareBuffered(t, () => new BufferedRandom(), "seekable", "readable", "writable");
});

class BufferedPair extends PyObject {
  reader: Buffered | undefined = undefined;
  writer: Buffered | undefined = undefined;

  half(side: "reader" | "writer"): Buffered {
    const half = this[side];
    if (half === undefined) throw valueError("I/O operation on uninitialized object");
    return half;
  }
}
export const bufferedPairType = defineType("_io.BufferedRWPair", BufferedPair, {
  ...STREAM_TYPE,
  base: bufferedIOBaseType,
});

declareMembers(bufferedPairType, (t) => {
  t.doc("A buffered reader and a buffered writer, as one stream.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new BufferedPair(), cls));
  t.method(
    "__init__(self, reader, writer, buffer_size: size = 131072, /)",
    (self: BufferedPair, reader: Value, writer: Value, size: number) => {
      wait(checkAbility(reader, "readable"));
      wait(checkAbility(writer, "writable"));
      self.reader = wait(attachBuffer(new BufferedReader(), reader, size));
      self.writer = wait(attachBuffer(new BufferedWriter(), writer, size));
    },
  );
  const forward = (side: "reader" | "writer", names: string): void => {
    for (const name of names.split(" ")) {
      t.method(`${name}(self, /, *args)`, (self: BufferedPair, args: Value[]) =>
        call(wait(getAttr(self.half(side), name)), args),
      );
    }
  };
  forward("reader", "read peek read1 readinto readinto1 readable");
  forward("writer", "write flush writable");
  t.method("close(self, /)", (self: BufferedPair) =>
    thenAlways(
      () => callMethod(self.half("writer"), "close"),
      () => callMethod(self.half("reader"), "close"),
    ),
  );
  t.method("isatty(self, /)", (self: BufferedPair) => {
    const answer = wait(callMethod(self.half("writer"), "isatty"));
    return answer === false ? callMethod(self.half("reader"), "isatty") : answer;
  });
  t.property("closed", (self: BufferedPair) => getAttr(self.half("writer"), "closed"));
});
