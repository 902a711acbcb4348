/** Running the program that the command line names. */
import { builtinModule } from "../host/node/builtin-modules.ts";
import { strerror } from "../host/errno.ts";
import { HostError } from "../host/host.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import { PyCode } from "../objects/code/code.ts";
import { importErrorType, isError, runtimeError, systemExitType } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { newTuple, PyBytes, type PyList } from "../objects/model/values.ts";
import { scriptFolder } from "../objects/module-shadowing.ts";
import { getAttr } from "../objects/protocol/attribute.ts";
import { audit } from "../objects/protocol/audit.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { repr } from "../objects/protocol/display.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { compileScript, compileSource } from "../vm/compile.ts";
import { evaluate } from "../vm/evaluate.ts";
import { needsImportSystem, startImportSystem, withImportSystem } from "../vm/imports/bootstrap.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { PYC_HEADER_SIZE, PYC_MAGIC } from "../vm/marshal/format.ts";
import { writeToStderr } from "../vm/reporting.ts";
import type { Program } from "./arguments.ts";
import { dedent } from "../syntax/dedent.ts";

const NEWLINE = 10;
/** A zip file ends in a record with this mark, and then a comment of up to 64 KiB. */
const ZIP_END_MARK = "PK\x05\x06";
const ZIP_END_REACH = 22 + 0xffff;

export function putFirstOnPath(folder: string): void {
  const { sys, options } = currentInterpreter();
  if (options.flags.safe_path) return;
  (sys.get("path") as PyList).items.unshift(fromJs(folder));
  scriptFolder().path = folder;
}

function whyUnreadable(path: string): number {
  const { files } = currentInterpreter().host;
  try {
    files.close(files.open(path, 0, 0));
  } catch (error) {
    if (error instanceof HostError) return error.errno;
    throw error;
  }
  return new HostError("EISDIR").errno;
}

function mayBeZipFile(data: Uint8Array): boolean {
  const end = data.subarray(Math.max(0, data.length - ZIP_END_REACH));
  return Buffer.from(end.buffer, end.byteOffset, end.length).includes(ZIP_END_MARK, 0, "latin1");
}

/** Whether modules can be imported from it, as from a folder or a zip file. */
function isImportable(path: Value): Resumable<boolean> {
  const { sys } = currentInterpreter();
  wait(startImportSystem());
  for (const hook of (sys.get("path_hooks") as PyList).items) {
    try {
      (sys.get("path_importer_cache") as PyDict).set(path, wait(call(hook, [path])));
      return true;
    } catch (thrown) {
      if (!isError(thrown, importErrorType)) throw thrown;
    }
  }
  return false;
}

function runModule(name: string, replacesArgv: boolean): Resumable<void> {
  wait(audit("cpython.run_module", fromJs(name)));
  wait(call(wait(importFrom("runpy", "_run_module_as_main")), [fromJs(name), replacesArgv]));
}

function isCompiled(path: string, data: Uint8Array): boolean {
  return path.endsWith(".pyc") || (data[0] | (data[1] << 8)) === (PYC_MAGIC & 0xffff);
}

function compiledCode(data: Uint8Array): Resumable<PyCode> {
  if (data.length < PYC_HEADER_SIZE || new DataView(data.buffer, data.byteOffset).getUint32(0, true) !== PYC_MAGIC)
    throw runtimeError("Bad magic number in .pyc file");
  const code = wait(call(wait(importFrom("marshal", "loads")), [new PyBytes(data.subarray(PYC_HEADER_SIZE))]));
  if (!(code instanceof PyCode)) throw runtimeError("Bad code object in .pyc file");
  return code;
}

function runCode(code: PyCode, globals: PyDict): Resumable<void> {
  if (needsImportSystem(code)) wait(startImportSystem());
  wait(evaluate(code, globals));
}

