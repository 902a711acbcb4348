/** The syntax of `%` formatting, where a directive is `%[(key)][flags][width][.precision][length]conversion`. */
import { pointAt, type Str, strLength, substring } from "../model/text.ts";
import { concatenatePair } from "../str/concatenate.ts";
import { remembering } from "./remembering.ts";

export const enum Flag {
  Left = 1,
  Sign = 2,
  Blank = 4,
  Alternate = 8,
  Zero = 16,
}

/** A width or precision that an argument gives. */
export const STARRED = -2;

export class Directive {
  key: Str | null = null;
  flags = 0;
  width = 0;
  /** -1 for none. */
  precision = -1;
  /** A code point, and where it is. */
  conversion = 0;
  end = 0;
  /** What is wrong with it. That is raised only when formatting gets this far. */
  fault: string | null = null;

  constructor(
    /** The text before it. */
    readonly literal: Str,
    readonly start: number,
  ) {}
}

export interface PercentFormat {
  readonly directives: readonly Directive[];
  readonly tail: Str;
}

const FLAGS = "-+ #0";

class DirectiveReader {
  private at = 0;

  constructor(private readonly format: Str) {}

  read(): PercentFormat {
    const directives: Directive[] = [];
    let literal: Str = "";
    while (this.peek() >= 0) {
      const start = this.at;
      while (this.peek() >= 0 && this.peek() !== 0x25) this.at++;
      literal = concatenatePair(literal, substring(this.format, start, this.at));
      if (!this.take("%")) break;
      if (this.take("%")) {
        literal = concatenatePair(literal, "%");
        continue;
      }
      const directive = new Directive(literal, this.at - 1);
      directive.fault = this.complete(directive);
      directives.push(directive);
      literal = "";
    }
    return { directives, tail: literal };
  }

  private peek(): number {
    return this.at < strLength(this.format) ? pointAt(this.format, this.at) : -1;
  }

  private take(char: string): boolean {
    if (this.peek() !== char.charCodeAt(0)) return false;
    this.at++;
    return true;
  }

  private count(): number {
    if (this.take("*")) return STARRED;
    let count = 0;
    for (let unit; (unit = this.peek()) >= 0x30 && unit <= 0x39; this.at++) count = count * 10 + (unit - 0x30);
    return count;
  }

  /** Returns the fault, if there is one. */
  private complete(directive: Directive): string | null {
    if (this.take("(")) {
      const start = this.at;
      for (let depth = 1; depth > 0; this.at++) {
        const unit = this.peek();
        if (unit < 0) return "stray % or incomplete format key";
        depth += unit === 0x28 ? 1 : unit === 0x29 ? -1 : 0;
      }
      directive.key = substring(this.format, start, this.at - 1);
    }
    for (let bit; this.peek() <= 0x30 && (bit = FLAGS.indexOf(String.fromCharCode(this.peek()))) >= 0; this.at++)
      directive.flags |= 1 << bit;
    if ((directive.width = this.count()) >= 2 ** 63) return "width too big";
    if (this.take(".") && (directive.precision = this.count()) >= 2 ** 31) return "precision too big";
    if (directive.key !== null && (directive.width === STARRED || directive.precision === STARRED)) {
      return "* cannot be used with a parenthesised mapping key";
    }
    if (!this.take("h") && !this.take("l")) this.take("L");
    if ((directive.conversion = this.peek()) < 0) return "stray %";
    directive.end = this.at++;
    return null;
  }
}

export const parsePercentFormat = remembering((format: Str) => new DirectiveReader(format).read());
