// The lexical rules of XML. Each method reads one construct at `at` and moves past it. If the text ends inside the
// construct it throws `INCOMPLETE`, and the caller tries again from the same place when more has arrived.

import { XmlFault } from "./faults.ts";

export const INCOMPLETE = Symbol("incomplete");

const LETTERS =
  "A-Za-z_\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u2126-\\u2182\\u3007-\\ud7a3";
const FOLLOWERS = `${LETTERS}0-9.\\-\\xb7\\u0300-\\u036f\\u20d0-\\u20e1\\u3005`;
const NAME = new RegExp(`[${LETTERS}:][${FOLLOWERS}:]*`, "y");
const LOCAL_NAME = new RegExp(`[${LETTERS}][${FOLLOWERS}]*`, "y");
export const NAME_TOKEN = new RegExp(`[${FOLLOWERS}:]+`, "y");
export const SPACE = /[ \t\r\n]+/y;

/** For use inside a character class. */
export const FORBIDDEN = "\\0-\\x08\\x0b\\x0c\\x0e-\\x1f\\ufffe\\uffff";
const FORBIDDEN_CHARACTER = new RegExp(`[${FORBIDDEN}]`);
const PLAIN_VALUE = { '"': new RegExp(`[^"<&${FORBIDDEN}]+`, "y"), "'": new RegExp(`[^'<&${FORBIDDEN}]+`, "y") };

export interface RawAttribute {
  readonly name: string;
  /** As written between the quotes. */
  readonly literal: string;
  readonly at: number;
}

export interface StartTag {
  readonly name: string;
  readonly attributes: RawAttribute[];
  readonly isEmpty: boolean;
}

export function normalizeLines(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

export function isName(text: string): boolean {
  NAME.lastIndex = 0;
  return NAME.test(text) && NAME.lastIndex === text.length;
}

/** The character that the body of a reference such as `#xe9` stands for. */
export function referencedCharacter(body: string, at: number | null = null): string {
  const point = body[1] === "x" ? parseInt(body.slice(2), 16) : Number(body.slice(1));
  const character = point <= 0x10ffff && (point < 0xd800 || point > 0xdfff) ? String.fromCodePoint(point) : "\0";
  if (FORBIDDEN_CHARACTER.test(character)) throw new XmlFault("BAD_CHAR_REF", at);
  return character;
}

export class Scanner {
  at = 0;

  constructor(
    public text: string,
    /** No more text will come. */
    public isWhole: boolean,
    /** A colon in a name separates a prefix, and so there can be only one. */
    readonly hasNamespaces: boolean,
  ) {}

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** The fault for what stands at the current place. */
  unexpected(): unknown {
    return this.isAtEnd ? INCOMPLETE : new XmlFault("INVALID_TOKEN", this.at);
  }

  /** Whether `word` comes next. Throws `INCOMPLETE` if that cannot be told yet. */
  sees(word: string): boolean {
    if (this.text.startsWith(word, this.at)) return true;
    if (this.at + word.length > this.text.length && word.startsWith(this.text.slice(this.at))) throw INCOMPLETE;
    return false;
  }

  accept(word: string): boolean {
    if (!this.sees(word)) return false;
    this.at += word.length;
    return true;
  }

  expect(word: string): void {
    for (let i = 0; i < word.length; i++, this.at++) if (this.text[this.at] !== word[i]) throw this.unexpected();
  }

  /** `pattern` is sticky. */
  skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  /** A match of `pattern`, which is sticky, that more text could not make longer. */
  take(pattern: RegExp): string {
    const start = this.at;
    if (!this.skip(pattern) || (this.isAtEnd && !this.isWhole)) throw this.unexpected();
    return this.text.slice(start, this.at);
  }

  name(): string {
    return this.take(this.hasNamespaces ? LOCAL_NAME : NAME);
  }

  qualifiedName(): string {
    const name = this.name();
    return this.hasNamespaces && this.accept(":") ? `${name}:${this.name()}` : name;
  }

  /** The text up to `end`, which is skipped too. */
  until(end: string): string {
    const stop = this.text.indexOf(end, this.at);
    const text = this.text.slice(this.at, stop < 0 ? undefined : stop);
    const forbidden = text.search(FORBIDDEN_CHARACTER);
    if (forbidden >= 0) throw new XmlFault("INVALID_TOKEN", this.at + forbidden);
    if (stop < 0) throw INCOMPLETE;
    this.at = stop + end.length;
    return text;
  }

  // '&' (Name | '#' digits | '#x' hexdigits) ';'
  reference(): string {
    const start = ++this.at;
    if (this.accept("#")) this.take(this.accept("x") ? /[0-9a-fA-F]+/y : /[0-9]+/y);
    else this.name();
    this.expect(";");
    return this.text.slice(start, this.at - 1);
  }

  // '<!--' text '-->', with no '--' in the text
  comment(): string {
    this.expect("<!--");
    const text = this.until("--");
    this.expect(">");
    return normalizeLines(text);
  }

  // '<?' Name (space text)? '?>'
  instruction(): [target: string, data: string] {
    this.expect("<?");
    const target = this.name();
    if (target !== "xml" && target.toLowerCase() === "xml") throw this.unexpected();
    if (this.skip(SPACE)) return [target, normalizeLines(this.until("?>"))];
    this.expect("?>");
    return [target, ""];
  }

  // '<' Name (space Name '=' quoted)* ('>' | '/>')
  startTag(): StartTag {
    this.at++;
    const name = this.qualifiedName();
    const attributes: RawAttribute[] = [];
    for (;;) {
      const isSpaced = this.text[this.at] !== ">" && this.skip(SPACE);
      const next = this.text[this.at];
      if (next === ">" || next === "/") {
        this.expect(next === "/" ? "/>" : ">");
        return { name, attributes, isEmpty: next === "/" };
      }
      if (!isSpaced) throw this.unexpected();
      attributes.push(this.attribute());
    }
  }

  private attribute(): RawAttribute {
    const { at, text } = this;
    const name = this.qualifiedName();
    this.skip(SPACE);
    this.expect("=");
    this.skip(SPACE);
    const quote = text[this.at];
    if (quote !== '"' && quote !== "'") throw this.unexpected();
    const start = ++this.at;
    for (this.skip(PLAIN_VALUE[quote]); text[this.at] === "&"; this.skip(PLAIN_VALUE[quote])) this.reference();
    this.expect(quote);
    return { name, literal: text.slice(start, this.at - 1), at };
  }

  // '</' Name '>'
  endTag(): string {
    this.at += 2;
    const name = this.take(NAME);
    this.skip(SPACE);
    this.expect(">");
    return name;
  }
}
