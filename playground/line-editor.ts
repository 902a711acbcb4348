/** What a terminal's driver does: gathers keys into lines, which wait until the program reads them. */

/** An escape sequence, such as an arrow key's, or one character. */
// oxlint-disable-next-line no-control-regex
const KEY = /\x1b(?:\[[^@-~]*[@-~]|O.|[P\]][^]*)?|\r\n|[^]/gu;
const BACKSPACE = "\x7f";
const END_OF_INPUT = "\x04";
const ERASE_LINE = "\x15";

export class LineEditor {
  private line: string[] = [];
  /** Keys typed before the program asked. They show when it does, after its prompt. */
  private ahead: string[] = [];
  private question: { answer(line: string | null): void; isSecret: boolean } | null = null;

  constructor(private readonly screen: { show(text: string): void; erase(): void }) {}

  reset(): void {
    [this.line, this.ahead, this.question] = [[], [], null];
  }

  type(text: string): void {
    for (const key of text.match(KEY) ?? []) this.ahead.push(key);
    this.catchUp();
  }

  /** `answer` gets a line with its ending, or null for the end of input. */
  ask(answer: (line: string | null) => void, isSecret: boolean): void {
    this.question = { answer, isSecret };
    this.catchUp();
  }

  private catchUp(): void {
    while (this.question !== null && this.ahead.length > 0) this.press(this.ahead.shift()!);
  }

  private press(key: string): void {
    const { answer, isSecret } = this.question!;
    if (/^[\r\n]/.test(key) || (key === END_OF_INPUT && this.line.length === 0)) {
      this.question = null;
      this.screen.show("\n");
      answer(key === END_OF_INPUT ? null : `${this.line.splice(0).join("")}\n`);
    } else if (key === BACKSPACE || key === ERASE_LINE) {
      const erased = this.line.splice(key === BACKSPACE ? -1 : 0);
      if (!isSecret) erased.forEach(this.screen.erase);
    } else if (key >= " " || key === "\t") {
      this.line.push(key);
      if (!isSecret) this.screen.show(key === "\t" ? " " : key);
    }
  }
}
