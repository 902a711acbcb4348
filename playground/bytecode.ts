/** The bytecode pane. */
import { element } from "./elements.ts";
import type { Listing } from "./messages.ts";

export function showBytecode(pane: HTMLElement, listings: Listing[]): void {
  const rows = document.createDocumentFragment();
  for (const [title, instructions] of listings) {
    rows.append(element("h3", title));
    instructions.forEach(([line, name, argument], i) => {
      const label = line && line !== instructions[i - 1]?.[0] ? String(line) : "";
      const row = element(
        "div",
        element("span", label.padStart(3)),
        `  ${name.padEnd(22)} `,
        element("span", argument),
      );
      row.dataset.line = String(line);
      rows.append(row);
    });
  }
  pane.replaceChildren(rows);
}

/** Marks the instructions of one source line, and scrolls the pane, but not the page, to them. */
export function markBytecode(pane: HTMLElement, line: number): void {
  for (const row of pane.querySelectorAll(".current")) row.classList.remove("current");
  const rows = pane.querySelectorAll<HTMLElement>(`[data-line="${line}"]`);
  for (const row of rows) row.classList.add("current");
  const top = rows[0]?.offsetTop;
  if (top < pane.scrollTop || top > pane.scrollTop + pane.clientHeight - 60)
    pane.scrollTop = top - pane.clientHeight / 3;
}
