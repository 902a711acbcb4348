import type { Stmt } from "../syntax/ast.ts";
import { isText, type TextConstant } from "../syntax/constant.ts";

export function docstringOf(body: readonly Stmt[]): TextConstant | null {
  const first: Stmt | undefined = body[0];
  if (first?.kind !== "Expr" || first.value.kind !== "Constant") return null;
  return isText(first.value.value) ? first.value.value : null;
}

/** Expands tabs, and removes the first line's indentation and the margin that the other lines share. */
export function dedentDocstring(text: TextConstant): TextConstant {
  if (typeof text !== "string") return text;
  const lines = (text.includes("\t") ? expandTabs(text) : text).split("\n");
  let margin = Infinity;
  for (let i = 1; i < lines.length; i++) {
    const indent = indentOf(lines[i]);
    if (indent < lines[i].length) margin = Math.min(margin, indent);
  }
  if (margin === Infinity) margin = 0;
  return lines.map((line, i) => line.slice(i === 0 ? indentOf(line) : Math.min(margin, indentOf(line)))).join("\n");
}

function indentOf(line: string): number {
  let indent = 0;
  while (line.charCodeAt(indent) === 32) indent++;
  return indent;
}

function expandTabs(text: string): string {
  let result = "";
  let column = 0;
  for (const character of text) {
    const width = character === "\t" ? 8 - (column % 8) : 1;
    result += character === "\t" ? " ".repeat(width) : character;
    column = character === "\n" || character === "\r" ? 0 : column + width;
  }
  return result;
}
