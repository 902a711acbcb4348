// Elements and what is in them. Text is reported in the pieces that Expat gives: each line end and each reference alone.

import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Document, type Entity, PREDEFINED_ENTITIES } from "./document.ts";
import { XmlFault } from "./faults.ts";
import type { Namespaces, Shadowed } from "./namespaces.ts";
import { FORBIDDEN, INCOMPLETE, referencedCharacter, type StartTag } from "./scanner.ts";

const PLAIN_TEXT = new RegExp(`[^<&\\]\\r\\n${FORBIDDEN}]+`, "y");
const PLAIN_CDATA = new RegExp(`[^\\]\\r\\n${FORBIDDEN}]+`, "y");

interface OpenElement {
  readonly written: string;
  readonly reported: string;
  readonly shadowed: Shadowed[] | null;
}

export class ContentReader {
  private readonly open: OpenElement[] = [];
  /** The elements below this depth began outside the entity being expanded, and cannot end in it. */
  private floor = 0;
  inCdata = false;

  constructor(
    private readonly document: Document,
    private readonly namespaces: Namespaces | null,
  ) {}

  get depth(): number {
    return this.open.length;
  }

  /** Reads and reports one piece of text or markup. */
  step(): Resumable<void> {
    const { document } = this;
    const { scanner, handlers } = document;
    const start = scanner.at;
    const first = scanner.text[start];
    if (this.inCdata && scanner.accept("]]>")) {
      this.inCdata = false;
      return handlers.EndCdataSection ? handlers.EndCdataSection() : document.passOn(start);
    }
    if (this.inCdata || (first !== "<" && first !== "&")) return this.text(start);
    if (first === "&") return this.reference(scanner.reference(), start);
    const second = scanner.text[start + 1];
    if (second === "/") return this.endTag(scanner.endTag(), start);
    if (second !== "!" && second !== "?") return this.startTag(scanner.startTag(), start);
    if (!scanner.accept("<![")) return document.remark();
    scanner.expect("CDATA[");
    this.inCdata = true;
    return handlers.StartCdataSection ? handlers.StartCdataSection() : document.passOn(start);
  }

  private text(start: number): Resumable<void> {
    const { scanner } = this.document;
    const { text, isWhole } = scanner;
    if (text[start] === "\n" || text[start] === "\r") {
      if (text[start] === "\r" && start + 1 === text.length && !isWhole) throw INCOMPLETE;
      scanner.at += text[start] === "\r" && text[start + 1] === "\n" ? 2 : 1;
      return this.characters("\n", start);
    }
    const plain = this.inCdata ? PLAIN_CDATA : PLAIN_TEXT;
    for (scanner.skip(plain); text[scanner.at] === "]"; scanner.skip(plain)) {
      const ahead = text.slice(scanner.at, scanner.at + 3);
      if (ahead === "]]>" && !this.inCdata) throw new XmlFault("INVALID_TOKEN", scanner.at + 2);
      if (ahead === "]]>" || (!isWhole && "]]>".startsWith(ahead))) break;
      scanner.at++;
    }
    if (scanner.at === start) throw text[start] === "]" ? INCOMPLETE : scanner.unexpected();
    return this.characters(text.slice(start, scanner.at), start);
  }

  private characters(text: string, start: number): Resumable<void> {
    const { CharacterData } = this.document.handlers;
    if (CharacterData) wait(CharacterData(text));
    else wait(this.document.passOn(start));
  }

  private reference(name: string, start: number): Resumable<void> {
    const { document } = this;
    const { handlers } = document;
    const character = name[0] === "#" ? referencedCharacter(name) : PREDEFINED_ENTITIES.get(name);
    if (character !== undefined) return this.characters(character, start);
    const entity = document.findEntity(name);
    if (entity?.isOpen) throw new XmlFault("RECURSIVE_ENTITY_REF");
    if (entity?.notation) throw new XmlFault("BINARY_ENTITY_REF");
    if (entity?.value === null) return handlers.ExternalEntityRef ? this.external(entity) : document.passOn(start);
    if (entity !== undefined && document.expandsEntities) return document.expand(entity, () => this.entityText());
    return handlers.SkippedEntity ? handlers.SkippedEntity(name, 0) : document.passOn(start);
  }

