/** `_json`. */
import { PyDict } from "../../objects/dict/dict.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeName, type Value } from "../../objects/model/object.ts";
import { fromJs, type Str, strLength, strValue, textValue } from "../../objects/model/text.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { wait } from "../../objects/protocol/suspension.ts";
import { Encoder, type Settings } from "./encoder.ts";
import { quote, quoteAscii } from "./quoting.ts";
import { type Hooks, Scanner } from "./scanner.ts";

const NO_HOOKS: Hooks = {
  isStrict: true,
  object: null,
  pairs: null,
  array: null,
  float: null,
  int: null,
  constant: null,
};

function requireStr(value: Value): Str {
  const text = strValue(value);
  if (text === undefined) throw typeError(`first argument must be a string, not ${typeName(value)}`);
  return text;
}

const encodeString = (value: Value): Str => fromJs(quote(requireStr(value)));
const encodeAsciiString = (value: Value): Str => quoteAscii(requireStr(value));

class PyScanner extends PyObject {
  constructor(readonly hooks: Hooks) {
    super();
  }
}
const scannerType = defineType("_json.Scanner", PyScanner);

declareMembers(scannerType, (t) => {
  t.classMethod(
    "__new__(cls, context)",
    (_: PyType, context: Value) =>
      new PyScanner({
        isStrict: wait(isTrue(wait(getAttr(context, "strict")))),
        object: wait(getAttr(context, "object_hook")),
        pairs: wait(getAttr(context, "object_pairs_hook")),
        array: wait(getAttr(context, "array_hook")),
        float: wait(getAttr(context, "parse_float")),
        int: wait(getAttr(context, "parse_int")),
        constant: wait(getAttr(context, "parse_constant")),
      }),
  );
  t.method("__call__(self, /, string, idx: size)", (self: PyScanner, source: Value, at: number) => {
    if (at < 0) throw valueError("idx cannot be negative");
    const scanner = new Scanner(requireStr(source), at, self.hooks);
    const value = wait(scanner.value());
    return new PyTuple([value, scanner.at]);
  });
});

class PyEncoder extends PyObject {
  constructor(readonly settings: Settings) {
    super();
  }
}
const encoderType = defineType("_json.Encoder", PyEncoder);

function makeEncoder(
  _: PyType,
  markers: Value,
  fallback: Value,
  quoter: Value,
  indentation: Value,
  keySeparator: string,
  itemSeparator: string,
  sortsKeys: boolean,
  skipsKeys: boolean,
  allowsNan: boolean,
): PyEncoder {
  const checksCycles = markers !== null;
  if (checksCycles && !(markers instanceof PyDict))
    throw wrongArgument("make_encoder() argument 1", "dict or None", markers);
  const indent = indentation === null ? null : textValue(indentation);
  if (indent === undefined) throw wrongArgument("make_encoder() argument 4", "str or None", indentation);
  const body = quoter instanceof PyBuiltin ? quoter.body : null;
  const quoting = body === encodeAsciiString ? "ascii" : body === encodeString ? "unicode" : "custom";
  return new PyEncoder({
    checksCycles,
    fallback,
    quoting,
    quoter,
    indent,
    keySeparator,
    itemSeparator,
    sortsKeys,
    skipsKeys,
    allowsNan,
  });
}

declareMembers(encoderType, (t) => {
  t.classMethod(
    "__new__(cls, markers, default, encoder, indent, key_separator: text, item_separator: text, sort_keys: bool, skipkeys: bool, allow_nan: bool)",
    makeEncoder,
  );
  t.method(
    "__call__(self, /, obj, _current_indent_level: size)",
    ({ settings }: PyEncoder, value: Value, level: number) => {
      const newline = settings.indent === null ? "" : `\n${settings.indent.repeat(Math.max(0, level))}`;
      return new PyTuple([fromJs(wait(new Encoder(settings).encode(value, newline)))]);
    },
  );
});

function scanString(source: Value, at: number, isStrict: boolean): PyTuple {
  const text = requireStr(source);
  if (at < 0 || at > strLength(text)) throw valueError("end is out of bounds");
  const scanner = new Scanner(text, at, { ...NO_HOOKS, isStrict });
  const value = scanner.string();
  return new PyTuple([value, scanner.at]);
}

export default function fill(m: ModuleBuilder): void {
  m.values({ make_scanner: scannerType, make_encoder: encoderType });
  m.function(
    "scanstring(pystr, end: size, strict: bool = True, /)",
    scanString,
    "Reads the string whose quote is before end.",
  );
  m.function("encode_basestring(pystr, /)", encodeString, "The text as a JSON string.");
  m.function("encode_basestring_ascii(pystr, /)", encodeAsciiString, "The text as a JSON string in ASCII.");
}
