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
import { call, invoke } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { andThen, runTask, type Task } from "../../objects/protocol/suspension.ts";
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
import {
  bufferedIOBaseType,
  invokeMethod,
  refusePickling,
  send,
  STREAM_TYPE,
  thenAlways,
  unsupported,
} from "./stream.ts";

type Ability = "seekable" | "readable" | "writable";

const LAST_WHENCE = 4;

export function attachBuffer<T extends Buffered>(self: T, raw: Value, size: number, ...needs: Ability[]): T {
  self.raw = undefined;
  self.isDetached = false;
  for (const ability of needs) checkAbility(raw, ability);
  if (size <= 0) throw valueError("buffer size must be strictly positive");
  if (size > 2 ** 32) throw memoryError();
  self.attach(raw, size);
  return self;
}

/** An attribute for a repr to show, unless the stream has none or has been detached. */
export function shownAttribute(stream: Value, name: string): Value | undefined {
  try {
    return findAttr(stream, name);
  } catch (error) {
    if (isError(error, valueErrorType)) return undefined;
    throw error;
  }
}

function* closeRaw(self: Buffered): Task {
  try {
    return yield send(self.attached(), "close");
  } finally {
    self.discard();
  }
}

function* close(self: Buffered): Task {
  if (self.isClosed()) return null;
  return yield* thenAlways(send(self, "flush"), () => runTask(self.exclusively(closeRaw(self))));
}

function* detach(self: Buffered): Task {
  const raw = self.attached();
  yield send(self, "flush");
  self.discard();
  self.raw = undefined;
  self.isDetached = true;
  return raw;
}

function seek(self: Buffered, target: Value, whence: number): Value {
  const raw = self.attached();
  if (whence < 0 || whence > LAST_WHENCE) throw valueError(`whence value ${whence} unsupported`);
  self.checkOpen("seek of");
  if (!self.plainFile()?.isSeekable) checkAbility(raw, "seekable");
  return runTask(self.exclusively(self.seek(toSize(target, valueErrorType), whence)));
}

function declareBuffered(t: TypeBuilder, create: () => Buffered, ...needs: Ability[]): void {
  const canWrite = needs.includes("writable");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(create(), cls));
  t.method("__init__(self, raw, buffer_size: size = 131072)", (self: Buffered, raw: Value, size: number) => {
    attachBuffer(self, raw, size, ...needs);
  });
  t.method("close(self, /)", (self: Buffered) => runTask(close(self)));
  t.method("detach(self, /)", (self: Buffered) => runTask(detach(self)));
  t.method("seek(self, target, whence: int32 = 0, /)", seek);
  t.method("tell(self, /)", (self: Buffered) => runTask(self.tell()));
  t.method("truncate(self, pos=None, /)", (self: Buffered, size: Value) => {
    self.checkOpen("truncate of");
    if (!canWrite) throw unsupported("truncate");
    return runTask(self.exclusively(self.truncate(size)));
  });
  t.method("flush(self, /)", (self: Buffered) => {
    if (!canWrite) return invokeMethod(self.attached(), "flush");
    self.checkOpen("flush of");
    return runTask(self.exclusively(self.synchronize()));
  });
  for (const name of new Set([...needs, "seekable", "fileno", "isatty"])) {
    t.method(`${name}(self, /)`, (self: Buffered) => invokeMethod(self.attached(), name));
  }
  t.method("_dealloc_warn(self, source, /)", (self: Buffered, source: Value) => {
    const warn = findAttr(self.raw ?? null, "_dealloc_warn");
    if (warn !== undefined) call(warn, [source]);
  });
  t.method("__repr__(self, /) -> str", (self: Buffered) => {
    const name = shownAttribute(self, "name");
    return name === undefined ? `<${typeName(self)}>` : reprOnce(self, () => `<${typeName(self)} name=${repr(name)}>`);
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
    self.checkOpen("peek of");
    return runTask(self.exclusively(self.peek()));
  });
  t.method("__next__(self, /)", (self: Buffered) => andThen(() => self.advance(), lineOrStop));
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
      checkAbility(reader, "readable");
      checkAbility(writer, "writable");
      self.reader = attachBuffer(new BufferedReader(), reader, size);
      self.writer = attachBuffer(new BufferedWriter(), writer, size);
    },
  );
  const forward = (side: "reader" | "writer", names: string): void => {
    for (const name of names.split(" ")) {
      t.method(`${name}(self, /, *args)`, (self: BufferedPair, args: Value[]) =>
        invoke(getAttr(self.half(side), name), args),
      );
    }
  };
  forward("reader", "read peek read1 readinto readinto1 readable");
  forward("writer", "write flush writable");
  t.method("close(self, /)", (self: BufferedPair) =>
    runTask(thenAlways(send(self.half("writer"), "close"), send(self.half("reader"), "close"))),
  );
  t.method("isatty(self, /)", (self: BufferedPair) =>
    andThen(send(self.half("writer"), "isatty"), (answer) =>
      answer === false ? invokeMethod(self.half("reader"), "isatty") : answer,
    ),
  );
  t.property("closed", (self: BufferedPair) => getAttr(self.half("writer"), "closed"));
});
