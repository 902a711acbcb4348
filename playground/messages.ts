/** What the page and its worker say to each other. */

export const FILENAME = "main.py";

/** The name of the persistent folder that holds the other files. */
export const FOLDER = "playground";

export type Stream = "stdout" | "stderr";

export interface Problem {
  line: number | null;
  summary: string;
  /** For `sys.exit` with a status that is not zero. */
  status?: number;
}

/** A code object's name, and its instructions. */
export type Listing = [name: string, instructions: [line: number | null, name: string, argument: string][]];

export type PausedFrame = [name: string, line: number, variables: [name: string, value: string][]];
export type Step = "continue" | "over" | "in" | "out";

export interface Run {
  kind: "run";
  source: string;
  jit: boolean;
  /** Given to run under the debugger. With none in it, that stops at the first line. */
  breakpoints?: number[];
  turtle: MessagePort;
}

export type Request =
  /** It comes with the port to the relay. */
  | { kind: "connect" }
  | Run
  | { kind: "answer"; answer: string | null | [Step, breakpoints: number[]] }
  /** These two bring a canvas if the worker has had none. */
  | { kind: "enter"; line: string; turtle?: MessagePort }
  | { kind: "complete"; word: string; turtle?: MessagePort }
  | { kind: "disassemble"; source: string };

export type Report =
  | { kind: "output"; pieces: [Stream, string][]; hasDropped: boolean }
  | { kind: "question"; isSecret: boolean }
  | { kind: "paused"; stack: PausedFrame[] }
  | { kind: "image"; type: string; data: Uint8Array }
  | { kind: "table"; heads: string[]; rows: string[][] }
  | { kind: "entered"; needsMore: boolean }
  | { kind: "completions"; word: string; choices: string[] }
  | { kind: "unloaded" }
  | { kind: "finished"; milliseconds: number; problem: Problem | null }
  | { kind: "bytecode"; source: string; listings: Listing[] | null; problem: Problem | null };

export interface Relayed {
  /** Which worker it came from. */
  worker: number;
  report: Report;
}
