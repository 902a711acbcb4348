// A streaming, non-validating XML 1.0 parser with Expat's events, faults and positions. Text is kept only from the
// start of the construct that is still incomplete. It never opens anything: external entities are the program's to read.

import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { ContentReader } from "./content.ts";
import { scanToken } from "./declaration-tokens.ts";
import { type CharacterMapFinder, Decoder } from "./decoder.ts";
import { DoctypeReader } from "./doctype.ts";
import { Document, Dtd } from "./document.ts";
import { type FaultName, XmlFault } from "./faults.ts";
import { Namespaces } from "./namespaces.ts";
import { INCOMPLETE, SPACE } from "./scanner.ts";

/** A whole document, an external entity in content, or an external part of the DTD. */
type Role = "document" | "content" | "subset";

export interface Position {
  line: number;
  column: number;
  byte: number;
}

const PSEUDO_ATTRIBUTE = /([ \t\r\n]+)(\w+)[ \t\r\n]*=[ \t\r\n]*(["'])([\w.-]*)\3/y;

export class XmlParser {
  readonly document: Document;
  readonly namespaces: Namespaces | null;
  readonly decoder: Decoder;
  /** An incomplete construct is not scanned again until its text has doubled, which keeps the time linear. */
  defersReparsing = true;
  hasStarted = false;
  fault: FaultName | null = null;
  private readonly content: ContentReader;
  private readonly doctype: DoctypeReader;
  private stage: "declaration" | "prolog" | "afterDoctype" | "root" | "finished" = "declaration";
  private stalledLength = 0;
  /** The position of index `countedTo` of the input. */
  private readonly counted: Position = { line: 1, column: 0, byte: 0 };
  private countedTo = 0;
  private followsReturn = false;

  constructor(
    encoding: string | null,
    separator: string | null,
    private readonly findMap: CharacterMapFinder,
    readonly role: Role = "document",
    dtd = new Dtd(),
  ) {
    this.document = new Document(dtd, separator !== null);
    this.namespaces = separator === null ? null : new Namespaces(separator);
    this.decoder = new Decoder(encoding, findMap);
    this.content = new ContentReader(this.document, this.namespaces);
    this.doctype = new DoctypeReader(this.document, role === "subset");
  }

  /** A parser for an external entity; `context` is what the handler for its reference was given. */
  child(context: string | null, encoding: string | null): XmlParser {
    const { document, namespaces } = this;
    const role = context === null ? "subset" : "content";
    const child = new XmlParser(encoding, namespaces?.separator ?? null, this.findMap, role, document.dtd);
    child.defersReparsing = this.defersReparsing;
    child.document.expandsEntities = document.expandsEntities;
    child.document.parameterEntityParsing = document.parameterEntityParsing;
    if (child.namespaces === null) return child;
    child.namespaces.reportsPrefixes = namespaces!.reportsPrefixes;
    for (const [, prefix, uri] of (context ?? "").matchAll(/([^\f=]*)=([^\f]*)/g))
      child.namespaces.bindings.set(prefix, uri);
    return child;
  }

  /** Of the event being reported, or of the fault. */
  position(): Position {
    const { counted, decoder } = this;
    const { eventAt, input } = this.document;
    for (; this.countedTo < eventAt; this.countedTo++) {
      const unit = input.text.charCodeAt(this.countedTo);
      counted.byte += decoder.widthOf(unit);
      if (unit === 10 || unit === 13) {
        if (unit === 13 || !this.followsReturn) counted.line++;
        counted.column = 0;
      } else if ((unit & 0xfc00) !== 0xdc00) counted.column++;
      this.followsReturn = unit === 13;
    }
    const markColumns = counted.line === 1 ? Math.sign(decoder.markLength) : 0;
    return { line: counted.line, column: counted.column + markColumns, byte: counted.byte + decoder.markLength };
  }

  /** Throws an `XmlFault`, or whatever a handler throws. Either ends the parse for good. */
  feed(bytes: Uint8Array, isFinal: boolean): Resumable<void> {
    if (this.stage === "finished") this.fault ??= "FINISHED";
    if (this.fault !== null) throw new XmlFault(this.fault);
    const { document } = this;
    const { input, dtd } = document;
    this.hasStarted = true;
    if (this.role === "subset") dtd.hasReadExternal = true;
    try {
      const text = wait(this.decoder.decode(bytes, isFinal));
      dtd.inputLength += text.length;
      input.text += text;
      input.isWhole = isFinal;
      if (isFinal || !this.defersReparsing || input.text.length >= 2 * this.stalledLength) wait(this.readAvailable());
      if (isFinal) this.finish();
    } catch (thrown) {
      this.fault = thrown instanceof XmlFault ? thrown.name : "ABORTED";
      if (thrown instanceof XmlFault) document.eventAt = thrown.at ?? document.eventAt;
      throw thrown;
    }
  }

  private readAvailable(): Resumable<void> {
    const { document } = this;
    const { input } = document;
    let start = 0;
    try {
      for (; (start = document.eventAt = input.at) < input.text.length;) wait(this.step());
    } catch (thrown) {
      if (thrown !== INCOMPLETE) throw thrown;
    }
    document.eventAt = start;
    this.position();
    input.text = input.text.slice(start);
    input.at = document.eventAt = this.countedTo = 0;
    this.stalledLength = start === 0 ? input.text.length : 0;
  }

  private finish(): void {
    const { content, doctype, role } = this;
    const isCutShort = this.document.input.text !== "";
    if (content.inCdata) throw new XmlFault("UNCLOSED_CDATA_SECTION");
    if (this.decoder.holdsBytes) throw new XmlFault("PARTIAL_CHAR");
    if (isCutShort) throw new XmlFault("UNCLOSED_TOKEN");
    if (role === "content" && content.depth > 0) throw new XmlFault("ASYNC_ENTITY");
    if (role === "subset" && doctype.openSections > 0) throw new XmlFault("INCOMPLETE_PE");
    if (role === "document" && (this.stage !== "root" || content.depth > 0)) throw new XmlFault("NO_ELEMENTS");
    this.stage = "finished";
  }

  private step(): Resumable<void> {
    const { content, doctype, document, role } = this;
    if (content.depth > 0) return content.step();
    if (this.stage === "declaration") return this.declaration();
    if (role === "content") return content.step();
    if (role === "subset" || doctype.inSubset) return doctype.step();

    const { input } = document;
    const start = input.at;
    if (input.skip(SPACE)) return document.passOn(start);
    if (input.sees("<!-")) return document.remark();
    if (input.sees("<?")) return this.instruction();
    const isTag = input.sees("<") && !input.sees("<!");
    if (isTag && /[^A-Za-z_:\x80-\ufffd]/.test(input.text[start + 1])) throw new XmlFault("INVALID_TOKEN", start + 1);
    if (this.stage !== "root" && isTag) {
      if (this.stage === "prolog") wait(doctype.readExternalSubset());
      wait(content.step());
      this.stage = "root";
    } else if (this.stage === "prolog" && input.sees("<!DOCTYPE")) {
      wait(doctype.open());
      this.stage = "afterDoctype";
    } else {
      // What is not even a token is reported as that.
      if (!isTag && !input.sees("<![")) scanToken(input);
      throw new XmlFault(this.stage === "root" ? "JUNK_AFTER_DOC_ELEMENT" : "SYNTAX");
    }
  }

  private instruction(): Resumable<void> {
    try {
      wait(this.document.remark());
    } catch (thrown) {
      const isSecondDocument =
        this.stage === "root" && thrown instanceof XmlFault && thrown.name === "MISPLACED_XML_PI";
      throw isSecondDocument ? new XmlFault("JUNK_AFTER_DOC_ELEMENT") : thrown;
    }
  }

  // '<?xml' version encoding? standalone? '?>' in a document, and '<?xml' version? encoding '?>' in an entity
  private declaration(): Resumable<void> {
    const { document } = this;
    const { input } = document;
    const isDeclared =
      (input.isWhole ? input.text.startsWith("<?xml") : input.sees("<?xml")) && input.instruction()[0] === "xml";
    if (!isDeclared) {
      input.at = 0;
      this.stage = "prolog";
      return;
    }
    const isDocument = this.role === "document";
    const refusal = (at: number): XmlFault => new XmlFault(isDocument ? "XML_DECL" : "TEXT_DECL", at);
    let at = "<?xml".length;
    const nextWord = (): number => at + input.text.slice(at, input.at).search(/[^ \t\r\n]/);
    const read = (name: string, isRequired: boolean, pattern: RegExp): string | null => {
      PSEUDO_ATTRIBUTE.lastIndex = at;
      const match = PSEUDO_ATTRIBUTE.exec(input.text);
      if (match?.[2] !== name && isRequired) throw refusal(nextWord());
      if (match?.[2] !== name) return null;
      at += match[0].length;
      if (!pattern.test(match[4])) throw refusal(at - 1 - match[4].length);
      return match[4];
    };
    const version = read("version", isDocument, /^/);
    const encoding = read("encoding", !isDocument, /^[A-Za-z]/);
    const standalone = isDocument ? read("standalone", false, /^(yes|no)$/) : null;
    if (nextWord() !== input.at - "?>".length) throw refusal(nextWord());

    this.stage = "prolog";
    if (standalone === "yes") document.dtd.isStandalone = true;
    const { XmlDecl } = document.handlers;
    if (XmlDecl) wait(XmlDecl(version, encoding, standalone === null ? -1 : Number(standalone === "yes")));
    else wait(document.passOn(0));
    if (this.decoder.objection !== null) throw this.decoder.objection;
  }
}
