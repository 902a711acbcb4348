/** The text of code that is in no file, for tracebacks, `pdb` and `inspect`. */
import { PyCode } from "../objects/code/code.ts";
import { PyDict } from "../objects/dict/dict.ts";
import type { PyException } from "../objects/model/errors.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { newTuple, PyList } from "../objects/model/values.ts";
import { findAttr } from "../objects/protocol/attribute.ts";
import { call } from "../objects/protocol/call.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import type { Frame } from "../vm/frame.ts";

const sources = new WeakMap<PyCode, string>();

function rememberNested(code: PyCode, source: string): void {
  sources.set(code, source);
  for (const constant of code.consts) if (constant instanceof PyCode) rememberNested(constant, source);
}

/** `linecache` is slow to import, so until somebody does, the text waits for it in `sys`. */
function tellLineCache(filename: string, source: string): Resumable<void> {
  const { modules, sys } = current.interpreter;
  const register = wait(findAttr(modules.get("linecache") ?? null, "_register_snippet"));
  if (register !== undefined) return void wait(call(register, [fromJs(filename), fromJs(source)]));
  const waiting = sys.setDefault("_snippet_sources", new PyDict());
  if (waiting instanceof PyDict) waiting.set(fromJs(filename), fromJs(source));
}

export function rememberSource(code: PyCode, source: string): Resumable<void> {
  rememberNested(code, source);
  if (!/^<.*>$/s.test(code.filename)) wait(tellLineCache(code.filename, source));
}

export function sourceOf(code: PyCode): string | undefined {
  return sources.get(code);
}

/** Pairs of a code object and its text. */
export function sourcesIn(error: PyException): PyList {
  const found = new Set<PyCode>();
  const chain = new Set([error]);
  for (const link of chain) {
    for (let entry = link.traceback; entry !== null; entry = entry.next) found.add((entry.frame as Frame).routine.code);
    for (const earlier of [link.cause, link.context]) if (earlier !== null) chain.add(earlier);
  }
  const known = [...found].filter((code) => sources.has(code));
  return new PyList(known.map((code) => newTuple([code, fromJs(sources.get(code)!)])));
}
