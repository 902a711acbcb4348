/** Runs programs away from the page, so that Stop ends even a long native call. Each run has a new interpreter. */
import type * as Taipan from "../src/embed/index.ts";
import disassembler from "./disassembler.py";
import { FILENAME, MOST_OUTPUT, type Problem, type Report, type Request, type Stream } from "./messages.ts";

const FLUSH_MS = 30;
const taipan = import(new URL("taipan/taipan.js", location.href).href) as Promise<typeof Taipan>;
const report = (message: Report): void => postMessage(message);

/** A loop that prints must not flood the page with messages. */
class Output {
  private pieces: [Stream, string][] = [];
  private flushed = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  write(stream: Stream, text: string): void {
    const last = this.pieces.at(-1);
    if (last?.[0] === stream) last[1] += text;
    else this.pieces.push([stream, text]);
    if (performance.now() - this.flushed > FLUSH_MS) this.flush();
    else this.timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.flushed = performance.now();
    const pieces = this.pieces.splice(0).map(([stream, text]): [Stream, string] => [stream, text.slice(-MOST_OUTPUT)]);
    if (pieces.length > 0) report({ kind: "output", pieces });
  }
}

function problemOf(error: unknown): Problem {
  const { type = "Error", message, traceback = "" } = error as Taipan.PythonError;
  const line = [...traceback.matchAll(/^[ |]*File "main\.py", line (\d+)/gm)].at(-1)?.[1];
  return { line: line === undefined ? null : Number(line), summary: `${type}: ${message}` };
}

const output = new Output();
const state: { answer?: (text: string | null) => void; tools?: Promise<Taipan.Python> } = {};

async function run(source: string, jit: boolean): Promise<void> {
  let python: Taipan.Python | undefined;
  let problem: Problem | null = null;
  let started = performance.now();
  const stdin = async (): Promise<string | null> => {
    const asked = performance.now();
    output.flush();
    report({ kind: "question" });
    const text = await new Promise<string | null>((resolve) => (state.answer = resolve));
    // The time taken is the program's, not the typist's.
    started += performance.now() - asked;
    return text;
  };
  try {
    const stdout = (text: string): void => output.write("stdout", text);
    const stderr = (text: string): void => output.write("stderr", text);
    python = await (await taipan).createPython({ jit, stdin, stdout, stderr });
    started = performance.now();
    await python.runAsync(source, { filename: FILENAME });
    await python.runAsync(`if "threading" in __import__("sys").modules: __import__("threading")._shutdown()`);
  } catch (error) {
    const { type, traceback } = error as Taipan.PythonError;
    if (type !== "SystemExit") {
      problem = problemOf(error);
      output.write("stderr", traceback ?? `${problem.summary}\n`);
    }
  }
  const milliseconds = performance.now() - started;
  python?.dispose();
  output.flush();
  report({ kind: "finished", milliseconds, problem });
}

async function startTools(): Promise<Taipan.Python> {
  const python = await (await taipan).createPython({ stderr: () => {} });
  await python.runAsync(disassembler);
  return python;
}

async function disassemble(source: string): Promise<void> {
  try {
    const python = await (state.tools ??= startTools());
    const listings = await python.runAsync("disassemble(source, name)", { globals: { source, name: FILENAME } });
    report({ kind: "bytecode", source, listings, problem: null });
  } catch (error) {
    const problem = problemOf(error);
    // That was no fault of the program's: a download failed, say.
    if (problem.line === null) state.tools = undefined;
    report({ kind: "bytecode", source, listings: null, problem });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if (data.kind === "run") void run(data.source, data.jit);
  else if (data.kind === "answer") state.answer?.(data.text);
  else void disassemble(data.source);
});
