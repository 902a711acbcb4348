// The document type declaration: its entities and attribute defaults take effect, and the rest is only reported.

import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { Declaration, isQuoted, scanToken, type Token } from "./declaration-tokens.ts";
import { type ContentModel, type Document, type Entity, PREDEFINED_ENTITIES } from "./document.ts";
import { XmlFault } from "./faults.ts";
import { INCOMPLETE, isName, normalizeLines, referencedCharacter, SPACE } from "./scanner.ts";

export const CONTENT_KINDS = { EMPTY: 1, ANY: 2, MIXED: 3, NAME: 4, CHOICE: 5, SEQ: 6 };
export const QUANTIFIERS = { NONE: 0, OPT: 1, REP: 2, PLUS: 3 };
export const PARAMETER_ENTITY_PARSING = { NEVER: 0, UNLESS_STANDALONE: 1, ALWAYS: 2 };

const ATTRIBUTE_TYPES = /^(CDATA|ID|IDREFS?|ENTITY|ENTITIES|NMTOKENS?)$/;

interface ExternalId {
  readonly systemId: string | null;
  readonly publicId: string | null;
}

export class DoctypeReader {
  /** Between the brackets of the internal subset. */
  inSubset = false;
  /** How many `<![INCLUDE[` sections are open. */
  openSections = 0;
  private externalSubset: ExternalId | null = null;

  constructor(
    private readonly document: Document,
    /** It reads an external subset or parameter entity, where the rules are looser. */
    private readonly isExternal: boolean,
  ) {}

  private get readsParameterEntities(): boolean {
    const { parameterEntityParsing: setting, dtd } = this.document;
    if (setting === PARAMETER_ENTITY_PARSING.UNLESS_STANDALONE) return !dtd.isStandalone;
    return setting !== PARAMETER_ENTITY_PARSING.NEVER;
  }

  private scanDeclaration(): Declaration {
    return new Declaration(this.document, (reference) => this.splice(reference));
  }

  // '<!DOCTYPE' Name ExternalID? ('[' subset ']')? '>'
  open(): Resumable<void> {
    const { dtd, handlers } = this.document;
    const tokens = this.scanDeclaration();
    tokens.expect("<!DOCTYPE");
    const name = tokens.name();
    const id = (this.externalSubset = externalId(tokens, false));
    if (id !== null) {
      dtd.isOpenEnded = true;
      if (!this.readsParameterEntities) wait(this.askAboutStandalone());
    }
    this.inSubset = tokens.accept("[");
    if (!this.inSubset) tokens.expect(">");
    if (!handlers.StartDoctypeDecl) wait(tokens.passOn());
    else wait(handlers.StartDoctypeDecl(name, id?.systemId ?? null, id?.publicId ?? null, Number(this.inSubset)));
    if (!this.inSubset) wait(this.close());
  }

  private close(): Resumable<void> {
    this.inSubset = false;
    wait(this.readExternalSubset());
    return this.document.handlers.EndDoctypeDecl?.();
  }

  /** Also called before the root element of a document that has no DOCTYPE, for `UseForeignDTD`. */
  readExternalSubset(): Resumable<void> {
    const { document, externalSubset: id } = this;
    const { dtd } = document;
    if (id === null && !document.usesForeignDtd) return;
    document.usesForeignDtd = false;
    const wasOpenEnded = dtd.isOpenEnded;
    dtd.isOpenEnded = true;
    if (!this.readsParameterEntities || !document.handlers.ExternalEntityRef) return;
    if (wait(this.readExternal(document.base, id?.systemId ?? null, id?.publicId ?? null)))
      wait(this.askAboutStandalone());
    else if (id === null) dtd.isOpenEnded = wasOpenEnded;
  }

  /** Returns whether the handler did parse it. */
  private readExternal(base: string | null, systemId: string | null, publicId: string | null): Resumable<boolean> {
    const { dtd, handlers } = this.document;
    dtd.hasReadExternal = false;
    if (wait(handlers.ExternalEntityRef!(null, base, systemId, publicId)) === 0)
      throw new XmlFault("EXTERNAL_ENTITY_HANDLING");
    return dtd.hasReadExternal;
  }

