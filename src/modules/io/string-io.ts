/** `StringIO`: a text stream in memory. */
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { type Str, strLength, strValue, textValue } from "../../objects/model/text.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import { repr } from "../../objects/protocol/display.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { andThen } from "../../objects/protocol/suspension.ts";
import { concatenatePair, repeatStr } from "../../objects/str/concatenate.ts";
import { lineOrStop } from "./base.ts";
import { positionValue } from "./bytes-io.ts";
import { isNewline, lineEnd, type Newline, NewlineFilter, substring, translateOutput } from "./newlines.ts";
import { ioError, NativeStream, restoreAttributes, send, STREAM_TYPE, textIOBaseType, toLimit } from "./stream.ts";

/** The text is `head + tail`, split where the last write ended, so that a run of writes takes linear time anywhere. */
export class StringIO extends NativeStream {
  head: Str = "";
  tail: Str = "";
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
    if (this.tail !== "") this.replace(concatenatePair(this.head, this.tail));
    return this.head;
  }

  replace(text: Str): void {
    this.head = text;
    this.tail = "";
  }

  read(limit: number): Str {
    const text = this.text();
    const rest = strLength(text) - this.position;
    if (rest <= 0) return "";
    return substring(text, this.position, (this.position += limit < 0 ? rest : Math.min(limit, rest)));
  }

  readLine(limit: number): Str {
    const end = lineEnd(this.text(), this.position, this.newline);
    const length = end < 0 ? limit : end - this.position;
    return this.read(limit >= 0 && limit < length ? limit : length);
  }

  write(given: Str): number {
    this.checkOpen();
    if (given === "") return 0;
    const piece = translateOutput(this.filter?.filter(given, true) ?? given, this.newline);
    if (this.position >= 2 ** 63) throw overflowError("new position too large");
    if (this.position !== strLength(this.head)) {
      const text = this.text();
      const gap = this.position - strLength(text);
      this.head = gap >= 0 ? concatenatePair(text, repeatStr("\0", gap)) : substring(text, 0, this.position);
      this.tail = gap >= 0 ? "" : substring(text, this.position);
    }
    this.head = concatenatePair(this.head, piece);
    if (this.tail !== "") this.tail = substring(this.tail, strLength(piece));
    this.position += strLength(piece);
    return strLength(given);
  }

  advance(): Value | undefined {
    if (this.shape.type !== stringIOType) return (this.checkOpen(), nextTextLine(this));
    return this.readLine(-1) || undefined;
  }
}
export const stringIOType = defineType("_io.StringIO", StringIO, { ...STREAM_TYPE, base: textIOBaseType });

/** The next line by way of a subclass's `readline`, or undefined at the end. Resumable. */
export function nextTextLine(stream: Value): Value | undefined {
  return andThen(send(stream, "readline"), (line) => {
    const text = strValue(line);
    if (text === undefined) throw ioError(`readline() should have returned a str object, not '${typeName(line)}'`);
    return text === "" ? undefined : line;
  });
}

function initialize(self: StringIO, initial: Value, newlineArgument: Value): void {
  const newline = newlineArgument === null ? null : textValue(newlineArgument);
  if (newline === undefined) throw typeError(`newline must be str or None, not ${typeName(newlineArgument)}`);
  if (!isNewline(newline)) throw valueError(`illegal newline value: ${repr(newlineArgument)}`);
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
  if (whence !== 1) self.position = whence === 0 ? position : strLength(self.head) + strLength(self.tail);
  return positionValue(self.position);
}

function setState(self: StringIO, state: Value): void {
  if (self.state === "closed") self.checkOpen();
  if (!(state instanceof PyTuple) || state.items.length < 4) {
    throw typeError(`${typeName(self)}.__setstate__ argument should be 4-tuple, got ${typeName(state)}`);
  }
  const [text, newline, position, attributes] = state.items;
  initialize(self, text, newline);
  // Its endings were translated when it was first written.
  self.replace(strValue(text) ?? "");
  if (intValue(position) === undefined)
    throw typeError(`third item of state must be an integer, got ${typeName(position)}`);
  if (toSize(position) < 0) throw valueError("position value cannot be negative");
  self.position = toSize(position);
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
    const length = size === null ? self.position : toLimit(size);
    const text = self.text();
    if (length < 0) throw valueError(`negative pos value ${length}`);
    self.replace(substring(text, 0, length));
    return positionValue(length);
  });
  t.method("__next__(self, /)", (self: StringIO) => andThen(() => self.advance(), lineOrStop));
  t.method("__getstate__(self, /)", (self: StringIO) =>
    newTuple([self.text(), self.newline, positionValue(self.position), self.dict?.copy() ?? null]),
  );
  t.method("__setstate__(self, state, /)", setState);
  t.property("closed", (self: StringIO) => self.isClosed());
  t.property("newlines", (self: StringIO) => (self.checkOpen(), self.filter?.newlines ?? null));
  t.property("line_buffering", (self: StringIO) => (self.checkOpen(), false));
});