  private entityText(): Resumable<void> {
    const { floor } = this;
    this.floor = this.depth;
    while (!this.document.scanner.isAtEnd) wait(this.step());
    if (this.inCdata) throw new XmlFault("UNCLOSED_CDATA_SECTION");
    if (this.depth !== this.floor) throw new XmlFault("ASYNC_ENTITY");
    this.floor = floor;
  }

  /** The context that the handler passes on to a new parser lists the namespaces in force and the entity. */
  private external(entity: Entity): Resumable<void> {
    const bindings = Array.from(this.namespaces?.bindings ?? [], ([prefix, uri]) => `${prefix}=${uri}`);
    const context = [...bindings, entity.name].join("\f");
    entity.isOpen = true;
    const status = wait(
      this.document.handlers.ExternalEntityRef!(context, entity.base, entity.systemId, entity.publicId),
    );
    entity.isOpen = false;
    if (status === 0) throw new XmlFault("EXTERNAL_ENTITY_HANDLING");
  }

  private startTag(tag: StartTag, start: number): Resumable<void> {
    const { document, namespaces } = this;
    const { handlers, scanner } = document;
    let attributes = wait(this.attributesOf(tag));
    let specified = 2 * tag.attributes.length;
    let shadowed: Shadowed[] | null = null;
    if (namespaces !== null && attributes.length > 0) {
      const written = attributes;
      attributes = [];
      for (let i = 0; i < written.length; i += 2) {
        const outer = wait(namespaces.declare(written[i], written[i + 1], handlers));
        if (outer === null) attributes.push(written[i], written[i + 1]);
        else (shadowed ??= []).push(outer);
        if (outer !== null && i < 2 * tag.attributes.length) specified -= 2;
      }
      expandAttributeNames(namespaces, attributes);
    }
    const element = { written: tag.name, reported: namespaces?.expand(tag.name, false) ?? tag.name, shadowed };
    if (handlers.StartElement) wait(handlers.StartElement(element.reported, attributes, specified));
    else if (!tag.isEmpty || !handlers.EndElement) wait(document.passOn(start));
    if (!tag.isEmpty) return void this.open.push(element);
    if (handlers.StartElement) document.markEvent(scanner.at);
    wait(handlers.EndElement?.(element.reported));
    if (shadowed !== null) wait(namespaces!.restore(shadowed, handlers));
  }

  /** Names and values in turn: those written, and then the DTD's defaults. */
  private attributesOf(tag: StartTag): Resumable<string[]> {
    const { document } = this;
    const declared = document.dtd.attributes.get(tag.name);
    const attributes: string[] = [];
    const seen = tag.attributes.length > 1 || declared ? new Set<string>() : null;
    for (const { name, literal, at } of tag.attributes) {
      if (seen?.has(name)) throw new XmlFault("DUPLICATE_ATTRIBUTE", at);
      seen?.add(name);
      const { text } = document.scanner;
      let offset = at + name.length;
      while (text[offset] !== '"' && text[offset] !== "'") offset++;
      attributes.push(name, wait(document.attributeValue(literal, offset + 1, declared?.get(name)?.isCdata ?? true)));
    }
    declared?.forEach(({ fallback }, name) => {
      if (fallback !== null && !seen!.has(name)) attributes.push(name, fallback);
    });
    return attributes;
  }

  private endTag(name: string, start: number): Resumable<void> {
    const { handlers } = this.document;
    if (this.depth === this.floor) throw new XmlFault("ASYNC_ENTITY");
    const { written, reported, shadowed } = this.open.pop()!;
    if (name !== written) throw new XmlFault("TAG_MISMATCH", start + 2);
    if (handlers.EndElement) wait(handlers.EndElement(reported));
    else wait(this.document.passOn(start));
    if (shadowed !== null) wait(this.namespaces!.restore(shadowed, handlers));
  }
}

function expandAttributeNames(namespaces: Namespaces, attributes: string[]): void {
  let seen: Set<string> | undefined;
  for (let i = 0; i < attributes.length; i += 2) {
    if (!attributes[i].includes(":")) continue;
    const identity = namespaces.expand(attributes[i], true, false);
    if (seen?.has(identity)) throw new XmlFault("DUPLICATE_ATTRIBUTE");
    (seen ??= new Set()).add(identity);
    attributes[i] = namespaces.expand(attributes[i], true);
  }
}
