// `xmlparser`: passes the parser's events to Python handlers, joining adjacent text if asked to.

import { requireBytes } from "../../objects/buffer/buffer.ts";
import { PyByteArray } from "../../objects/bytes/bytearray.ts";
import { decodeBytes, encodeText } from "../../objects/codecs/codecs.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import {
  defineException,
  exceptionType,
  type PyException,
  runtimeError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { ownCopy } from "../../objects/model/slicing.ts";
import { fromJs, type Str, strLength, strValue, toJs } from "../../objects/model/text.ts";
import { newTuple, PyBytes, PyList } from "../../objects/model/values.ts";
import { findAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { ContentModel, Handlers } from "./document.ts";
import { faultCode, type FaultName, MESSAGES, XmlFault } from "./faults.ts";
import type { XmlParser } from "./parser.ts";

export const expatErrorType = defineException("xml.parsers.expat.ExpatError", exceptionType);

/** The attributes that hold handlers are these with "Handler" added, but for `DefaultHandlerExpand`. */
export const EVENTS: readonly (keyof Handlers)[] = [
  "StartElement",
  "EndElement",
  "ProcessingInstruction",
  "CharacterData",
  "UnparsedEntityDecl",
  "NotationDecl",
  "StartNamespaceDecl",
  "EndNamespaceDecl",
  "Comment",
  "StartCdataSection",
  "EndCdataSection",
  "Default",
  "NotStandalone",
  "ExternalEntityRef",
  "StartDoctypeDecl",
  "EndDoctypeDecl",
  "EntityDecl",
  "XmlDecl",
  "ElementDecl",
  "AttlistDecl",
  "SkippedEntity",
];

/** The events whose text is not names, and so is not worth interning. */
const FREE_TEXT = new Set<keyof Handlers>(["Comment", "Default", "XmlDecl", "ProcessingInstruction"]);
const READ_SIZE = 2048;

type EventArgument = string | number | null | ContentModel;

export function findCharacterMap(encoding: string): Resumable<string> {
  const allBytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const characters = wait(decodeBytes(allBytes, encoding, "replace"));
  if (strLength(characters) !== 256 || typeof characters !== "string")
    throw valueError("multi-byte encodings are not supported");
  return toJs(characters);
}

function modelTuple([kind, quantifier, name, children]: ContentModel): Value {
  return newTuple([kind, quantifier, name, newTuple(children.map(modelTuple))]);
}

/** What the parser gives is cut from the document, which must not live as long as that. */
const ownText = (text: string): Str => fromJs(ownCopy(text));

export class ParserObject extends PyObject {
  /** By attribute name. */
  readonly handlers = new Map<string, Value>();
  buffersText = false;
  bufferSize = 8192;
  ordersAttributes = false;
  omitsDefaultedAttributes = false;
  reportsPrefixes = false;
  buffered = "";
  isParsing = false;

  constructor(
    readonly parser: XmlParser,
    readonly interned: PyDict | null,
  ) {
    super();
  }

  child(context: string | null, encoding: string | null): Resumable<ParserObject> {
    const child = new ParserObject(this.parser.child(context, encoding), this.interned);
    const { buffersText, bufferSize, ordersAttributes, omitsDefaultedAttributes, reportsPrefixes } = this;
    Object.assign(child, { buffersText, bufferSize, ordersAttributes, omitsDefaultedAttributes, reportsPrefixes });
    for (const [attribute, handler] of this.handlers) wait(child.setHandler(attribute, handler));
    return child;
  }

  setHandler(attribute: string, handler: Value): Resumable<void> {
    const event = attribute.replace(/Handler.*/, "") as keyof Handlers;
    const { document } = this.parser;
    if (event === "CharacterData") wait(this.flush());
    if (event === "Default") document.expandsEntities = attribute === "DefaultHandlerExpand";
    // Removing and adding keeps the order in which they were set, for a child to repeat.
    this.handlers.delete(attribute);
    this.handlers.set(attribute, handler);
    Object.assign(document.handlers, { [event]: handler === null ? undefined : this.listener(event, handler) });
  }

  private listener(event: keyof Handlers, handler: Value): Handlers[keyof Handlers] {
    if (event === "CharacterData") return (text: string) => this.characters(text, handler);
    if (event === "StartElement") {
      return (name: string, attributes: string[], specified: number) => {
        wait(this.flush());
        wait(call(handler, [this.intern(name), this.attributeObject(attributes, specified)]));
      };
    }
    const text = FREE_TEXT.has(event) ? ownText : (name: string) => this.intern(name);
    const convert = (item: EventArgument): Value =>
      typeof item === "string" ? text(item) : Array.isArray(item) ? modelTuple(item) : item;
    const hasStatus = event === "NotStandalone" || event === "ExternalEntityRef";
    return (...args: EventArgument[]) => {
      wait(this.flush());
      const result = wait(call(handler, args.map(convert)));
      return hasStatus ? Number(wait(toIndex(result))) : 1;
    };
  }

  private intern(name: string): Value {
    const known = this.interned?.get(fromJs(name));
    if (known !== undefined) return known;
    const value = ownText(name);
    this.interned?.set(value, value);
    return value;
  }

  private attributeObject(attributes: string[], specified: number): Value {
    const count = this.omitsDefaultedAttributes ? specified : attributes.length;
    if (this.ordersAttributes)
      return new PyList(attributes.slice(0, count).map((text, i) => (i % 2 === 0 ? this.intern(text) : ownText(text))));
    const dict = new PyDict();
    for (let i = 0; i < count; i += 2) dict.set(this.intern(attributes[i]), ownText(attributes[i + 1]));
    return dict;
  }

  private characters(text: string, handler: Value): Resumable<void> {
    if (this.buffersText && this.buffered.length + text.length > this.bufferSize) {
      wait(this.flush());
      // The handler may have replaced itself.
      handler = this.handlers.get("CharacterDataHandler") as Value;
      if (handler === null) return;
    }
    if (this.buffersText && text.length <= this.bufferSize) this.buffered += text;
    else wait(call(handler, [ownText(text)]));
  }

  flush(): Resumable<void> {
    const text = this.buffered;
    if (text === "") return;
    this.buffered = "";
    const handler = this.handlers.get("CharacterDataHandler") ?? null;
    if (handler !== null) wait(call(handler, [ownText(text)]));
  }

  error(fault: FaultName, message: string = MESSAGES[fault]): Resumable<PyException> {
    const { line, column } = this.parser.position();
    const error = wait(call(expatErrorType, [`${message}: line ${line}, column ${column}`])) as PyException;
    wait(setAttr(error, "code", faultCode(fault)));
    wait(setAttr(error, "offset", column));
    wait(setAttr(error, "lineno", line));
    return error;
  }

  parse(data: Value, isFinal: boolean): Resumable<number> {
    const text = strValue(data);
    // Text is parsed as UTF-8, whatever it declares.
    if (text !== undefined && !this.parser.hasStarted) this.parser.decoder.forced = "utf-8";
    wait(this.feed(text === undefined ? wait(requireBytes(data)) : wait(encodeText(text)), isFinal));
    wait(this.flush());
    return 1;
  }

  parseFile(file: Value): Resumable<number> {
    const read = wait(findAttr(file, "read"));
    if (read === undefined) throw typeError("argument must have 'read' attribute");
    for (let isFinal = false; !isFinal;) {
      const chunk = wait(call(read, [READ_SIZE]));
      if (!(chunk instanceof PyBytes || chunk instanceof PyByteArray))
        throw typeError(`read() did not return a bytes object (type=${typeName(chunk)})`);
      const bytes = wait(requireBytes(chunk));
      if (bytes.length > READ_SIZE)
        throw valueError(`read() returned too much data: ${READ_SIZE} bytes requested, ${bytes.length} returned`);
      wait(this.feed(bytes, (isFinal = bytes.length === 0)));
    }
    wait(this.flush());
    return 1;
  }

  private feed(bytes: Uint8Array, isFinal: boolean): Resumable<void> {
    if (this.isParsing) throw runtimeError("cannot parse from within a handler of the same parser");
    this.isParsing = true;
    try {
      wait(this.parser.feed(bytes, isFinal));
    } catch (thrown) {
      throw thrown instanceof XmlFault ? wait(this.error(thrown.name)) : thrown;
    } finally {
      this.isParsing = false;
    }
  }
}
