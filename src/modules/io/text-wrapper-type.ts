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
import { mapEach } from "../../objects/protocol/each.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { lineOrStop } from "./base.ts";
import { shownAttribute } from "./buffered-types.ts";
import { reprOnce } from "./file-io.ts";
import { isNewline, type Newline } from "./newlines.ts";
import { refusePickling, thenAlways, unsupported } from "./stream.ts";
import { TextCodec, UniversalDecoder } from "./text-codec.ts";
import { TextWrapper, textWrapperType } from "./text-wrapper.ts";

export interface TextSettings {
  encoding: string | null;
  errors: string | null;
  newline: string | null;
  isLineBuffered: boolean;
  writesThrough: boolean;
}

function sysFlag(name: string): Resumable<boolean | undefined> {
  const flag = wait(findAttr(current.interpreter.sys.get("flags") ?? null, name));
  return flag === undefined ? undefined : isTrue(flag);
}

/** What `encoding=None` means. With `-X warn_default_encoding`, relying on that is reported. */
export function defaultEncoding(stackLevel: number): Resumable<string> {
  if (wait(sysFlag("warn_default_encoding"))) {
    wait(current.interpreter.warn(encodingWarningType, "'encoding' argument not specified", stackLevel));
  }
  return wait(sysFlag("utf8_mode")) === false ? "locale" : "utf-8";
}

function checkedNewline(newline: string | null): Newline {
  if (!isNewline(newline)) throw valueError(`illegal newline value: ${newline}`);
  return newline;
}

/** Sets the codec. If that fails, the stream is left as it was. */
function useCodec(self: TextWrapper, buffer: Value, name: string, errors: string, newline: Newline): Resumable<void> {
  const encoding = name === "locale" ? "UTF-8" : name;
  const codec = wait(TextCodec.named(encoding, errors));
  const decoder = wait(isTrue(wait(callMethod(buffer, "readable")))) ? wait(codec.decoder(newline)) : null;
  const encoder = wait(isTrue(wait(callMethod(buffer, "writable")))) ? wait(codec.encoder()) : null;
  if (self.isSeekable && encoder?.restart && wait(isTrue(wait(callMethod(buffer, "tell")))))
    wait(encoder.restart(false));
  self.encoding = encoding;
  self.errors = errors;
  self.newline = newline;
  self.decoder = decoder;
  self.encoder = encoder;
}

export function attachText(self: TextWrapper, buffer: Value, settings: TextSettings): Resumable<TextWrapper> {
  self.buffer = undefined;
  self.isDetached = false;
  self.forgetInput();
  wait(self.takePending());
  const encoding = settings.encoding ?? wait(defaultEncoding(1));
  const newline = checkedNewline(settings.newline);
  self.isLineBuffered = settings.isLineBuffered;
  self.writesThrough = settings.writesThrough;
  self.isSeekable = self.canTell = wait(isTrue(wait(callMethod(buffer, "seekable"))));
  wait(useCodec(self, buffer, encoding, settings.errors ?? "strict", newline));
  self.hasRead1 = wait(findAttr(buffer, "read1")) !== undefined;
  self.buffer = buffer;
  return self;
}

/** The name of an encoding or an error handler, or a newline; null for None. */
export function optionalName(value: Value, caller: string, parameter: string): Resumable<string | null> {
  if (value === null) return null;
  const label = `${caller}() argument '${parameter}'`;
  if (strValue(value) === undefined) throw wrongArgument(label, "str or None", value);
  return wait(converterNamed("cstring")(value, label)) as string;
}

function initialize(
  self: TextWrapper,
  buffer: Value,
  encoding: Value,
  errors: Value,
  newline: Value,
  isLineBuffered: boolean,
  writesThrough: boolean,
): Resumable<void> {
  wait(
    attachText(self, buffer, {
      encoding: wait(optionalName(encoding, "TextIOWrapper", "encoding")),
      errors: wait(optionalName(errors, "TextIOWrapper", "errors")),
      newline: wait(optionalName(newline, "TextIOWrapper", "newline")),
      isLineBuffered,
      writesThrough,
    }),
  );
}

function reconfigure(
  self: TextWrapper,
  encodingArgument: Value,
  errorsArgument: Value,
  newlineArgument: Value | undefined,
  lineBuffering: number | null,
  writeThrough: number | null,
): Resumable {
  const encoding = wait(optionalName(encodingArgument, "reconfigure", "encoding"));
  const errors = wait(optionalName(errorsArgument, "reconfigure", "errors"));
  const newline =
    newlineArgument === undefined ? self.newline : wait(optionalName(newlineArgument, "reconfigure", "newline"));
  const changesCodec = encoding !== null || errors !== null || newlineArgument !== undefined;
  if (changesCodec && self.hasRead) {
    throw unsupported("It is not possible to set the encoding or newline of stream after the first read");
  }
  const checked = checkedNewline(newline);
  wait(callMethod(self, "flush"));
  const handler = errors ?? (encoding === null ? self.errors : "strict");
  if (changesCodec) wait(useCodec(self, self.attached(), encoding ?? self.encoding, handler, checked));
  if (lineBuffering !== null) self.isLineBuffered = lineBuffering !== 0;
  if (writeThrough !== null) self.writesThrough = writeThrough !== 0;
  return null;
}

function detach(self: TextWrapper): Resumable {
  const buffer = self.attached();
  wait(callMethod(self, "flush"));
  self.buffer = undefined;
  self.isDetached = true;
  return buffer;
}

function describe(self: TextWrapper): Resumable<string> {
  if (!self.isDetached) self.attached();
  return reprOnce(self, () => {
    const shown = wait(
      mapEach(["name", "mode"], (attribute) => {
        const value = wait(shownAttribute(self, attribute));
        return value === undefined ? "" : ` ${attribute}=${wait(repr(value))}`;
      }),
    );
    return `<${typeName(self)}${shown.join("")} encoding=${wait(repr(fromJs(self.encoding)))}>`;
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
  t.method("__next__(self, /)", (self: TextWrapper) => lineOrStop(wait(self.next())));
  t.method("flush(self, /)", (self: TextWrapper) => self.flush());
  t.method("tell(self, /)", (self: TextWrapper) => self.tell());
  t.method("seek(self, cookie, whence: int32 = 0, /)", (self: TextWrapper, cookie: Value, whence: number) =>
    self.seek(cookie, whence),
  );
  t.method("truncate(self, pos=None, /)", (self: TextWrapper, size: Value) => {
    const buffer = self.attached();
    wait(callMethod(self, "flush"));
    return callMethod(buffer, "truncate", [size]);
  });
  t.method("close(self, /)", (self: TextWrapper) =>
    wait(self.isClosed())
      ? null
      : thenAlways(
          () => callMethod(self, "flush"),
          () => callMethod(self.attached(), "close"),
        ),
  );
  t.method("detach(self, /)", (self: TextWrapper) => detach(self));
  for (const name of ["fileno", "seekable", "readable", "writable", "isatty"]) {
    t.method(`${name}(self, /)`, (self: TextWrapper) => callMethod(self.attached(), name));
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
      const size = wait(toSize(value));
      if (size <= 0) throw valueError("a strictly positive integer is required");
      self.chunkSize = size;
    },
    () => {
      throw attributeError("cannot delete attribute");
    },
  );
});
