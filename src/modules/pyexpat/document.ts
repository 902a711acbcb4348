// What the parts of the parser share: the program's handlers, the DTD read so far, and the event being reported.

import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { XmlFault } from "./faults.ts";
import { INCOMPLETE, normalizeLines, referencedCharacter, Scanner } from "./scanner.ts";

type Text = string | null;

/** Kind, quantifier, name and children, as `pyexpat.model` numbers them. */
export type ContentModel = [number, number, Text, ContentModel[]];

export interface Handlers {
  /** `attributes` alternates names and values; the first `specified` entries were written in the tag. */
  StartElement(name: string, attributes: string[], specified: number): Resumable<void>;
  EndElement(name: string): Resumable<void>;
  CharacterData(text: string): Resumable<void>;
  ProcessingInstruction(target: string, data: string): Resumable<void>;
  Comment(text: string): Resumable<void>;
  StartCdataSection(): Resumable<void>;
  EndCdataSection(): Resumable<void>;
  StartNamespaceDecl(prefix: Text, uri: Text): Resumable<void>;
  EndNamespaceDecl(prefix: Text): Resumable<void>;
  /** Receives, as it was written, whatever has no handler of its own. */
  Default(text: string): Resumable<void>;
  XmlDecl(version: Text, encoding: Text, standalone: number): Resumable<void>;
  StartDoctypeDecl(name: string, systemId: Text, publicId: Text, hasInternalSubset: number): Resumable<void>;
  EndDoctypeDecl(): Resumable<void>;
  ElementDecl(name: string, model: ContentModel): Resumable<void>;
  AttlistDecl(element: string, name: string, type: string, fallback: Text, isRequired: number): Resumable<void>;
  EntityDecl(
    name: string,
    isParameter: number,
    value: Text,
    base: Text,
    systemId: Text,
    publicId: Text,
    notation: Text,
  ): Resumable<void>;
  UnparsedEntityDecl(name: string, base: Text, systemId: Text, publicId: Text, notation: Text): Resumable<void>;
  NotationDecl(name: string, base: Text, systemId: Text, publicId: Text): Resumable<void>;
  SkippedEntity(name: string, isParameter: number): Resumable<void>;
  /** These two return 0 to stop the parse. */
  NotStandalone(): Resumable<number>;
  ExternalEntityRef(context: Text, base: Text, systemId: Text, publicId: Text): Resumable<number>;
}

export interface Entity {
  readonly name: string;
  /** Null for an external entity. */
  readonly value: Text;
  readonly base: Text;
  readonly systemId: Text;
  readonly publicId: Text;
  readonly notation: Text;
  /** Declared in the internal subset itself, where a standalone document must declare it. */
  readonly isDeclaredInternally: boolean;
  isOpen: boolean;
}

export interface AttributeDeclaration {
  /** Otherwise runs of spaces in its values are collapsed. */
  readonly isCdata: boolean;
  readonly fallback: Text;
}

/** Shared by a document and the parsers of its external entities. */
export class Dtd {
  readonly entities = new Map<string, Entity>();
  readonly parameterEntities = new Map<string, Entity>();
  readonly attributes = new Map<string, Map<string, AttributeDeclaration>>();
  isStandalone = false;
  /** Part of the DTD may lie elsewhere, so an unknown entity is skipped instead of being a fault. */
  isOpenEnded = false;
  /** False after a parameter entity that was not read, because it might override what follows. */
  acceptsDeclarations = true;
  /** Set by the parser of an external parameter entity. */
  hasReadExternal = false;

  // The guard against entities that expand exponentially.
  inputLength = 0;
  expandedLength = 0;
  amplificationThreshold = 8 * 1024 * 1024;
  maxAmplification = 100;
}

export const PREDEFINED_ENTITIES: ReadonlyMap<string, string> = new Map(
  Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }),
);

export class Document {
  readonly handlers: Partial<Handlers> = {};
  /** The text that has arrived and is not yet parsed. */
  readonly input: Scanner;
  /** `input`, or the text of the entity being expanded. */
  scanner: Scanner;
  /** Where in `input` the current event begins. Events from an entity's text count as being at its reference. */
  eventAt = 0;
  base: Text = null;
  /** False while the plain default handler is set: it receives the references instead. */
  expandsEntities = true;
  /** One of the `XML_PARAM_ENTITY_PARSING_` constants. */
  parameterEntityParsing = 0;
  usesForeignDtd = false;

