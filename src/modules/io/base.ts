/** The abstract streams, whose methods are written in terms of the few that a subclass supplies. */
import { bytesOf, writableBytesOf } from "../../objects/buffer/buffer.ts";
import { PyByteArray } from "../../objects/bytes/bytearray.ts";
import {
  newError,
  notImplementedErrorType,
  stopIteration,
  toPythonError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { declareMembers, type PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyBytes, PyList } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { findAttr, instanceDict, ownAttribute, setOwnAttribute } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { length } from "../../objects/protocol/items.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import {
  bufferedIOBaseType,
  callUntilDone,
  closedFile,
  DEFAULT_BUFFER_SIZE,
  ioBaseType,
  ioError,
  joinBytes,
  NativeStream,
  rawIOBaseType,
  textIOBaseType,
  thenAlways,
  unsupported,
} from "./stream.ts";

const CLOSED_MARK = "__IOBase_closed";

function isMarkedClosed(stream: Value): boolean {
  return ownAttribute(stream, CLOSED_MARK) !== undefined;
}

function checkOpen(stream: Value): Resumable<void> {
  const isExact = stream instanceof NativeStream && !stream.shape.type.isHeap;
  if (isExact ? wait(stream.isClosed()) : wait(isTrue(wait(findAttr(stream, "closed")) ?? false))) throw closedFile();
}

export function checkAbility(stream: Value, ability: "readable" | "writable" | "seekable"): Resumable<true> {
  if (wait(callMethod(stream, ability)) !== true) throw unsupported(`File or stream is not ${ability}.`);
  return true;
}

/** `IOBase.close`. */
export function flushAndMarkClosed(stream: PyObject): Resumable {
  if (isMarkedClosed(stream)) return null;
  return thenAlways(
    () => callMethod(stream, "flush"),
    () => (setOwnAttribute(stream, CLOSED_MARK, true), null),
  );
}

/** The next line by way of `readline`, or undefined at the end. */
export function nextLine(stream: Value): Resumable<Value | undefined> {
  const line = wait(callMethod(stream, "readline"));
  return wait(length(line)) === 0 ? undefined : line;
}

export function lineOrStop(line: Value | undefined): Value {
  if (line === undefined) throw stopIteration();
  return line;
}

function readLine(stream: Value, limit: number): Resumable {
  const canPeek = wait(findAttr(stream, "peek")) !== undefined;
  const parts: Uint8Array[] = [];
  for (let total = 0; limit < 0 || total < limit;) {
    let wanted = 1;
    if (canPeek) {
      const ahead = wait(callUntilDone(stream, "peek", [1]));
      if (!(ahead instanceof PyBytes)) {
        throw ioError(`peek() should have returned a bytes object, not '${typeName(ahead)}'`);
      }
      wanted = ahead.data.indexOf(10) + 1 || ahead.data.length || 1;
      if (limit >= 0) wanted = Math.min(wanted, limit - total);
    }
    const part = wait(callUntilDone(stream, "read", [wanted]));
    if (!(part instanceof PyBytes))
      throw ioError(`read() should have returned a bytes object, not '${typeName(part)}'`);
    parts.push(part.data);
    total += part.data.length;
    if (part.data.length === 0 || part.data.at(-1) === 10) break;
  }
  return new PyBytes(joinBytes(parts));
}

function readLines(stream: Value, hint: number): Resumable {
  const lines: Value[] = [];
  let total = 0;
  const iterator = wait(iterate(stream));
  for (let line; (line = wait(iterator.next())) !== undefined;) {
    lines.push(line);
    if (hint > 0 && (total += wait(length(line))) > hint) break;
  }
  return new PyList(lines);
}

function writeLines(stream: Value, lines: Value): Resumable {
  wait(checkOpen(stream));
  const iterator = wait(iterate(lines));
  for (let line: Value | undefined; (line = wait(iterator.next())) !== undefined;)
    wait(callUntilDone(stream, "write", [line]));
  return null;
}

function finalize(stream: Value): Resumable<void> {
  try {
    if (wait(isTrue(wait(findAttr(stream, "closed")) ?? true))) return;
  } catch (thrown) {
    return void toPythonError(thrown);
  }
  try {
    wait(callMethod(stream, "close"));
  } catch (thrown) {
    wait(
      current.interpreter.reportUnraisable(
        toPythonError(thrown),
        `Exception ignored while finalizing file ${wait(repr(stream))}`,
      ),
    );
  }
}

function declareUnsupported(t: TypeBuilder, ...signatures: string[]): void {
  for (const signature of signatures) {
    t.method(signature, () => {
      throw unsupported(signature.slice(0, signature.indexOf("(")));
    });
  }
}

