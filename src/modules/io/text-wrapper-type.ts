/** The Python face of `TextIOWrapper`: setting one up, and its methods. */
import { attributeError, encodingWarningType, valueError } from "../../objects/model/errors.ts";
import { declareMembers, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, type Str, strValue } from "../../objects/model/text.ts";
import { converterNamed, wrongArgument } from "../../objects/native/converters.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { andThen, runTask, type Task } from "../../objects/protocol/suspension.ts";
import { lineOrStop } from "./base.ts";
import { shownAttribute } from "./buffered-types.ts";
import { reprOnce } from "./file-io.ts";
import { isNewline, type Newline } from "./newlines.ts";
import { invokeMethod, refusePickling, send, thenAlways, unsupported } from "./stream.ts";
import { TextCodec, UniversalDecoder } from "./text-codec.ts";
import { TextWrapper, textWrapperType } from "./text-wrapper.ts";

export interface TextSettings {
  encoding: string | null;
  errors: string | null;
  newline: string | null;
  isLineBuffered: boolean;
  writesThrough: boolean;
}

function sysFlag(name: string): boolean | undefined {
  const flag = findAttr(current.interpreter.sys.get("flags") ?? null, name);
  return flag === undefined ? undefined : isTrue(flag);
}

/** What `encoding=None` means. With `-X warn_default_encoding`, relying on that is reported. */
export function defaultEncoding(stackLevel: number): string {
  if (sysFlag("warn_default_encoding")) {
    current.interpreter.warn(encodingWarningType, "'encoding' argument not specified", stackLevel);
  }
  return sysFlag("utf8_mode") === false ? "locale" : "utf-8";
}

function checkedNewline(newline: string | null): Newline {
  if (!isNewline(newline)) throw valueError(`illegal newline value: ${newline}`);
  return newline;
}

/** Sets the codec. If that fails, the stream is left as it was. */
function useCodec(self: TextWrapper, buffer: Value, name: string, errors: string, newline: Newline): void {
  const encoding = name === "locale" ? "UTF-8" : name;
  const codec = new TextCodec(encoding, errors);
  const decoder = isTrue(callMethod(buffer, "readable")) ? codec.decoder(newline) : null;
  const encoder = isTrue(callMethod(buffer, "writable")) ? codec.encoder() : null;
  if (self.isSeekable && encoder?.restart && isTrue(callMethod(buffer, "tell"))) encoder.restart(false);
  self.encoding = encoding;
  self.errors = errors;
  self.newline = newline;
  self.decoder = decoder;
  self.encoder = encoder;
}

export function attachText(self: TextWrapper, buffer: Value, settings: TextSettings): TextWrapper {
  self.buffer = undefined;
  self.isDetached = false;
  self.forgetInput();
  self.takePending();
  const encoding = settings.encoding ?? defaultEncoding(1);
  const newline = checkedNewline(settings.newline);
  self.isLineBuffered = settings.isLineBuffered;
  self.writesThrough = settings.writesThrough;
  self.isSeekable = self.canTell = isTrue(callMethod(buffer, "seekable"));
  useCodec(self, buffer, encoding, settings.errors ?? "strict", newline);
  self.hasRead1 = findAttr(buffer, "read1") !== undefined;
  self.buffer = buffer;
  return self;
}

/** The name of an encoding or an error handler, or a newline; null for None. */
export function optionalName(value: Value, caller: string, parameter: string): string | null {
  if (value === null) return null;
  const label = `${caller}() argument '${parameter}'`;
  if (strValue(value) === undefined) throw wrongArgument(label, "str or None", value);
  return converterNamed("cstring")(value, label) as string;
}

function initialize(
  self: TextWrapper,
  buffer: Value,
  encoding: Value,
  errors: Value,
  newline: Value,
  isLineBuffered: boolean,
  writesThrough: boolean,
): void {
  attachText(self, buffer, {
    encoding: optionalName(encoding, "TextIOWrapper", "encoding"),
    errors: optionalName(errors, "TextIOWrapper", "errors"),
    newline: optionalName(newline, "TextIOWrapper", "newline"),
    isLineBuffered,
    writesThrough,
  });
}

