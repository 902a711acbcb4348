/**
 * The content of a StringIO. It is one string while it is only added to or only read. Once it is overwritten, or read
 * between writes again and again, it is cut into pages, so that no step copies more than it touches.
 */
import { type Str, strLength, substring } from "../../objects/model/text.ts";
import { checkStrLength, concatenate, concatenatePair } from "../../objects/str/concatenate.ts";

const PAGE = 512;
/** Each read after a write makes the engine copy the whole string. */
const MOST_COPIES = 4;

export class TextBuffer {
  length: number;
  /** All are full but the last. */
  private pages: Str[] | null = null;
  private hasGrown = false;
  private copies = 0;

  constructor(private whole: Str = "") {
    this.length = strLength(whole);
  }

  text(): Str {
    return this.pages === null ? this.whole : concatenate(this.pages);
  }

  /** The text, if it can be searched as it is. */
  unpaged(): Str | undefined {
    if (this.hasGrown && this.length > PAGE && ++this.copies > MOST_COPIES) this.paginate();
    this.hasGrown = false;
    return this.pages === null ? this.whole : undefined;
  }

  /** For `0 <= start <= end <= length`. */
  slice(start: number, end: number): Str {
    if (this.unpaged() !== undefined) return substring(this.whole, start, end);
    const parts: Str[] = [];
    for (let at = start - (start % PAGE); at < end; at += PAGE)
      parts.push(substring(this.pages![at / PAGE], Math.max(0, start - at), Math.min(PAGE, end - at)));
    return parts.length === 1 ? parts[0] : concatenate(parts);
  }

  /** For `start <= length`. */
  write(start: number, text: Str): void {
    const end = start + strLength(text);
    checkStrLength(end);
    if (this.pages === null && start === this.length) {
      this.whole = concatenatePair(this.whole, text);
      this.hasGrown = true;
    } else {
      const pages = this.paginate();
      for (let at = start - (start % PAGE); at < end; at += PAGE) {
        const page = pages[at / PAGE] ?? "";
        const [from, to, size] = [Math.max(0, start - at), Math.min(PAGE, end - at), strLength(page)];
        const written = substring(text, at + from - start, at + to - start);
        pages[at / PAGE] = concatenate([substring(page, 0, from), written, substring(page, Math.min(to, size), size)]);
      }
    }
    this.length = Math.max(this.length, end);
  }

  truncate(length: number): void {
    if (length >= this.length) return;
    if (length <= PAGE) {
      this.whole = length === 0 ? "" : this.slice(0, length);
      this.pages = null;
      this.copies = 0;
    } else {
      const pages = this.paginate();
      pages.length = Math.ceil(length / PAGE);
      pages.push(substring(pages.pop()!, 0, length - pages.length * PAGE));
    }
    this.length = length;
  }

  private paginate(): Str[] {
    if (this.pages !== null) return this.pages;
    const pages: Str[] = [];
    for (let at = 0; at < this.length; at += PAGE)
      pages.push(substring(this.whole, at, Math.min(this.length, at + PAGE)));
    this.whole = "";
    return (this.pages = pages);
  }
}
