/** Checking what the host passes, and the defaults. A misspelt limit must not pass for no limit. */
import type { CallOptions, Conversions, InstallOptions, Limits, Mount, PythonOptions, RunOptions } from "./api.ts";
import { isObject } from "./members.ts";

type Check = [expected: string, holds: (value: unknown) => boolean];

const isText = (value: unknown): value is string => typeof value === "string";
const isRecord = (value: unknown): value is object => isObject(value) && !Array.isArray(value);
const recordOf = (holds: Check[1]) => (value: unknown) => isRecord(value) && Object.values(value).every(holds);
const isMount = (value: unknown): boolean =>
  isText(value) ||
  (isRecord(value) && isText((value as Mount).path) && typeof ((value as Mount).writable ?? false) === "boolean");

const FUNCTION: Check = ["a function", (value) => typeof value === "function"];
const BOOLEAN: Check = ["true or false", (value) => typeof value === "boolean"];
const OBJECT: Check = ["an object", isRecord];
const AMOUNT: Check = ["a number that is not negative", (value) => typeof value === "number" && value >= 0];

const OPTIONS: Record<keyof PythonOptions, Check> = {
  stdout: FUNCTION,
  stderr: FUNCTION,
  stdin: FUNCTION,
  files: ["an object of strings and Uint8Arrays", recordOf((file) => isText(file) || ArrayBuffer.isView(file))],
  mounts: ["an object of paths and { path, writable }", recordOf(isMount)],
  path: ["an array of strings", (value) => Array.isArray(value) && value.every(isText)],
  env: ["an object of strings", recordOf(isText)],
  modules: ["an object of objects", recordOf(isRecord)],
  limits: OBJECT,
  convert: OBJECT,
  js: BOOLEAN,
  extensions: BOOLEAN,
  jit: BOOLEAN,
  isolated: BOOLEAN,
  assets: ["a string", isText],
  preload: BOOLEAN,
  resumable: BOOLEAN,
};
const CONVERSIONS: Record<keyof Conversions, Check> = {
  dates: BOOLEAN,
  decimals: BOOLEAN,
  dataclasses: BOOLEAN,
  arrays: BOOLEAN,
};
const LIMITS: Record<keyof Limits, Check> = {
  timeMs: AMOUNT,
  cpuMs: AMOUNT,
  depth: ["a whole number above 0", (value) => Number.isSafeInteger(value) && (value as number) > 0],
  outputBytes: AMOUNT,
  fileBytes: AMOUNT,
  memoryMb: AMOUNT,
};
const SIGNAL: Check = ["an AbortSignal", (value) => isObject(value) && "aborted" in value];
const CALL_OPTIONS: Record<keyof CallOptions, Check> = { signal: SIGNAL, limits: OBJECT, live: BOOLEAN };
const RUN_OPTIONS: Record<keyof RunOptions, Check> = {
  globals: OBJECT,
  filename: ["a string", isText],
  ...CALL_OPTIONS,
};

function check(given: unknown, checks: Record<string, Check>, noun: string): void {
  if (!isRecord(given)) throw new TypeError(`the ${noun}s must be an object`);
  for (const [name, value] of Object.entries(given)) {
    if (!Object.hasOwn(checks, name))
      throw new TypeError(`there is no ${noun} '${name}': there are ${Object.keys(checks).join(", ")}`);
    if (value !== undefined && !checks[name][1](value))
      throw new TypeError(`the ${noun} '${name}' must be ${checks[name][0]}`);
  }
}

/** A replay could not tell what Python did with either, and would do it again. */
function checkResumable({ js, extensions, mounts = {} }: PythonOptions): void {
  if (js) throw new TypeError("a resumable session cannot have the option 'js'");
  if (extensions) throw new TypeError("a resumable session cannot have the option 'extensions'");
  if (Object.values(mounts).some((mount) => !isText(mount) && mount.writable))
    throw new TypeError("a resumable session cannot have a writable mount: use python.files");
}

export function checkOptions(options: PythonOptions, isResuming: boolean): void {
  check(options, isResuming ? { ...OPTIONS, globals: OBJECT } : OPTIONS, "option");
  if (isResuming || options.resumable) checkResumable(options);
  check(options.limits ?? {}, LIMITS, "limit");
  check(options.convert ?? {}, CONVERSIONS, "conversion");
  for (const name of Object.keys(options.modules ?? {}))
    if (!/^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name)) throw new TypeError(`'${name}' cannot be a module's name`);
}

export function checkCall(options: CallOptions, checks: Record<string, Check> = CALL_OPTIONS): void {
  check(options, checks, "option");
  if (options.limits !== undefined) check(options.limits, LIMITS, "limit");
}

export function checkInstall(packages: unknown[], options: InstallOptions): void {
  if (!packages.every((each) => isText(each) || ArrayBuffer.isView(each)))
    throw new TypeError("a package must be a string or a Uint8Array");
  check(options, { index: ["a string", isText], fetch: FUNCTION, signal: SIGNAL }, "option");
}

export function checkRun(code: string, options: RunOptions): void {
  if (!isText(code)) throw new TypeError("the code must be a string");
  checkCall(options, RUN_OPTIONS);
}

/** The default for an output stream: the console takes whole lines. */
export class ConsoleLines {
  private rest = "";

  constructor(private readonly method: "log" | "error") {}

  readonly write = (text: string): void => {
    const end = text.lastIndexOf("\n");
    if (end >= 0) console[this.method]("%s", this.rest + text.slice(0, end));
    this.rest = end < 0 ? this.rest + text : text.slice(end + 1);
  };

  flush(): void {
    if (this.rest !== "") this.write("\n");
  }
}
