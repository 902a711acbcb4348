/** Running the program that the command line names, and turning how it ends into an exit status. */
import { HostError } from "../host/host.ts";
import { strerror } from "../host/errno.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import {
  isError,
  keyboardInterruptType,
  type PyException,
  systemExitType,
  toPythonError,
} from "../objects/model/errors.ts";
import { typeOf, type Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import type { PyBytes, PyList } from "../objects/model/values.ts";
import { scriptFolder } from "../objects/module-shadowing.ts";
import { getAttr } from "../objects/protocol/attribute.ts";
import { call, callMethod, importFrom, invoke } from "../objects/protocol/call.ts";
import { repr, str } from "../objects/protocol/display.ts";
import { intValue } from "../objects/protocol/number.ts";
import type { Task } from "../objects/protocol/suspension.ts";
import { flushStandardStreams } from "../modules/start-up.ts";
import { compileScript, compileSource } from "../vm/compile.ts";
import { evaluate } from "../vm/evaluate.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { displayException, writeToStderr } from "../vm/reporting.ts";
import type { Program } from "./arguments.ts";

/** In place of a status: the process should die of SIGINT, so that a shell script which started it stops too. */
export const INTERRUPTED = -1;

function putFirstOnPath(folder: string): void {
  const { sys, options } = currentInterpreter();
  if (options.flags.safe_path) return;
  (sys.get("path") as PyList).items.unshift(fromJs(folder));
  scriptFolder().path = folder;
}

function readScript(path: string): Uint8Array | number {
  const { files } = currentInterpreter().host;
  try {
    files.close(files.open(path, 0, 0));
  } catch (error) {
    if (error instanceof HostError) return error.errno;
    throw error;
  }
  return files.readFile(path) ?? new HostError("EISDIR").errno;
}

function* runFile(given: string, globals: PyDict): Task<number> {
  const { host, options } = currentInterpreter();
  const path = given.startsWith("/") ? given : `${host.files.cwd()}/${given}`;
  const source = readScript(path);
  if (typeof source === "number") {
    writeToStderr(
      `${options.executable}: can't open file ${repr(fromJs(path))}: [Errno ${source}] ${strerror(source)}\n`,
    );
    return 2;
  }
  const real = host.files.realpath(path);
  putFirstOnPath(real.slice(0, real.lastIndexOf("/")) || "/");
  globals.set(
    "__loader__",
    call(importFrom("_frozen_importlib_external", "SourceFileLoader"), ["__main__", fromJs(path)]),
  );
  globals.set("__file__", fromJs(path));
  yield () => evaluate(compileScript(source, path), globals);
  return 0;
}

function* runCommand(source: string, globals: PyDict): Task<void> {
  const code = compileSource(`${source}\n`, "<string>", "exec");
  try {
    yield () => evaluate(code, globals);
  } catch (thrown) {
    // Only a traceback needs the source, and `linecache` is slow to import.
    if (!isError(thrown, systemExitType))
      call(importFrom("linecache", "_register_code"), [code, fromJs(source), "<string>"]);
    throw thrown;
  }
}

function* run(program: Program, globals: PyDict): Task<number> {
  const { host, sys } = currentInterpreter();
  if (program.kind === "file") return yield* runFile(program.path, globals);
  putFirstOnPath(program.kind === "module" ? host.files.cwd() : "");
  if (program.kind === "module") yield () => invoke(importFrom("runpy", "_run_module_as_main"), [fromJs(program.name)]);
  else if (program.kind === "command") yield* runCommand(program.source, globals);
  else {
    const source = callMethod(getAttr(sys.get("stdin")!, "buffer"), "read") as PyBytes;
    globals.set("__file__", "<stdin>");
    yield () => evaluate(compileScript(source.data, "<stdin>"), globals);
  }
  return 0;
}

function exitStatus(exit: PyException): number {
  const code: Value = getAttr(exit, "code");
  const status = code === null ? 0 : intValue(code);
  if (status !== undefined) {
    const fits = BigInt.asIntN(64, BigInt(status)) === BigInt(status);
    return fits ? Number(BigInt.asUintN(8, BigInt(status))) : 255;
  }
  writeToStderr(`${str(code)}\n`);
  return 1;
}

/** Shows an exception that ended the program, and gives the exit status. */
export function reportUncaught(error: PyException): number {
  flushStandardStreams();
  if (isError(error, systemExitType)) return exitStatus(error);
  const uncaught = error as PyException;
  const { sys } = currentInterpreter();
  const details = [typeOf(uncaught), uncaught, uncaught.traceback];
  ["last_type", "last_value", "last_traceback"].forEach((name, i) => sys.set(name, details[i]));
  sys.set("last_exc", uncaught);
  try {
    call(sys.get("excepthook") ?? null, details);
  } catch (thrown) {
    if (isError(thrown, systemExitType)) return exitStatus(thrown);
    writeToStderr("Error in sys.excepthook:\n");
    displayException(toPythonError(thrown));
    writeToStderr("\nOriginal exception was:\n");
    displayException(uncaught);
  }
  return typeOf(uncaught) === keyboardInterruptType ? INTERRUPTED : 1;
}

/** Gives the exit status. */
export function* runProgram(program: Program, globals: PyDict): Task<number> {
  try {
    return yield* run(program, globals);
  } catch (thrown) {
    return reportUncaught(toPythonError(thrown));
  }
}