  private askAboutStandalone(): Resumable<void> {
    const { dtd, handlers } = this.document;
    if (!dtd.isStandalone && wait(handlers.NotStandalone?.()) === 0) throw new XmlFault("NOT_STANDALONE");
  }

  /** Reads and reports one item of a subset. */
  step(): Resumable<void> {
    const { document } = this;
    const { scanner, handlers } = document;
    const start = scanner.at;
    if (scanner.skip(SPACE)) return document.passOn(start);
    if (scanner.sees("<?") || scanner.sees("<!-")) return document.remark();
    if (scanner.sees("<![")) return this.conditionalSection(start);
    if (scanner.sees("<!")) return this.declaration(this.scanDeclaration());
    if (this.openSections > 0 && scanner.accept("]]>")) {
      this.openSections--;
      return document.passOn(start);
    }
    const { text } = scanToken(scanner);
    if (text[0] === "%" && text.length > 1) return this.include(text.slice(1, -1), start);
    if (text !== "]" || this.isExternal || scanner !== document.input) throw new XmlFault("SYNTAX");
    scanner.skip(SPACE);
    const end = scanToken(scanner);
    if (end.text !== ">") throw new XmlFault("SYNTAX", end.at);
    if (!handlers.StartDoctypeDecl) wait(handlers.Default?.("]"));
    document.markEvent(end.at);
    if (!handlers.EndDoctypeDecl) wait(handlers.Default?.(">"));
    return this.close();
  }

  // '<![' ('INCLUDE' | 'IGNORE') '[' ... ']]>'
  private conditionalSection(start: number): Resumable<void> {
    const { scanner } = this.document;
    if (!this.isExternal) throw new XmlFault("SYNTAX");
    scanner.at += "<![".length;
    const tokens = this.scanDeclaration();
    const isIncluded = tokens.accept("INCLUDE");
    if (!isIncluded) tokens.expect("IGNORE");
    tokens.expect("[");
    if (isIncluded) this.openSections++;
    for (let depth = isIncluded ? 0 : 1; depth > 0; depth--) depth += scanner.until("]]>").split("<![").length - 1;
    return this.document.passOn(start);
  }

  /** A reference to a parameter entity between declarations. */
  private include(name: string, start: number): Resumable<void> {
    const { document } = this;
    const { dtd, handlers } = document;
    dtd.isOpenEnded = true;
    const entity = dtd.parameterEntities.get(name);
    if (!this.readsParameterEntities) {
      wait(this.askAboutStandalone());
    } else if (entity === undefined) {
      if (dtd.isStandalone && !this.isExternal) throw new XmlFault("UNDEFINED_ENTITY");
      dtd.acceptsDeclarations = dtd.isStandalone;
      if (handlers.SkippedEntity) return handlers.SkippedEntity(name, 1);
    } else if (entity.value !== null) {
      return document.expand(entity, () => this.includedText());
    } else if (handlers.ExternalEntityRef) {
      if (entity.isOpen) throw new XmlFault("RECURSIVE_ENTITY_REF");
      entity.isOpen = true;
      const wasRead = wait(this.readExternal(entity.base, entity.systemId, entity.publicId));
      entity.isOpen = false;
      if (wasRead) return this.askAboutStandalone();
      dtd.acceptsDeclarations = dtd.isStandalone;
      return;
    }
    dtd.acceptsDeclarations = dtd.isStandalone;
    return document.passOn(start);
  }

  private includedText(): Resumable<void> {
    try {
      while (!this.document.scanner.isAtEnd) wait(this.step());
    } catch (thrown) {
      throw thrown === INCOMPLETE ? new XmlFault("INCOMPLETE_PE") : thrown;
    }
  }

  /** The entity for a reference inside a declaration, if its text is at hand. */
  private innerEntity(name: string, at: number): Entity | undefined {
    const { dtd } = this.document;
    if (!this.isExternal) throw new XmlFault("PARAM_ENTITY_REF", at);
    const entity = dtd.parameterEntities.get(name);
    if (entity !== undefined && entity.value !== null) return entity;
    dtd.acceptsDeclarations = dtd.isStandalone;
    return undefined;
  }

