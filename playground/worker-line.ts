/** In the worker: its line to the page, and to the library. */
import type * as Taipan from "../src/embed/index.ts";
import type { Problem, Report, Stream } from "./messages.ts";

export const line: { relay?: MessagePort; answer?: (answer: unknown) => void } = {};

export const report = (message: Report | [Stream, string]): void => line.relay!.postMessage(message);

export function ask(question: Report): Promise<unknown> {
  report(question);
  return new Promise((resolve) => (line.answer = resolve));
}

/** If the library does not load, the page ends this worker, and so the promise never settles. */
export async function createPython(options: Taipan.PythonOptions): Promise<Taipan.Python> {
  try {
    const taipan = (await import(new URL("taipan/taipan.js", location.href).href)) as typeof Taipan;
    return await taipan.createPython(options);
  } catch {
    report({ kind: "unloaded" });
    return new Promise(() => {});
  }
}

export function problemOf(error: unknown): Problem {
  const { type = "Error", message, traceback = "" } = error as Taipan.PythonError;
  const number = [...traceback.matchAll(/^[ |]*File "main\.py", line (\d+)/gm)].at(-1)?.[1];
  return { line: number === undefined ? null : Number(number), summary: `${type}: ${message}` };
}
