/** What the page and its worker say to each other. */

export const FILENAME = "main.py";

export type Stream = "stdout" | "stderr" | "stdin";

export interface Problem {
  line: number | null;
  summary: string;
}

/** A code object's name, and its instructions. */
export type Listing = [name: string, instructions: [line: number | null, name: string, argument: string][]];

export type Request =
  | { kind: "run"; source: string; jit: boolean }
  | { kind: "answer"; text: string | null }
  | { kind: "disassemble"; source: string };

export type Report =
  | { kind: "output"; pieces: [Stream, string][] }
  | { kind: "question" }
  | { kind: "finished"; milliseconds: number; problem: Problem | null }
  | { kind: "bytecode"; source: string; listings: Listing[] | null; problem: Problem | null };

/** How much output is kept. Older text is dropped. */
export const MOST_OUTPUT = 100_000;
