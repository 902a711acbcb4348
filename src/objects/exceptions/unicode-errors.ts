/** UnicodeEncodeError, UnicodeDecodeError and UnicodeTranslateError. */
import type { PyDict } from "../dict/dict.ts";
import {
  type PyException,
  typeError,
  unicodeDecodeErrorType,
  unicodeEncodeErrorType,
  unicodeTranslateErrorType,
} from "../model/errors.ts";
import { declareMembers, typeName, typeOf, type Value } from "../model/object.ts";
import { strValue } from "../model/text.ts";
import { bytesType, PyBytes } from "../model/values.ts";
import { wrongArgument } from "../native/converters.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { call } from "../protocol/call.ts";
import { str } from "../protocol/display.ts";
import { lookup } from "../protocol/lookup.ts";
import { intValue, toSize } from "../protocol/number.ts";
import { declareField, field, initException, setFields } from "./base.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { mapEach } from "../protocol/each.ts";

type Action = "encode" | "decode" | "translate";

function convert(action: Action, name: string, value: Value, position: number): Resumable {
  if (name === "start" || name === "end") return toSize(value);
  if (name === "object" && action === "decode") {
    if (value instanceof PyBytes) return value;
    if (lookup(typeOf(value), "__buffer__") !== undefined) return call(bytesType, [value]);
    throw typeError(`a bytes-like object is required, not '${typeName(value)}'`);
  }
  if (strValue(value) === undefined) throw wrongArgument(`argument ${position}`, "str", value);
  return value;
}

const hex = (code: number, width: number): string => code.toString(16).padStart(width, "0");

function escaped(code: number): string {
  return code <= 0xff ? `\\x${hex(code, 2)}` : code <= 0xffff ? `\\u${hex(code, 4)}` : `\\U${hex(code, 8)}`;
}

/** The byte or character at `index`, as the message shows it; undefined if there is none. */
function showUnit(action: Action, object: Value, index: number): string | undefined {
  if (action === "decode") {
    if (!(object instanceof PyBytes)) throw typeError("UnicodeError 'object' attribute must be a bytes");
    return object.data[index] === undefined ? undefined : `byte 0x${hex(object.data[index], 2)}`;
  }
  const text = strValue(object);
  if (text === undefined) throw typeError("UnicodeError 'object' attribute must be a string");
  const code = typeof text === "string" ? text.codePointAt(index) : text.points[index];
  return code === undefined ? undefined : `character '${escaped(code)}'`;
}

const positionOf = (error: PyException, name: string): number => Number(field(error, name) ?? 0);

function describeFailure(action: Action, self: PyException): Resumable<string> {
  if (field(self, "object") === null) return "";
  const reason = wait(str(field(self, "reason")));
  const subject = action === "translate" ? "" : `'${wait(str(field(self, "encoding")))}' codec `;
  // Either `str` may have run code that deleted it.
  if (field(self, "object") === null) throw typeError("UnicodeError 'object' attribute is not set");
  const [start, end] = [positionOf(self, "start"), positionOf(self, "end")];
  const unit = showUnit(action, field(self, "object"), start);
  const culprit =
    unit !== undefined && end === start + 1
      ? `${unit} in position ${start}`
      : `${action === "decode" ? "bytes" : "characters"} in position ${start}-${end - 1}`;
  return `${subject}can't ${action} ${culprit}: ${reason}`;
}

function declareUnicodeError(t: TypeBuilder, action: Action): void {
  const parameters = ["encoding", "object", "start", "end", "reason"].slice(action === "translate" ? 1 : 0);
  t.method("__init__(self, /, *args, **kwargs)", (self: PyException, args: Value[], keywords: PyDict | null) => {
    initException(self, args, keywords);
    if (args.length !== parameters.length)
      throw typeError(`function takes exactly ${parameters.length} arguments (${args.length} given)`);
    setFields(
      self,
      Object.fromEntries(wait(mapEach(parameters, (name, i) => [name, wait(convert(action, name, args[i], i + 1))]))),
    );
  });
  t.method("__str__(self, /) -> str", (self: PyException) => describeFailure(action, self));
  for (const name of ["encoding", "object", "reason"]) declareField(t, name);
  for (const name of ["start", "end"]) {
    t.member(
      name,
      (self: PyException) => field(self, name) ?? 0,
      (self, position) => {
        if (intValue(position) === undefined) throw typeError("an integer is required");
        wait(toSize(position));
        setFields(self, { [name]: intValue(position) });
      },
      () => {
        throw typeError("can't delete numeric/char attribute");
      },
    );
  }
}

declareMembers(unicodeEncodeErrorType, (t) => declareUnicodeError(t, "encode"));
declareMembers(unicodeDecodeErrorType, (t) => declareUnicodeError(t, "decode"));
declareMembers(unicodeTranslateErrorType, (t) => declareUnicodeError(t, "translate"));
