/** The package as it was built, with the types of its source. */
import { createRequire } from "node:module";
import type * as Package from "../../src/embed/index.ts";

export const {
  asyncFunction,
  blockingFunction,
  callSignal,
  createPython,
  defineModule,
  float,
  kwargs,
  LimitError,
  PythonError,
  ResumeError,
  resumePython,
  tuple,
} = createRequire(import.meta.url)("../../dist/index.cjs") as typeof Package;

export const delay = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The API must be the same in both modes. */
export const MODES = [
  { mode: "in process", isolated: false },
  { mode: "isolated", isolated: true },
];

/** Unlike `AbortSignal.timeout`, this keeps the process alive. */
export function abortSoon(milliseconds: number): AbortSignal {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), milliseconds);
  return controller.signal;
}
