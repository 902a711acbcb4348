/** `StringIO`: a text stream in memory. */
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { type Str, strLength, strValue, textValue } from "../../objects/model/text.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { repeatStr } from "../../objects/str/concatenate.ts";
import { lineOrStop } from "./base.ts";
import { positionValue } from "./bytes-io.ts";
import { isNewline, lineEnd, type Newline, NewlineFilter, translateOutput } from "./newlines.ts";
import { ioError, NativeStream, restoreAttributes, STREAM_TYPE, textIOBaseType, toLimit } from "./stream.ts";
import { TextBuffer } from "./text-buffer.ts";

export class StringIO extends NativeStream {
  content = new TextBuffer();
  position = 0;
  newline: Newline = "\n";
  filter: NewlineFilter | null = null;
  state: "new" | "open" | "closed" = "new";

  isClosed(): boolean {
    if (this.state === "new") throw valueError("I/O operation on uninitialized object");
    return this.state === "closed";
  }

  checkOpen(): void {
    if (this.isClosed()) throw valueError("I/O operation on closed file");
  }

  text(): Str {
    this.checkOpen();
    return this.content.text();
  }

  replace(text: Str): void {
    this.content = new TextBuffer(text);
  }

  read(limit: number): Str {
    this.checkOpen();
    const rest = this.content.length - this.position;
    if (rest <= 0) return "";
    return this.content.slice(this.position, (this.position += limit < 0 ? rest : Math.min(limit, rest)));
  }

  readLine(limit: number): Str {
    this.checkOpen();
    const whole = limit < 0 ? this.content.unpaged() : undefined;
    if (whole === undefined) return this.read(this.lineLength(limit));
    const end = lineEnd(whole, this.position, this.newline);
    return this.read(end < 0 ? -1 : end - this.position);
  }

  write(given: Str): number {
    this.checkOpen();
    if (given === "") return 0;
    const piece = translateOutput(this.filter?.filter(given, true) ?? given, this.newline);
    if (this.position >= 2 ** 63) throw overflowError("new position too large");
    const { content } = this;
    if (this.position > content.length) content.write(content.length, repeatStr("\0", this.position - content.length));
    content.write(this.position, piece);
    this.position += strLength(piece);
    return strLength(given);
  }

  /** Looks through ever larger windows, so that a line costs only its own length. */
  private lineLength(limit: number): number {
    const rest = Math.max(0, this.content.length - this.position);
    const most = limit < 0 ? rest : Math.min(limit, rest);
    for (let size = Math.min(128, most); size > 0; size = Math.min(4 * size, most)) {
      const end = lineEnd(this.content.slice(this.position, this.position + size), 0, this.newline);
      // An ending at the window's edge may be the first half of "\r\n".
      if (end >= 0 && end < size) return end;
      if (size === most) break;
    }
    return most;
  }

  next(): Resumable<Value | undefined> {
    if (this.shape.type !== stringIOType) return (this.checkOpen(), nextTextLine(this));
    return this.readLine(-1) || undefined;
  }
}
export const stringIOType = defineType("_io.StringIO", StringIO, { ...STREAM_TYPE, base: textIOBaseType });

/** The next line by way of a subclass's `readline`, or undefined at the end. */
export function nextTextLine(stream: Value): Resumable<Value | undefined> {
  const line = wait(callMethod(stream, "readline"));
  const text = strValue(line);
  if (text === undefined) throw ioError(`readline() should have returned a str object, not '${typeName(line)}'`);
  return text === "" ? undefined : line;
}

function initialize(self: StringIO, initial: Value, newlineArgument: Value): Resumable<void> {
  const newline = newlineArgument === null ? null : textValue(newlineArgument);
  if (newline === undefined) throw typeError(`newline must be str or None, not ${typeName(newlineArgument)}`);
  if (!isNewline(newline)) throw valueError(`illegal newline value: ${wait(repr(newlineArgument))}`);
  const text = initial === null ? "" : strValue(initial);
  if (text === undefined) throw typeError(`initial_value must be str or None, not ${typeName(initial)}`);
  self.newline = newline;
  self.filter = newline ? null : new NewlineFilter(newline === null);
  self.state = "open";
  self.replace("");
  self.position = 0;
  self.write(text);
  self.position = 0;
}

function seek(self: StringIO, position: number, whence: number): Value {
  self.checkOpen();
  if (whence < 0 || whence > 2) throw valueError(`Invalid whence (${whence}, should be 0, 1 or 2)`);
  if (position < 0 && whence === 0) throw valueError(`Negative seek position ${position}`);
  if (whence !== 0 && position !== 0) throw ioError("Can't do nonzero cur-relative seeks");
  if (whence !== 1) self.position = whence === 0 ? position : self.content.length;
  return positionValue(self.position);
}

function setState(self: StringIO, state: Value): Resumable<void> {
  if (self.state === "closed") self.checkOpen();
  if (!(state instanceof PyTuple) || state.items.length < 4) {
    throw typeError(`${typeName(self)}.__setstate__ argument should be 4-tuple, got ${typeName(state)}`);
  }
  const [text, newline, position, attributes] = state.items;
  wait(initialize(self, text, newline));
  // Its endings were translated when it was first written.
  self.replace(strValue(text) ?? "");
  if (intValue(position) === undefined)
    throw typeError(`third item of state must be an integer, got ${typeName(position)}`);
  if (wait(toSize(position)) < 0) throw valueError("position value cannot be negative");
  self.position = wait(toSize(position));
  restoreAttributes(self, attributes, "fourth");
}

declareMembers(stringIOType, (t) => {
  t.doc("A text stream in memory.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new StringIO(), cls));
  t.method(String.raw`__init__(self, initial_value='', newline='\n')`, initialize);
  for (const name of ["readable", "writable", "seekable"]) {
    t.method(`${name}(self, /)`, (self: StringIO) => (self.checkOpen(), true));
  }
  t.method("close(self, /)", (self: StringIO) => {
    self.state = "closed";
    self.replace("");
  });
  t.method("getvalue(self, /)", (self: StringIO) => self.text());
  t.method("read(self, size: limit = -1, /)", (self: StringIO, limit: number) => self.read(limit));
  t.method("readline(self, size: limit = -1, /)", (self: StringIO, limit: number) => self.readLine(limit));
  t.method("write(self, s, /)", (self: StringIO, value: Value) => {
    const text = strValue(value);
    if (text === undefined) throw typeError(`string argument expected, got '${typeName(value)}'`);
    return self.write(text);
  });
  t.method("tell(self, /)", (self: StringIO) => (self.checkOpen(), positionValue(self.position)));
  t.method("seek(self, pos: size, whence: int32 = 0, /)", seek);
  t.method("truncate(self, pos=None, /)", (self: StringIO, size: Value) => {
    const length = size === null ? self.position : wait(toLimit(size));
    self.checkOpen();
    if (length < 0) throw valueError(`negative pos value ${length}`);
    self.content.truncate(length);
    return positionValue(length);
  });
  t.method("__next__(self, /)", (self: StringIO) => lineOrStop(wait(self.next())));
  t.method("__getstate__(self, /)", (self: StringIO) =>
    newTuple([self.text(), self.newline, positionValue(self.position), self.dict?.copy() ?? null]),
  );
  t.method("__setstate__(self, state, /)", setState);
  t.property("closed", (self: StringIO) => self.isClosed());
  t.property("newlines", (self: StringIO) => (self.checkOpen(), self.filter?.newlines ?? null));
  t.property("line_buffering", (self: StringIO) => (self.checkOpen(), false));
});
