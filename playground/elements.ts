export const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

/** Text that is given to it stays text. */
export function element(tag: string, ...content: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

export function table(heads: string[], rows: string[][]): HTMLElement {
  const row = (tag: string, cells: string[]): HTMLElement => element("tr", ...cells.map((cell) => element(tag, cell)));
  return element("table", row("th", heads), ...rows.map((cells) => row("td", cells)));
}
