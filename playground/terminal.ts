/** The output pane. Whatever a program writes is shown as text. */
import { MOST_OUTPUT, type Stream } from "./messages.ts";

export class Terminal {
  private length = 0;

  /** `answered` receives a line, or null for the end of input. */
  constructor(
    private readonly output: HTMLElement,
    private readonly field: HTMLInputElement,
    answered: (text: string | null) => void,
  ) {
    field.addEventListener("keydown", (event) => {
      const isEnd = event.ctrlKey && event.key === "d" && field.value === "";
      if (!isEnd && (event.key !== "Enter" || event.isComposing || event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      const line = `${field.value}\n`;
      this.write("stdin", line);
      this.stopAsking();
      answered(isEnd ? null : line);
    });
  }

  clear(): void {
    this.output.replaceChildren();
    this.length = 0;
  }

  write(stream: Stream, text: string): void {
    const pane = this.output.parentElement!;
    const isAtEnd = pane.scrollHeight - pane.scrollTop - pane.clientHeight < 30;
    this.output.append(Object.assign(document.createElement("span"), { className: stream, textContent: text }));
    this.length += text.length;
    while (this.length > MOST_OUTPUT && this.output.childNodes.length > 1) {
      this.length -= this.output.firstChild!.textContent!.length;
      this.output.firstChild!.remove();
    }
    if (isAtEnd) pane.scrollTop = pane.scrollHeight;
  }

  ask(): void {
    this.field.hidden = false;
    this.field.focus();
  }

  stopAsking(): void {
    if (document.activeElement === this.field) this.output.parentElement!.focus();
    this.field.hidden = true;
    this.field.value = "";
  }
}
