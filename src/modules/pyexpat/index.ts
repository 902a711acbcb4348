// `pyexpat`: Expat's interface, over a parser of our own. No JavaScript library reports a DTD, streams, and gives
// Expat's faults and positions, all of which `xml.dom`, `xml.sax` and `xml.etree` rely on.

import { encodeText } from "../../objects/codecs/codecs.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { runtimeError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { newTuple, PyBytes, PyList } from "../../objects/model/values.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newModule } from "../../vm/native-modules.ts";
import { CONTENT_KINDS, PARAMETER_ENTITY_PARSING, QUANTIFIERS } from "./doctype.ts";
import { faultCode, MESSAGES } from "./faults.ts";
import { EVENTS, expatErrorType, findCharacterMap, ParserObject } from "./parser-object.ts";
import { XmlParser } from "./parser.ts";

/** The release of Expat whose behaviour this follows. */
const VERSION = [2, 8, 2];

const parserType = defineType("pyexpat.xmlparser", ParserObject);

function refuseDeletion(): never {
  throw runtimeError("Cannot delete attribute");
}

function declareSettings(t: TypeBuilder): void {
  const flag = (
    name: string,
    get: (self: ParserObject) => boolean,
    set: (self: ParserObject, on: boolean) => Resumable<Value | void>,
  ): void => void t.property(name, get, (self: ParserObject, value) => set(self, wait(isTrue(value))), refuseDeletion);
  flag(
    "buffer_text",
    (self) => self.buffersText,
    (self, on) => {
      if (!on) wait(self.flush());
      self.buffersText = on;
    },
  );
  flag(
    "ordered_attributes",
    (self) => self.ordersAttributes,
    (self, on) => (self.ordersAttributes = on),
  );
  flag(
    "specified_attributes",
    (self) => self.omitsDefaultedAttributes,
    (self, on) => (self.omitsDefaultedAttributes = on),
  );
  flag(
    "namespace_prefixes",
    (self) => self.reportsPrefixes,
    (self, on) => {
      self.reportsPrefixes = on;
      const { namespaces, hasStarted } = self.parser;
      if (namespaces !== null && !hasStarted) namespaces.reportsPrefixes = on;
    },
  );
  t.property(
    "buffer_size",
    (self: ParserObject) => self.bufferSize,
    (self, value) => {
      if (intValue(value) === undefined) throw typeError("buffer_size must be an integer");
      const size = wait(toSize(value));
      if (size <= 0) throw valueError("buffer_size must be greater than zero");
      if (size >= 2 ** 31) throw valueError(`buffer_size must not be greater than ${2 ** 31 - 1}`);
      if (size !== self.bufferSize) wait(self.flush());
      self.bufferSize = size;
    },
    refuseDeletion,
  );
  for (const name of [...EVENTS.map((event) => `${event}Handler`), "DefaultHandlerExpand"]) {
    t.property(
      name,
      (self: ParserObject) => self.handlers.get(name) ?? null,
      (self, handler) => self.setHandler(name, handler),
      refuseDeletion,
    );
  }

  t.method(
    "SetBase(self, base: text, /)",
    (self: ParserObject, base: string) => void (self.parser.document.base = base),
  );
  t.method("GetBase(self, /) -> str", (self: ParserObject) => self.parser.document.base);
  t.method("SetParamEntityParsing(self, flag: int32, /)", ({ parser }: ParserObject, setting: number) => {
    if (!parser.hasStarted) parser.document.parameterEntityParsing = setting;
    return Number(!parser.hasStarted);
  });
  t.method("UseForeignDTD(self, flag: bool = True, /)", (self: ParserObject, on: boolean) => {
    if (self.parser.hasStarted) throw wait(self.error("CANT_CHANGE_FEATURE_ONCE_PARSING"));
    self.parser.document.usesForeignDtd = on;
  });
  t.method("SetReparseDeferralEnabled(self, enabled: bool, /)", (self: ParserObject, on: boolean) => {
    self.parser.defersReparsing = on;
  });
  t.method("GetReparseDeferralEnabled(self, /)", (self: ParserObject) => self.parser.defersReparsing);
}

