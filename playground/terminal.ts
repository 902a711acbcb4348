/** The output pane: a terminal, which shows colours and moves its cursor, but runs nothing that a program writes. */
import { FitAddon } from "@xterm/addon-fit";
import { Terminal as Screen } from "@xterm/xterm";
import { LineEditor } from "./line-editor.ts";
import type { Stream } from "./messages.ts";

const KEPT_LINES = 10_000;
/** A narrower pane scrolls sideways, since pictures made of text and the marks in a traceback do not survive wrapping. */
const FEWEST_COLUMNS = 80;
const COLOURS: Record<Stream | "stdin", string> = { stdout: "", stderr: "\x1b[31m", stdin: "\x1b[32m" };
const SAVE_CURSOR = "\x1b7";
const ERASE_FROM_SAVED = "\x1b8\x1b[J";

export class Terminal {
  private readonly screen = new Screen({
    convertEol: true,
    scrollback: KEPT_LINES,
    fontSize: 14,
    minimumContrastRatio: 4.5,
    screenReaderMode: true,
    cursorInactiveStyle: "none",
    linkHandler: { activate() {} },
  });
  private typed: string[] = [];
  readonly input = new LineEditor({
    show: (text) => (this.typed.push(text), this.write("stdin", text)),
    // Writing the line again is right for wide characters, and across a wrap.
    erase: () => (this.typed.pop(), this.write("stdin", ERASE_FROM_SAVED + this.typed.join(""))),
  });

  /** `notice` is shown once some output has been dropped. */
  constructor(
    parent: HTMLElement,
    private readonly notice: HTMLElement,
    interrupt: () => void,
  ) {
    const { screen } = this;
    const fit = new FitAddon();
    screen.options.fontFamily = getComputedStyle(parent).fontFamily;
    screen.loadAddon(fit);
    screen.open(parent);
    screen.onData((text) => (text === "\x03" ? interrupt() : this.input.type(text)));
    screen.attachCustomKeyEventHandler((event) => !this.isForPage(event));
    screen.onLineFeed(() => {
      if (screen.buffer.normal.baseY >= KEPT_LINES) notice.hidden = false;
    });
    parent.addEventListener("click", () => screen.focus());
    new ResizeObserver(() => {
      const { cols = 0, rows = 0 } = fit.proposeDimensions() ?? {};
      if (rows > 0) screen.resize(Math.max(cols, FEWEST_COLUMNS), rows);
    }).observe(parent);
    const paint = (): void => {
      const { color, backgroundColor, caretColor, outlineColor } = getComputedStyle(parent);
      screen.options.theme = {
        foreground: color,
        background: backgroundColor,
        cursor: caretColor,
        selectionBackground: outlineColor,
      };
    };
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", paint);
    paint();
  }

  /** Moving the focus, running, stopping, pasting, and copying a selection. */
  private isForPage({ key, ctrlKey, metaKey }: KeyboardEvent): boolean {
    const isShortcut = ["Enter", ".", "v"].includes(key) || (key === "c" && this.screen.hasSelection());
    return key === "Tab" || ((ctrlKey || metaKey) && isShortcut);
  }

  clear(): void {
    // In the stream, so that it comes after whatever is still waiting to be drawn.
    this.screen.write("\x1bc", () => (this.notice.hidden = true));
    this.input.reset();
  }

  write(stream: Stream | "stdin", text: string): void {
    this.screen.write(COLOURS[stream] === "" ? text : `${COLOURS[stream]}${text}\x1b[39m`);
  }

  noteDropped(): void {
    this.screen.write("", () => (this.notice.hidden = false));
  }

  ask(answer: (line: string | null) => void, isSecret: boolean): void {
    this.typed = [];
    this.screen.write(SAVE_CURSOR);
    this.screen.focus();
    this.input.ask(answer, isSecret);
  }
}
