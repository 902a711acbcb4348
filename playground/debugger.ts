/** The pane that shows a paused program's stack and variables, with the buttons that step. */
import { byId, element, table } from "./elements.ts";
import type { PausedFrame, Step } from "./messages.ts";

export class DebuggerPane {
  private readonly pane = byId("debugger-pane");
  private readonly buttons = [...this.pane.querySelectorAll("button")];

  constructor(step: (step: Step) => void) {
    for (const button of this.buttons) {
      button.addEventListener("click", () => {
        if (button.ariaDisabled === "true") return;
        this.enable(false);
        step(button.value as Step);
      });
    }
  }

  show(stack: PausedFrame[]): void {
    const frames = stack.map(([name, line, variables]) => [
      element("h3", `${name}, line ${line}`),
      table([], variables),
    ]);
    byId("stack").replaceChildren(...frames.flat());
    this.pane.hidden = false;
    this.enable(true);
  }

  hide(): void {
    this.pane.hidden = true;
  }

  /** A disabled button would lose the focus between two steps. */
  private enable(isEnabled: boolean): void {
    for (const button of this.buttons) button.ariaDisabled = String(!isEnabled);
  }
}