  private splice({ text, at }: Token): Resumable<Token[]> {
    const { document } = this;
    const entity = this.innerEntity(text.slice(1, -1), at);
    if (entity === undefined) return [];
    return document.expand(entity, () => {
      const tokens: Token[][] = [];
      while (!document.scanner.isAtEnd) {
        const token = { text: scanToken(document.scanner).text, at };
        tokens.push(token.text[0] === "%" && token.text.length > 1 ? wait(this.splice(token)) : [token]);
      }
      return tokens.flat();
    });
  }

  private declaration(tokens: Declaration): Resumable<void> {
    let wasReported: boolean;
    if (tokens.accept("<!ENTITY")) wasReported = wait(this.entity(tokens));
    else if (tokens.accept("<!ATTLIST")) wasReported = wait(this.attributeList(tokens));
    else if (tokens.accept("<!ELEMENT")) wasReported = wait(this.element(tokens));
    else if (tokens.accept("<!NOTATION")) wasReported = wait(this.notation(tokens));
    else throw tokens.refusal();
    tokens.expect(">");
    if (!wasReported) wait(tokens.passOn());
  }

  // '<!ENTITY' '%'? Name (quoted | ExternalID ('NDATA' Name)?) '>'
  private entity(tokens: Declaration): Resumable<boolean> {
    const { document } = this;
    const { dtd, handlers } = document;
    const isParameter = tokens.accept("%");
    const name = tokens.name();
    const id = externalId(tokens, false);
    let value: string | null = null;
    if (id === null) {
      const { text, at } = tokens.literal();
      value = wait(document.within(text, at, () => this.entityValue()));
    }
    const notation = id !== null && !isParameter && tokens.accept("NDATA") ? tokens.name() : null;
    const table = isParameter ? dtd.parameterEntities : dtd.entities;
    if (!dtd.acceptsDeclarations || table.has(name) || (!isParameter && PREDEFINED_ENTITIES.has(name))) return false;
    const { base } = document;
    const { systemId = null, publicId = null } = id ?? {};
    const isDeclaredInternally = !this.isExternal && document.scanner === document.input;
    table.set(name, { name, value, base, systemId, publicId, notation, isDeclaredInternally, isOpen: false });
    if (notation !== null && handlers.UnparsedEntityDecl)
      wait(handlers.UnparsedEntityDecl(name, base, systemId, publicId, notation));
    else if (handlers.EntityDecl)
      wait(handlers.EntityDecl(name, Number(isParameter), value, base, systemId, publicId, notation));
    else return false;
    return true;
  }

  /** Character references and parameter entities are replaced now, and general entities when the value is used. */
  private entityValue(): Resumable<string> {
    const { scanner } = this.document;
    for (let value = ""; ;) {
      let start = scanner.at;
      scanner.skip(/[^&%]+/y);
      value += normalizeLines(scanner.text.slice(start, scanner.at));
      if (scanner.isAtEnd) return value;
      start = scanner.at;
      const name = scanner.reference();
      if (scanner.text[start] === "&") {
        value += name[0] === "#" ? referencedCharacter(name, start) : `&${name};`;
      } else {
        const entity = this.innerEntity(name, start);
        if (entity !== undefined) value += wait(this.document.expand(entity, () => this.entityValue()));
      }
    }
  }

  // '<!ATTLIST' Name (Name type ('#REQUIRED' | '#IMPLIED' | '#FIXED'? quoted))* '>'
  private attributeList(tokens: Declaration): Resumable<boolean> {
    const { document } = this;
    const { dtd, handlers } = document;
    const element = tokens.name();
    while (tokens.peek().text !== ">") {
      const name = tokens.name();
      const type = attributeType(tokens);
      const isCdata = type === "CDATA";
      let isRequired = tokens.accept("#REQUIRED");
      let fallback: string | null = null;
      if (!isRequired && !tokens.accept("#IMPLIED")) {
        isRequired = tokens.accept("#FIXED");
        const { text, at } = tokens.literal();
        if (dtd.acceptsDeclarations) fallback = wait(document.attributeValue(text, at, isCdata));
      }
      if (!dtd.acceptsDeclarations) continue;
      if (!dtd.attributes.has(element)) dtd.attributes.set(element, new Map());
      const declared = dtd.attributes.get(element)!;
      if (!declared.has(name)) declared.set(name, { isCdata, fallback });
      wait(handlers.AttlistDecl?.(element, name, type, fallback, Number(isRequired)));
    }
    return dtd.acceptsDeclarations && handlers.AttlistDecl !== undefined;
  }