function declareLimits(t: TypeBuilder): void {
  const requireRoot = (self: ParserObject): Resumable<void> => {
    if (self.parser.role !== "document") throw wait(self.error("INVALID_ARGUMENT", "parser must be a root parser"));
  };
  t.method(
    "SetBillionLaughsAttackProtectionActivationThreshold(self, threshold: size, /)",
    (self: ParserObject, threshold: number) => {
      if (threshold < 0) throw valueError("value must be positive");
      wait(requireRoot(self));
      self.parser.document.dtd.amplificationThreshold = threshold;
    },
  );
  t.method(
    "SetBillionLaughsAttackProtectionMaximumAmplification(self, max_factor: float, /)",
    (self: ParserObject, factor: number) => {
      if (!(factor >= 1)) throw wait(self.error("INVALID_ARGUMENT", "'max_factor' must be at least 1.0"));
      wait(requireRoot(self));
      self.parser.document.dtd.maxAmplification = factor;
    },
  );
}

declareMembers(parserType, (t) => {
  t.doc("XML parser");
  t.method("Parse(self, data, isfinal: bool = False, /)", (self: ParserObject, data: Value, isFinal: boolean) =>
    self.parse(data, isFinal),
  );
  t.method("ParseFile(self, file, /)", (self: ParserObject, file: Value) => self.parseFile(file));
  t.method(
    "ExternalEntityParserCreate(self, context: text | None, encoding: text = ?, /)",
    (self: ParserObject, context: string | null, encoding?: string) => self.child(context, encoding ?? null),
  );
  t.method("GetInputContext(self, /)", ({ isParsing, parser: { document } }: ParserObject) =>
    isParsing ? new PyBytes(wait(encodeText(fromJs(document.input.text.slice(document.eventAt))))) : null,
  );
  t.member("intern", (self: ParserObject) => self.interned);
  t.property("buffer_used", (self: ParserObject) => wait(encodeText(fromJs(self.buffered))).length);
  t.property("ErrorCode", ({ parser }: ParserObject) => (parser.fault === null ? 0 : faultCode(parser.fault)));
  for (const prefix of ["Error", "Current"]) {
    t.property(`${prefix}LineNumber`, ({ parser }: ParserObject) => parser.position().line);
    t.property(`${prefix}ColumnNumber`, ({ parser }: ParserObject) => parser.position().column);
    t.property(`${prefix}ByteIndex`, ({ parser }: ParserObject) => (parser.hasStarted ? parser.position().byte : -1));
  }
  declareSettings(t);
  declareLimits(t);
});

function createParser(
  encoding: string | null,
  separator: string | null,
  intern: Value | undefined,
): Resumable<ParserObject> {
  if (separator !== null && wait(encodeText(fromJs(separator))).length > 1)
    throw valueError("namespace_separator must be at most one character, omitted, or None");
  if (intern !== undefined && intern !== null && !(intern instanceof PyDict))
    throw typeError("intern must be a dictionary");
  return new ParserObject(
    new XmlParser(encoding, separator, findCharacterMap),
    intern === undefined ? new PyDict() : intern,
  );
}

function addConstants(m: ModuleBuilder, prefix: string, constants: Record<string, Value>): void {
  for (const [name, value] of Object.entries(constants)) m.value(prefix + name, value);
}

export default function fill(m: ModuleBuilder): Resumable<void> {
  const messages = Object.values(MESSAGES);
  const submodule = (name: string, fillIt: (inner: ModuleBuilder) => void): Resumable<void> => {
    const module = wait(newModule(`pyexpat.${name}`, fillIt));
    current.interpreter.modules.set(`pyexpat.${name}`, module);
    m.value(name, module);
  };
  wait(
    submodule("errors", (errors) => {
      addConstants(errors, "XML_ERROR_", MESSAGES);
      errors.value("codes", PyDict.from(messages.map((message, i) => [message, i + 1])));
      errors.value("messages", PyDict.from(messages.map((message, i) => [i + 1, message])));
    }),
  );
  wait(
    submodule("model", (model) => {
      addConstants(model, "XML_CTYPE_", CONTENT_KINDS);
      addConstants(model, "XML_CQUANT_", QUANTIFIERS);
    }),
  );
  addConstants(m, "XML_PARAM_ENTITY_PARSING_", PARAMETER_ENTITY_PARSING);
  m.function(
    "ParserCreate(encoding: text | None = None, namespace_separator: text | None = None, intern=?)",
    createParser,
    "Return a new XML parser.",
  );
  m.function(
    "ErrorString(code: size, /)",
    (code: number) => messages[code - 1],
    "Return the message for an error code.",
  );
  m.values({
    error: expatErrorType,
    ExpatError: expatErrorType,
    XMLParserType: parserType,
    EXPAT_VERSION: `expat_${VERSION.join(".")}`,
    version_info: newTuple(VERSION),
    native_encoding: "UTF-8",
    features: new PyList(["XML_DTD", "XML_NS", "XML_GE"].map((name) => newTuple([name, 0]))),
  });
}
