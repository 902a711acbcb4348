// The tokens of one declaration of a DTD. All of them are scanned before any has an effect, so that a declaration which
// has only partly arrived can be read again.

import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Document } from "./document.ts";
import { type FaultName, XmlFault } from "./faults.ts";
import { isName, NAME_TOKEN, type Scanner, SPACE } from "./scanner.ts";

export interface Token {
  readonly text: string;
  /** Its index in the current scanner's text; for a token from a parameter entity, the reference's. */
  readonly at: number;
}

const isSpace = ({ text }: Token): boolean => " \t\r\n".includes(text[0]);
export const isQuoted = ({ text }: Token): boolean => text[0] === '"' || text[0] === "'";

/** A name or a closing parenthesis includes the `?`, `*` or `+` after it. */
export function scanToken(scanner: Scanner): Token {
  const { at, text } = scanner;
  const first = text[at];
  /** Skips an optional suffix; what follows must be able to end the token. */
  const finish = (suffix: RegExp | null, delimiters: string): void => {
    if (suffix !== null && scanner.skip(suffix)) return;
    if (scanner.isAtEnd ? !scanner.isWhole : !` \t\r\n${delimiters}`.includes(text[scanner.at]))
      throw scanner.unexpected();
  };
  if (first === '"' || first === "'") {
    scanner.at++;
    scanner.until(first);
    finish(null, ">%[");
  } else if (scanner.accept(")")) {
    finish(/[?*+]/y, ">,|)");
  } else if (scanner.accept("%")) {
    if (!scanner.sees(" ") && !/[\t\r\n]/.test(text[scanner.at])) {
      scanner.name();
      scanner.expect(";");
    }
  } else if (scanner.accept("<!") || scanner.accept("#")) {
    scanner.take(/[A-Za-z]+/y);
    finish(null, first === "#" ? ">)|%" : "%");
  } else if (!scanner.skip(SPACE) && !scanner.skip(/[(|,[\]>]/y)) {
    scanner.take(NAME_TOKEN);
    finish(/[?*+]/y, ">),|[%");
  }
  return { text: text.slice(at, scanner.at), at };
}

export class Declaration {
  private readonly tokens: Token[] = [];
  private index = 0;

  /** Scans up to a `>` or `[`. `splice` gives the tokens that a parameter-entity reference stands for. */
  constructor(
    private readonly document: Document,
    splice: (reference: Token) => Resumable<Token[]>,
  ) {
    for (let last = ""; last !== ">" && last !== "[";) {
      const token = scanToken(document.scanner);
      last = token.text;
      if (last[0] === "%" && last.length > 1) for (const inner of barrier(() => splice(token))) this.tokens.push(inner);
      else this.tokens.push(token);
    }
  }

  peek(): Token {
    while (this.index < this.tokens.length - 1 && isSpace(this.tokens[this.index])) this.index++;
    return this.tokens[Math.min(this.index, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.document.markEvent(token.at);
    this.index++;
    return token;
  }

  refusal(fault: FaultName = "SYNTAX"): XmlFault {
    return new XmlFault(fault, this.peek().at);
  }

  accept(text: string): boolean {
    return this.peek().text === text && this.next().text === text;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.refusal();
  }

  name(): string {
    if (!isName(this.peek().text)) throw this.refusal();
    return this.next().text;
  }

  /** What is between the quotes, and where. */
  literal(): Token {
    if (!isQuoted(this.peek())) throw this.refusal();
    const { text, at } = this.next();
    return { text: text.slice(1, -1), at: at + 1 };
  }

  /** Gives the tokens to the default handler one by one, as programs that follow a DOCTYPE that way expect. */
  passOn(): Resumable<void> {
    const { document } = this;
    for (const { text, at } of this.tokens) {
      document.markEvent(at);
      wait(document.handlers.Default?.(text));
    }
  }
}
