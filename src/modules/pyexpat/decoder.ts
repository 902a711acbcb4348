// Turns a document's bytes into text as they arrive. A byte that is not valid becomes U+FFFF, which XML forbids, so the
// scanner reports it in its place.

import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { XmlFault } from "./faults.ts";

/** The character for each byte of a one-byte encoding. Throws if the encoding is not one. */
export type CharacterMapFinder = (encoding: string) => Resumable<string>;

const INVALID = "\uffff";
const MARKUP = /[\w\t\r\n !"#%&'()*+,\-./:;<=>?[\]|]/;
const UTF16 = /^utf-16([bl]e)?$/;
const DECLARED_ENCODING = /^<\?xml[ \t\r\n][^>]*?encoding[ \t\r\n]*=[ \t\r\n]*["']([A-Za-z][\w.-]*)["']/d;

const latin1 = (byte: number): string => String.fromCharCode(byte);

function mapBytes(bytes: Uint8Array, map: (byte: number) => string): string {
  return Array.from(bytes, map).join("");
}

/** How many bytes at the end are the beginning of a UTF-8 sequence. */
function unfinishedUtf8(bytes: Uint8Array): number {
  for (let count = 1; count <= Math.min(3, bytes.length); count++) {
    const byte = bytes[bytes.length - count];
    if (byte >= 0xc0) return count < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) && byte < 0xf8 ? count : 0;
    if (byte < 0x80) break;
  }
  return 0;
}

export class Decoder {
  /** Null until the start of the document has been seen. */
  form: "utf-8" | "utf-16le" | "utf-16be" | "mapped" | null = null;
  /** The length of the byte-order mark that was skipped. */
  markLength = 0;
  /** What is wrong with the declared encoding; raised once the declaration has been reported. */
  objection: unknown = null;
  private map = latin1;
  private held: Uint8Array = new Uint8Array(0);

  constructor(
    /** Overrides what the document declares. */
    public forced: string | null,
    private readonly findMap: CharacterMapFinder,
  ) {}

  get holdsBytes(): boolean {
    return this.held.length > 0;
  }

  decode(bytes: Uint8Array, isFinal: boolean): Resumable<string> {
    if (this.held.length > 0) {
      const joined = new Uint8Array(this.held.length + bytes.length);
      joined.set(this.held);
      joined.set(bytes, this.held.length);
      bytes = joined;
    }
    if (this.form === null && wait(this.chooseForm(bytes, isFinal))) bytes = bytes.subarray(this.markLength);
    const { form } = this;
    let end = form === null ? 0 : bytes.length;
    if (form === "utf-8") end -= unfinishedUtf8(bytes);
    else if (form === "utf-16le" || form === "utf-16be") {
      end &= ~1;
      if (end > 0 && (bytes[end - (form === "utf-16le" ? 1 : 2)] & 0xfc) === 0xd8) end -= 2;
    }
    this.held = bytes.slice(end);
    if (form === null) return "";
    return form === "mapped" ? mapBytes(bytes.subarray(0, end), this.map) : decodeUnicode(bytes.subarray(0, end), form);
  }

  /** How many bytes a UTF-16 unit of the text came from. */
  widthOf(unit: number): number {
    if (this.form !== "utf-8") return this.form === "mapped" ? 1 : 2;
    return unit < 0x80 ? 1 : unit < 0x800 || (unit & 0xf800) === 0xd800 ? 2 : 3;
  }

  private chooseForm(bytes: Uint8Array, isFinal: boolean): Resumable<boolean> {
    const [a, b, c] = bytes;
    const forced = this.forced?.toLowerCase();
    if (!isFinal && (bytes.length < 2 || (a === 0xef && bytes.length < 3))) return false;
    if (forced !== "iso-8859-1") {
      if ((a === 0xfe && b === 0xff) || (a === 0xff && b === 0xfe)) this.markLength = 2;
      else if (a === 0xef && b === 0xbb && c === 0xbf) this.markLength = 3;
    }
    const isWide = this.markLength === 2 || a === 0 || b === 0;
    const wideForm = a === 0xfe || a === 0 ? "utf-16be" : "utf-16le";
    if (forced !== undefined) {
      if (isWide) this.form = wideForm;
      else if (UTF16.test(forced)) this.form = forced === "utf-16le" ? forced : "utf-16be";
      else wait(this.useNarrow(this.markLength === 3 ? "utf-8" : this.forced!));
      return true;
    }

    const body = bytes.subarray(this.markLength);
    const close = body.indexOf(0x3e);
    const start = body.subarray(0, close < 0 ? 12 : close + 2);
    const head = isWide
      ? new TextDecoder(wideForm).decode(start.subarray(0, start.length & ~1))
      : mapBytes(start, latin1);
    if (!isFinal && close < 0 && "<?xml".startsWith(head.slice(0, 5))) return false;
    this.form = isWide ? wideForm : "utf-8";
    const declared = DECLARED_ENCODING.exec(head);
    if (declared === null) return true;
    const name = declared[1].toLowerCase();
    const at = declared.indices![1]![0];
    if (isWide ? name !== "utf-16" && name !== wideForm : UTF16.test(name)) {
      this.objection = new XmlFault("INCORRECT_ENCODING", at);
    } else if (!isWide) {
      try {
        wait(this.useNarrow(declared[1]));
      } catch (error) {
        this.objection = error instanceof XmlFault ? new XmlFault(error.name, at) : error;
      }
    }
    return true;
  }

  private useNarrow(encoding: string): Resumable<void> {
    const name = encoding.toLowerCase();
    if (name === "us-ascii") this.map = (byte) => (byte < 0x80 ? latin1(byte) : INVALID);
    else if (name !== "utf-8" && name !== "iso-8859-1") {
      const characters = wait(this.findMap(encoding)).replaceAll("\ufffd", INVALID);
      // The declaration has been read as ASCII, so the markup has to be.
      if (
        [...characters].some((character, byte) => character !== latin1(byte) && MARKUP.test(character + latin1(byte)))
      )
        throw new XmlFault("UNKNOWN_ENCODING");
      this.map = (byte) => characters[byte];
    }
    this.form = name === "utf-8" ? name : "mapped";
  }
}

function decodeUnicode(bytes: Uint8Array, form: string): string {
  const attempt = (end: number): string | null => {
    try {
      return new TextDecoder(form, { fatal: true, ignoreBOM: true }).decode(bytes.subarray(0, end), {
        stream: end < bytes.length,
      });
    } catch {
      return null;
    }
  };
  const whole = attempt(bytes.length);
  if (whole !== null) return whole;
  // Parsing will stop at the first bad byte, so only the longest valid beginning matters.
  let valid = 0;
  for (let invalid = bytes.length; invalid - valid > 1;) {
    const middle = (valid + invalid) >> 1;
    if (attempt(middle) === null) invalid = middle;
    else valid = middle;
  }
  return attempt(valid) + INVALID;
}