  // '<!ELEMENT' Name ('EMPTY' | 'ANY' | group) '>'
  private element(tokens: Declaration): Resumable<boolean> {
    const { ElementDecl } = this.document.handlers;
    const name = tokens.name();
    const kind = tokens.accept("EMPTY") ? CONTENT_KINDS.EMPTY : tokens.accept("ANY") ? CONTENT_KINDS.ANY : null;
    const model: ContentModel = kind === null ? contentGroup(tokens, true) : [kind, QUANTIFIERS.NONE, null, []];
    wait(ElementDecl?.(name, model));
    return ElementDecl !== undefined;
  }

  // '<!NOTATION' Name (ExternalID | 'PUBLIC' quoted) '>'
  private notation(tokens: Declaration): Resumable<boolean> {
    const { NotationDecl } = this.document.handlers;
    const name = tokens.name();
    const id = externalId(tokens, true);
    if (id === null) throw tokens.refusal();
    wait(NotationDecl?.(name, this.document.base, id.systemId, id.publicId));
    return NotationDecl !== undefined;
  }
}

// 'SYSTEM' quoted | 'PUBLIC' quoted quoted
function externalId(tokens: Declaration, mayOmitSystemId: boolean): ExternalId | null {
  if (tokens.accept("SYSTEM")) return { systemId: tokens.literal().text, publicId: null };
  if (!tokens.accept("PUBLIC")) return null;
  const { text, at } = tokens.literal();
  const illegal = text.search(/[^\w \r\n\-'()+,./:=?;!*#@$%]/);
  if (illegal >= 0) throw new XmlFault("PUBLICID", at + illegal);
  const systemId = mayOmitSystemId && !isQuoted(tokens.peek()) ? null : tokens.literal().text;
  return { systemId, publicId: text.trim().replace(/\s+/g, " ") };
}

// keyword | 'NOTATION'? '(' token ('|' token)* ')'
function attributeType(tokens: Declaration): string {
  if (ATTRIBUTE_TYPES.test(tokens.peek().text)) return tokens.next().text;
  const prefix = tokens.accept("NOTATION") ? "NOTATION" : "";
  const choices: string[] = [];
  tokens.expect("(");
  do {
    if (!isName(`_${tokens.peek().text}`)) throw tokens.refusal();
    choices.push(tokens.next().text);
  } while (tokens.accept("|"));
  tokens.expect(")");
  return `${prefix}(${choices.join("|")})`;
}

function quantifierOf(text: string): number {
  return "?*+".indexOf(text.at(-1)!) + 1;
}

// '(' '#PCDATA' ('|' Name)* ')' | '(' item (',' item)* ')' | '(' item ('|' item)* ')'
function contentGroup(tokens: Declaration, isOutermost: boolean): ContentModel {
  tokens.expect("(");
  const children: ContentModel[] = [];
  if (isOutermost && tokens.accept("#PCDATA")) {
    while (tokens.accept("|")) children.push([CONTENT_KINDS.NAME, QUANTIFIERS.NONE, tokens.name(), []]);
    if (children.length === 0 && tokens.accept(")")) return [CONTENT_KINDS.MIXED, QUANTIFIERS.NONE, null, []];
    tokens.expect(")*");
    return [CONTENT_KINDS.MIXED, QUANTIFIERS.REP, null, children];
  }
  children.push(contentItem(tokens));
  const isChoice = tokens.peek().text === "|";
  while (tokens.accept(isChoice ? "|" : ",")) children.push(contentItem(tokens));
  if (tokens.peek().text[0] !== ")") throw tokens.refusal();
  return [isChoice ? CONTENT_KINDS.CHOICE : CONTENT_KINDS.SEQ, quantifierOf(tokens.next().text), null, children];
}

function contentItem(tokens: Declaration): ContentModel {
  const { text } = tokens.peek();
  if (text === "(") return contentGroup(tokens, false);
  const quantifier = quantifierOf(text);
  const name = quantifier === QUANTIFIERS.NONE ? text : text.slice(0, -1);
  if (!isName(name)) throw tokens.refusal();
  tokens.next();
  return [CONTENT_KINDS.NAME, quantifier, name, []];
}