function reconfigure(
  self: TextWrapper,
  encodingArgument: Value,
  errorsArgument: Value,
  newlineArgument: Value | undefined,
  lineBuffering: number | null,
  writeThrough: number | null,
): Value {
  const encoding = optionalName(encodingArgument, "reconfigure", "encoding");
  const errors = optionalName(errorsArgument, "reconfigure", "errors");
  const newline =
    newlineArgument === undefined ? self.newline : optionalName(newlineArgument, "reconfigure", "newline");
  const changesCodec = encoding !== null || errors !== null || newlineArgument !== undefined;
  if (changesCodec && self.hasRead) {
    throw unsupported("It is not possible to set the encoding or newline of stream after the first read");
  }
  const checked = checkedNewline(newline);
  return andThen(send(self, "flush"), () => {
    const handler = errors ?? (encoding === null ? self.errors : "strict");
    if (changesCodec) useCodec(self, self.attached(), encoding ?? self.encoding, handler, checked);
    if (lineBuffering !== null) self.isLineBuffered = lineBuffering !== 0;
    if (writeThrough !== null) self.writesThrough = writeThrough !== 0;
    return null;
  });
}

function* detach(self: TextWrapper): Task {
  const buffer = self.attached();
  yield send(self, "flush");
  self.buffer = undefined;
  self.isDetached = true;
  return buffer;
}

function describe(self: TextWrapper): string {
  if (!self.isDetached) self.attached();
  return reprOnce(self, () => {
    const shown = ["name", "mode"].map((attribute) => {
      const value = shownAttribute(self, attribute);
      return value === undefined ? "" : ` ${attribute}=${repr(value)}`;
    });
    return `<${typeName(self)}${shown.join("")} encoding=${repr(fromJs(self.encoding))}>`;
  });
}

declareMembers(textWrapperType, (t) => {
  t.doc("A text stream over a binary one.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new TextWrapper(), cls));
  t.method(
    "__init__(self, buffer, encoding=None, errors=None, newline=None, line_buffering: bool = False, write_through: bool = False)",
    initialize,
  );
  t.method(
    "reconfigure(self, /, *, encoding=None, errors=None, newline=?, line_buffering: size | None = None, write_through: size | None = None)",
    reconfigure,
  );
  t.method("write(self, text: str, /)", (self: TextWrapper, text: Str) => self.write(text));
  t.method("read(self, size: limit = -1, /)", (self: TextWrapper, size: number) => self.read(size));
  t.method("readline(self, size: size = -1, /)", (self: TextWrapper, limit: number) => self.readLine(limit));
  t.method("__next__(self, /)", (self: TextWrapper) => andThen(() => self.advance(), lineOrStop));
  t.method("flush(self, /)", (self: TextWrapper) => runTask(self.flush()));
  t.method("tell(self, /)", (self: TextWrapper) => runTask(self.tell()));
  t.method("seek(self, cookie, whence: int32 = 0, /)", (self: TextWrapper, cookie: Value, whence: number) =>
    runTask(self.seek(cookie, whence)),
  );
  t.method("truncate(self, pos=None, /)", (self: TextWrapper, size: Value) => {
    const buffer = self.attached();
    return andThen(send(self, "flush"), send(buffer, "truncate", size));
  });
  t.method("close(self, /)", (self: TextWrapper) =>
    self.isClosed() ? null : runTask(thenAlways(send(self, "flush"), send(self.attached(), "close"))),
  );
  t.method("detach(self, /)", (self: TextWrapper) => runTask(detach(self)));
  for (const name of ["fileno", "seekable", "readable", "writable", "isatty"]) {
    t.method(`${name}(self, /)`, (self: TextWrapper) => invokeMethod(self.attached(), name));
  }
  t.method("__repr__(self, /) -> str", describe);
  refusePickling(t);
  t.member("buffer", (self: TextWrapper) => self.buffer ?? null);
  t.member("encoding", (self: TextWrapper) => fromJs(self.encoding) || null);
  t.member("line_buffering", (self: TextWrapper) => self.isLineBuffered);
  t.member("write_through", (self: TextWrapper) => self.writesThrough);
  t.property("errors", (self: TextWrapper) => (self.isDetached || self.attached(), fromJs(self.errors)));
  t.property("newlines", ({ decoder }: TextWrapper) =>
    decoder instanceof UniversalDecoder ? decoder.filter.newlines : null,
  );
  for (const name of ["name", "closed"]) t.property(name, (self: TextWrapper) => getAttr(self.attached(), name));
  t.property(
    "_CHUNK_SIZE",
    (self: TextWrapper) => (self.attached(), self.chunkSize),
    (self, value) => {
      self.attached();
      const size = toSize(value);
      if (size <= 0) throw valueError("a strictly positive integer is required");
      self.chunkSize = size;
    },
    () => {
      throw attributeError("cannot delete attribute");
    },
  );
});
