/** Reading a file as a syntax tree, and rewriting parts of its text. */
import { type ESTree, parseSync } from "rolldown/utils";

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export function parseModule(path: string, source: string): ESTree.Program {
  const { program, errors } = parseSync(path, source, { sourceType: "module", preserveParens: false });
  if (errors.length > 0) throw new Error(`cannot parse ${path}: ${errors[0].message}`);
  return program;
}

/** Calls `visit` for each node, outermost first. It returns false to leave a node's children out. */
export function walk(node: ESTree.Node, visit: (node: ESTree.Node) => boolean | void): void {
  if (visit(node) === false) return;
  for (const key in node) {
    const member: unknown = node[key as keyof ESTree.Node];
    if (typeof member !== "object" || member === null) continue;
    for (const child of Array.isArray(member) ? member : [member]) if (child?.type) walk(child, visit);
  }
}

export function applyEdits(source: string, edits: readonly Edit[]): string {
  let result = "";
  let done = 0;
  for (const { start, end, text } of edits.toSorted((a, b) => a.start - b.start)) {
    if (start < done) throw new Error(`two edits overlap at ${JSON.stringify(source.slice(start, end))}`);
    result += source.slice(done, start) + text;
    done = end;
  }
  return result + source.slice(done);
}

/** The error for code that a transformation does not understand. */
export function unexpected(path: string, source: string, node: ESTree.Node, problem: string): Error {
  const line = source.slice(0, node.start).split("\n").length;
  return new Error(`${path}:${line}: ${problem}: ${source.slice(node.start, node.end).slice(0, 80)}`);
}