/** Runs the contents of a file in `__main__`, which has `__file__` meanwhile. */
export function runScript(data: Uint8Array, path: string, globals: PyDict): Resumable<void> {
  const isSource = !isCompiled(path, data);
  function setLoader(): Resumable<void> {
    const loader = wait(
      importFrom("_frozen_importlib_external", isSource ? "SourceFileLoader" : "SourcelessFileLoader"),
    );
    globals.set("__loader__", wait(call(loader, ["__main__", fromJs(path)])));
  }
  if (path !== "<stdin>") wait(withImportSystem(setLoader));
  globals.set("__file__", fromJs(path));
  try {
    wait(runCode(isSource ? wait(compileScript(data, path)) : wait(compiledCode(data)), globals));
  } catch (thrown) {
    if (!isError(thrown, systemExitType) || currentInterpreter().options.flags.inspect) globals.delete("__file__");
    throw thrown;
  }
  globals.delete("__file__");
}

function runFile(given: string, globals: PyDict, skipsFirstLine: boolean): Resumable<number | void> {
  const { host, options, sys } = currentInterpreter();
  const paths = builtinModule("node:path");
  const whole = given.startsWith("/") ? given : host.files.cwd().replace(/\/?$/, "/") + given;
  const path = host.platform === "win32" ? paths.resolve(given) : whole;
  const data = host.files.readFile(path);
  if (data === undefined || mayBeZipFile(data)) {
    const container = fromJs(given === "" || given === "." ? host.files.cwd() : path);
    if (wait(isImportable(container))) {
      (sys.get("path") as PyList).items.unshift(container);
      return runModule("__main__", false);
    }
  }
  if (data === undefined) {
    const errno = whyUnreadable(path);
    wait(
      writeToStderr(
        `${options.originalArgv[0]}: can't open file ${wait(repr(fromJs(path)))}: [Errno ${errno}] ${strerror(errno)}\n`,
      ),
    );
    return 2;
  }
  // A pipe, such as /dev/fd/63, has no real path.
  const real = host.files.kindOf(path) === "file" ? host.files.realpath(path) : path;
  putFirstOnPath(paths.dirname(real));
  wait(audit("cpython.run_file", fromJs(path)));
  // The newline stays, so that lines keep their numbers.
  const start = !skipsFirstLine ? 0 : data.includes(NEWLINE) ? data.indexOf(NEWLINE) : data.length;
  wait(runScript(data.subarray(start), path, globals));
}

function runCommand(given: string, globals: PyDict): Resumable<void> {
  const { sys, modules } = currentInterpreter();
  wait(audit("cpython.run_command", fromJs(`${given}\n`)));
  if (!given.isWellFormed()) wait(writeToStderr("Unable to decode the command from the command line:\n"));
  const source = dedent(`${given}\n`);
  const code = wait(compileSource(source, "<string>", "exec"));
  const entry = [code, fromJs(source), "<string>"];
  // `linecache` is slow to import, so it finds the source here if it is ever needed.
  if (modules.has("linecache")) wait(call(wait(importFrom("linecache", "_register_code")), entry));
  else sys.set("_command_source", newTuple(entry));
  return runCode(code, globals);
}

function runStandardInput(globals: PyDict): Resumable<void> {
  const stdin = currentInterpreter().sys.get("stdin") ?? null;
  wait(audit("cpython.run_stdin"));
  if (stdin === null) return;
  const source = wait(call(wait(getAttr(wait(getAttr(stdin, "buffer")), "read")), [])) as PyBytes;
  return runScript(source.data, "<stdin>", globals);
}

/** Gives an exit status if the program could not be started. */
export function runProgram(program: Program, globals: PyDict, skipsFirstLine: boolean): Resumable<number | void> {
  if (program.kind === "file") return runFile(program.path, globals, skipsFirstLine);
  putFirstOnPath(program.kind === "module" ? currentInterpreter().host.files.cwd() : "");
  if (program.kind === "module") wait(runModule(program.name, true));
  else if (program.kind === "command") wait(runCommand(program.source, globals));
  else wait(runStandardInput(globals));
}
