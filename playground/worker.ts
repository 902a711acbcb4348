/** Runs programs away from the page, so that Stop ends even a long native call. Each run has a new interpreter. */
import type * as Taipan from "../src/embed/index.ts";
import { FILENAME, type Request, type Run } from "./messages.ts";
import { Program } from "./program.ts";
import disassembler from "./python/disassembler.py";
import { createPython, line, problemOf, report } from "./worker-line.ts";

const state: { program?: Promise<Program>; tools?: Promise<Taipan.Python> } = {};

async function run(request: Run): Promise<void> {
  void state.program?.then(({ python }) => python.dispose());
  await (await (state.program = new Program().start(request))).run(request);
}

/** Before the first run, the prompt has an interpreter with no variables. */
function lastProgram(turtle: MessagePort | undefined): Promise<Program> {
  return (state.program ??= new Program().start({ source: "", jit: true, turtle: turtle! }));
}

async function startTools(): Promise<Taipan.Python> {
  const python = await createPython({ stderr: () => {} });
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

addEventListener("message", async ({ data, ports }: MessageEvent<Request>) => {
  if (data.kind === "connect") [line.relay] = ports;
  else if (data.kind === "run") await run(data);
  else if (data.kind === "answer") line.answer?.(data.answer);
  else if (data.kind === "enter") await (await lastProgram(data.turtle)).enter(data.line);
  else if (data.kind === "disassemble") await disassemble(data.source);
  else {
    const choices = await (await lastProgram(data.turtle)).support("completions", data.word);
    report({ kind: "completions", word: data.word, choices });
  }
});