  constructor(
    readonly dtd: Dtd,
    hasNamespaces: boolean,
  ) {
    this.scanner = this.input = new Scanner("", false, hasNamespaces);
  }

  /** Notes that an event begins at an index of the current scanner. */
  markEvent(at: number): void {
    if (this.scanner === this.input) this.eventAt = at;
  }

  /** Gives the default handler what has been scanned since `start`. */
  passOn(start: number): Resumable<void> {
    return this.handlers.Default?.(this.scanner.text.slice(start, this.scanner.at));
  }

  /** Reads a comment or a processing instruction, which may stand almost anywhere. */
  remark(): Resumable<void> {
    const { scanner, handlers } = this;
    const start = scanner.at;
    if (scanner.text[start + 1] === "!") {
      const text = scanner.comment();
      return handlers.Comment ? handlers.Comment(text) : this.passOn(start);
    }
    const [target, data] = scanner.instruction();
    if (target === "xml") throw new XmlFault("MISPLACED_XML_PI");
    return handlers.ProcessingInstruction ? handlers.ProcessingInstruction(target, data) : this.passOn(start);
  }

  /** Runs `read` with the text of an internal entity as the current scanner. */
  expand<T>(entity: Entity, read: () => Resumable<T>): Resumable<T> {
    const { dtd } = this;
    if (entity.isOpen) throw new XmlFault("RECURSIVE_ENTITY_REF");
    const total = dtd.inputLength + (dtd.expandedLength += entity.value!.length);
    if (total >= dtd.amplificationThreshold && total > dtd.inputLength * dtd.maxAmplification)
      throw new XmlFault("AMPLIFICATION_LIMIT_BREACH");
    entity.isOpen = true;
    const result = wait(this.within(entity.value!, null, read));
    entity.isOpen = false;
    return result;
  }

  /** Runs `read` on a whole text. `offset` is where that lies in the current scanner's text, if it does. */
  within<T>(text: string, offset: number | null, read: () => Resumable<T>): Resumable<T> {
    const outer = this.scanner;
    this.scanner = new Scanner(text, true, outer.hasNamespaces);
    try {
      return wait(read());
    } catch (thrown) {
      if (thrown === INCOMPLETE) throw new XmlFault(offset === null ? "UNCLOSED_TOKEN" : "INVALID_TOKEN");
      if (thrown instanceof XmlFault && thrown.at !== null) thrown.at = offset === null ? null : offset + thrown.at;
      throw thrown;
    } finally {
      this.scanner = outer;
    }
  }

  /** Undefined for an entity that may have been declared where the parser did not look. */
  findEntity(name: string): Entity | undefined {
    const entity = this.dtd.entities.get(name);
    if (this.dtd.isOpenEnded && !this.dtd.isStandalone) return entity;
    if (entity === undefined) throw new XmlFault("UNDEFINED_ENTITY");
    if (!entity.isDeclaredInternally) throw new XmlFault("ENTITY_DECLARED_IN_PE");
    return entity;
  }

  /** `literal` lies at `offset` of the current scanner's text. */
  attributeValue(literal: string, offset: number, isCdata: boolean): Resumable<string> {
    const value = /[&<\t\r\n]/.test(literal)
      ? wait(this.within(literal, offset, () => this.attributeText(true)))
      : literal;
    return isCdata ? value : value.replace(/ +/g, " ").replace(/^ | $/g, "");
  }

  private attributeText(isLiteral: boolean): Resumable<string> {
    const { scanner } = this;
    for (let value = ""; ;) {
      let start = scanner.at;
      scanner.skip(/[^&<]+/y);
      const run = scanner.text.slice(start, scanner.at);
      value += (isLiteral ? normalizeLines(run) : run).replace(/[\t\r\n]/g, " ");
      if (scanner.isAtEnd) return value;
      start = scanner.at;
      if (scanner.text[start] === "<") throw scanner.unexpected();
      const name = scanner.reference();
      const character = name[0] === "#" ? referencedCharacter(name, start) : PREDEFINED_ENTITIES.get(name);
      const entity = character === undefined ? this.findEntity(name) : undefined;
      if (entity === undefined) value += character ?? "";
      else if (entity.value !== null) value += wait(this.expand(entity, () => this.attributeText(false)));
      else throw new XmlFault(entity.notation === null ? "ATTRIBUTE_EXTERNAL_ENTITY_REF" : "BINARY_ENTITY_REF", start);
    }
  }
}
