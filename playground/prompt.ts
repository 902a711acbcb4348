/** The line beneath the output, where statements run among the last program's variables. */
import { byId } from "./elements.ts";

const WORD = /[\p{L}\p{N}_.]+$/u;

export class Prompt {
  private readonly field = byId<HTMLInputElement>("prompt");
  private readonly sign = byId("prompt-sign");
  private readonly history: string[] = [];
  private recalled = 0;

  /** `enter` gives whether it took the line. */
  constructor(listeners: { enter(sign: string, line: string): boolean; complete(word: string): void }) {
    const { field, history } = this;
    field.addEventListener("keydown", (event) => {
      const { key } = event;
      const word = WORD.exec(field.value)?.[0];
      if (event.isComposing || event.ctrlKey || event.metaKey || event.shiftKey) return;
      if (key === "Enter" && listeners.enter(this.sign.textContent!, field.value)) {
        if (field.value.trim() !== "") history.push(field.value);
        [field.value, this.recalled] = ["", history.length];
      } else if (key === "ArrowUp" || key === "ArrowDown") {
        this.recalled = Math.max(0, Math.min(history.length, this.recalled + (key === "ArrowUp" ? -1 : 1)));
        field.value = history[this.recalled] ?? "";
      } else if (key === "Tab" && word !== undefined) listeners.complete(word);
      else return;
      event.preventDefault();
    });
  }

  set needsMore(needsMore: boolean) {
    this.sign.textContent = needsMore ? "..." : ">>>";
  }

  focus(): void {
    this.field.focus();
  }

  /** Writes as much as all the choices share. */
  complete(word: string, choices: string[]): void {
    if (choices.length === 0 || !this.field.value.endsWith(word)) return;
    let shared = choices[0];
    while (!choices.every((choice) => choice.startsWith(shared))) shared = shared.slice(0, -1);
    this.field.value += shared.slice(word.length);
  }
}