declareMembers(ioBaseType, (t) => {
  t.doc("The base of all streams.");
  declareUnsupported(t, "seek(self, offset, whence=0, /)", "truncate(self, size=None, /)", "fileno(self, /)");
  t.method("tell(self, /)", (self: Value) => callMethod(self, "seek", [0, 1]));
  t.method("flush(self, /)", (self: Value) => {
    if (isMarkedClosed(self)) throw closedFile();
  });
  t.method("close(self, /)", flushAndMarkClosed);
  t.property("closed", isMarkedClosed);
  t.property("__dict__", instanceDict);
  for (const ability of ["readable", "writable", "seekable"] as const) {
    t.method(`${ability}(self, /)`, () => false);
    t.method(`_check${ability[0].toUpperCase()}${ability.slice(1)}(self, /)`, (self: Value) =>
      checkAbility(self, ability),
    );
  }
  t.method("_checkClosed(self, /)", checkOpen);
  t.method("isatty(self, /)", (self: Value) => (wait(checkOpen(self)), false));
  t.method("__enter__(self, /)", (self: Value) => (wait(checkOpen(self)), self));
  t.method("__exit__(self, /, *args)", (self: Value) => callMethod(self, "close"));
  t.method("__iter__(self, /)", (self: Value) => (wait(checkOpen(self)), self));
  t.method("__next__(self, /)", (self: Value) => lineOrStop(wait(nextLine(self))));
  t.method("__del__(self, /)", finalize);
  t.method("readline(self, size: limit = -1, /)", (self: Value, limit: number) => readLine(self, limit));
  t.method("readlines(self, hint: limit = -1, /)", readLines);
  t.method("writelines(self, lines, /)", (self: Value, lines: Value) => writeLines(self, lines));
});

function readRaw(stream: Value, size: number): Resumable {
  if (size < 0) return callMethod(stream, "readall");
  const room = new PyByteArray(new Uint8Array(size));
  const result = wait(callMethod(stream, "readinto", [room]));
  if (result === null) return null;
  const count = wait(toSize(result));
  const data = wait(bytesOf(room))!;
  if (count < 0 || count > data.length)
    throw valueError(`readinto returned ${count} outside buffer size ${data.length}`);
  return new PyBytes(data.slice(0, count));
}

/** Calls `read` until it gives nothing. None if it had no data ready at all. */
export function readToEnd(stream: Value, parts: Uint8Array[], ...args: Value[]): Resumable {
  for (;;) {
    const part = wait(callUntilDone(stream, "read", args));
    if (part === null && parts.length === 0) return null;
    if (part !== null && !(part instanceof PyBytes)) throw typeError("read() should return bytes");
    if (part === null || part.data.length === 0) return new PyBytes(joinBytes(parts));
    parts.push(part.data);
  }
}

declareMembers(rawIOBaseType, (t) => {
  t.doc("The base of unbuffered binary streams.");
  t.method("read(self, size: size = -1, /)", readRaw);
  t.method("readall(self, /)", (self: Value) => readToEnd(self, [], DEFAULT_BUFFER_SIZE));
  for (const name of ["readinto", "write"]) {
    t.method(`${name}(self, /, *args)`, () => {
      throw newError(notImplementedErrorType);
    });
  }
});

function readIntoBy(method: string, stream: Value, buffer: Value, label: string): Resumable {
  const room = wait(writableBytesOf(buffer));
  if (room === undefined) throw wrongArgument(label, "read-write bytes-like object", buffer);
  const result = wait(callMethod(stream, method, [room.length]));
  if (!(result instanceof PyBytes)) throw typeError("read() should return bytes");
  const count = result.data.length;
  if (count > room.length) {
    throw valueError(`read() returned too much data: ${room.length} bytes requested, ${count} returned`);
  }
  room.set(result.data);
  return count;
}

declareMembers(bufferedIOBaseType, (t) => {
  t.doc("The base of buffered binary streams.");
  declareUnsupported(t, "detach(self, /)", "read(self, size=-1, /)", "read1(self, size=-1, /)", "write(self, b, /)");
  for (const suffix of ["", "1"]) {
    t.method(`readinto${suffix}(self, buffer, /)`, (self: Value, buffer: Value) =>
      readIntoBy(`read${suffix}`, self, buffer, `readinto${suffix}() argument`),
    );
  }
});

declareMembers(textIOBaseType, (t) => {
  t.doc("The base of text streams.");
  declareUnsupported(t, "detach(self, /)", "read(self, size=-1, /)", "readline(self, size=-1, /)");
  declareUnsupported(t, "write(self, s: str, /)");
  for (const name of ["encoding", "newlines", "errors"]) t.property(name, () => null);
});
