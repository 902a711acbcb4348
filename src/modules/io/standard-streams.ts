/** `sys.stdin`, `sys.stdout` and `sys.stderr`. Making them imports nothing, unless the encoding needs a codec. */
import type { PyDict } from "../../objects/dict/dict.ts";
import { isError, osErrorType, toPythonError } from "../../objects/model/errors.ts";
import { current } from "../../objects/model/state.ts";
import { findAttr, getAttr, setOwnAttribute } from "../../objects/protocol/attribute.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { str } from "../../objects/protocol/display.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { forEach } from "../../objects/protocol/each.ts";
import { FileIO, initializeFile } from "./file-io.ts";
import { buffered, isTerminal, textOver } from "./open.ts";
import { flushUnwrittenStreams } from "./open-files.ts";
import { DEFAULT_BUFFER_SIZE } from "./stream.ts";

export interface StandardStreamOptions {
  unbuffered: boolean;
  encoding?: string;
  errors?: string;
}

const NAMES = ["stdin", "stdout", "stderr"];

/** None if the descriptor is closed. */
function standardStream(fd: number, { unbuffered, encoding = "utf-8", errors }: StandardStreamOptions): Resumable {
  const mode = fd === 0 ? "r" : "w";
  const raw = new FileIO();
  try {
    wait(initializeFile(raw, fd, mode, false, null));
  } catch (error) {
    if (isError(error, osErrorType)) return null;
    throw error;
  }
  raw.waitsWhenFull = true;
  setOwnAttribute(raw, "name", `<${NAMES[fd]}>`);
  return textOver(unbuffered && fd > 0 ? raw : wait(buffered(raw, DEFAULT_BUFFER_SIZE)), mode, {
    encoding,
    errors: fd === 2 ? "backslashreplace" : (errors ?? (encoding === "utf-8" ? "surrogateescape" : "strict")),
    newline: current.interpreter.host.platform === "win32" ? null : "\n",
    isLineBuffered: !unbuffered && (fd === 2 || isTerminal(raw)),
    writesThrough: unbuffered,
  });
}

function codecName(encoding: string): Resumable<string> {
  return /^utf-?8$/i.test(encoding)
    ? "utf-8"
    : str(wait(getAttr(wait(call(wait(importFrom("codecs", "lookup")), [encoding])), "name")));
}

export function installStandardStreams(sys: PyDict, options: StandardStreamOptions): Resumable<void> {
  const encoding = options.encoding && wait(codecName(options.encoding));
  return forEach(NAMES, (name, fd) => {
    const stream = wait(standardStream(fd, { ...options, encoding }));
    sys.set(`__${name}__`, stream);
    sys.set(name, stream);
  });
}

/** Flushes `sys.stdout` and `sys.stderr`, whatever they now are. False if output was lost. */
export function flushStandardStreams({ isQuiet = false } = {}): Resumable<boolean> {
  let isComplete = true;
  for (const name of ["stdout", "stderr"]) {
    const stream = current.interpreter.sys.get(name) ?? null;
    try {
      if (stream !== null && !wait(isTrue(wait(findAttr(stream, "closed")) ?? false)))
        wait(callMethod(stream, "flush"));
    } catch (thrown) {
      const error = toPythonError(thrown);
      if (name === "stdout" && !isQuiet)
        wait(current.interpreter.reportUnraisable(error, "Exception ignored while flushing sys.stdout"));
      isComplete = false;
    }
  }
  return isComplete;
}

/** Flushes everything, at exit. False if standard output was lost, for which CPython's exit status is 120. */
export function flushOpenFiles(): Resumable<boolean> {
  wait(flushUnwrittenStreams());
  return flushStandardStreams();
}
