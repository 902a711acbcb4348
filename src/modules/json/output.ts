/** JSON text as it is written. Bytes in a buffer are far cheaper than joining many short strings. */
import { checkTextSize } from "../../objects/model/state.ts";
import { asciiText } from "../../objects/bytes/builder.ts";

const BUFFER_SIZE = 16384;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** Longer text is joined as it is. */
const LONGEST_COPIED = 200;

/** One buffer serves all, unless a `default` function writes JSON of its own. */
const spares: Uint8Array[] = [];

export class Output {
  private readonly bytes = spares.pop() ?? new Uint8Array(BUFFER_SIZE);
  private length = 0;
  /** All that came before `bytes`. */
  private text = "";

  add(text: string): void {
    if (!this.hasRoomFor(text)) return this.join(text);
    const { bytes } = this;
    let at = this.length;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit > 0x7f) return this.join(text);
      bytes[at++] = unit;
    }
    this.length = at;
  }

  /** Adds the text between quotes, or says that it is long or needs more than that. */
  addQuoted(text: string): boolean {
    if (!this.hasRoomFor(text)) return false;
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = QUOTE;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      if (unit < 0x20 || unit > 0x7e || unit === QUOTE || unit === BACKSLASH) return false;
      bytes[at++] = unit;
    }
    bytes[at++] = QUOTE;
    this.length = at;
    return true;
  }

  finish(): string {
    this.join("");
    if (spares.length === 0) spares.push(this.bytes);
    return this.text;
  }

  private hasRoomFor(text: string): boolean {
    if (this.length > BUFFER_SIZE - LONGEST_COPIED - 2) this.join("");
    return text.length <= LONGEST_COPIED;
  }

  private join(text: string): void {
    this.text += asciiText(this.bytes, this.length) + text;
    checkTextSize(this.text.length);
    this.length = 0;
  }
}
