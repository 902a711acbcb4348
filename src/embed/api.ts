/** The types of the public API. This file imports nothing, so its declarations stand alone. */

/** What Python gave: a copy, or a proxy of a Python object. Only the caller can know its type. */
// oxlint-disable-next-line typescript/no-explicit-any
export type PythonValue = any;

// Not every project's `lib` has these, and `using` needs them.
declare global {
  interface SymbolConstructor {
    readonly dispose: unique symbol;
    readonly asyncDispose: unique symbol;
  }
}

export interface Limits {
  /** How long one call into Python may take, waiting included. */
  timeMs?: number;
  /** How long Python itself may run in one call. Waits, the host's functions and other interpreters' turns do not count. */
  cpuMs?: number;
  /** How many Python calls may nest. One more raises RecursionError, and Python code cannot raise the limit. */
  depth?: number;
  /** How much one call may write to `stdout` and `stderr` together. */
  outputBytes?: number;
  /** How much Python may add to the files in memory. */
  fileBytes?: number;
  /** What Python's objects and files may take. If `isolated`, it is the whole process, which is killed if it takes more. */
  memoryMb?: number;
}

/** What is copied, besides plain data. Otherwise each of these crosses as a proxy. */
export interface Conversions {
  /** A `Date` becomes a `datetime` in UTC, and a `datetime` or a `date` becomes a `Date`. */
  dates?: boolean;
  /** A `Decimal` becomes a string, with all its digits. */
  decimals?: boolean;
  /** An instance of a dataclass becomes a plain object of its fields. */
  dataclasses?: boolean;
  /** An `array.array` of numbers becomes a typed array. */
  arrays?: boolean;
}

export interface Mount {
  /** A real folder or file. */
  path: string;
  writable?: boolean;
}

export interface PythonOptions {
  /** Receives text as it is written. By default, whole lines go to `console.log`. */
  stdout?: (text: string) => unknown;
  /** By default, whole lines go to `console.error`. */
  stderr?: (text: string) => unknown;
  /** Gives more input, with its line endings, or null at the end. */
  stdin?: () => string | null | PromiseLike<string | null>;
  /** Files in memory. A relative name is under `/app`, the working folder, from which modules can be imported. */
  files?: Record<string, string | Uint8Array>;
  /** Real folders, by the path at which Python sees them. They are read-only unless stated. Node only. */
  mounts?: Record<string, string | Mount>;
  /** More entries for `sys.path`: folders, wheels and zip files among `files` and `mounts`. */
  path?: string[];
  /** `os.environ`. */
  env?: Record<string, string>;
  /** Modules that Python may import: objects whose members they hold, or what `defineModule` gave. */
  modules?: Record<string, object>;
  limits?: Limits;
  convert?: Conversions;
  /** Grants the `js` module, and with it everything that JavaScript can do. For trusted code only. */
  js?: boolean;
  /** Lets it import C extensions from `mounts`, and so do anything that the process can. For trusted code only. Node only. */
  extensions?: boolean;
  /** False leaves everything to the interpreter. */
  jit?: boolean;
  /** Runs the interpreter in a process of its own, which can be killed. Node only. */
  isolated?: boolean;
  /** In a browser or a Worker: the address of a copy of `dist/browser/assets`, if the bundler has not copied those files. */
  assets?: string;
  /**
   * In a page that forbids `eval`, native modules are all downloaded at the start, since `run` could not load one later.
   * False leaves each until it is imported, which then needs `runAsync`.
   */
  preload?: boolean;
  /** Keeps a journal of all that goes in, so that `save` works. */
  resumable?: boolean;
}

/** `files`, `path`, `env` and `convert` are those that were saved. So are the limits, unless others are given. */
export interface ResumeOptions extends PythonOptions {
  /** The functions and objects that earlier calls were given as `globals`, by the same names. */
  globals?: Record<string, unknown>;
}

export interface ResumedPython {
  python: Python;
  /** The results of the calls that were open when it was saved, oldest first. */
  pending: Promise<PythonValue>[];
}

export interface CallOptions {
  /** Stops the interpreter's work. The call fails with the signal's reason. */
  signal?: AbortSignal;
  /** For this call, in place of the interpreter's limits of the same names. */
  limits?: Limits;
  /** Gives a live proxy in place of a copy. */
  live?: boolean;
}

export interface RunOptions extends CallOptions {
  /** Variables to set in `__main__` first. */
  globals?: Record<string, unknown>;
  /** The name that tracebacks give the code. */
  filename?: string;
}

export type UnaryOperator = "+" | "-" | "~" | "not";
type Arithmetic = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "@" | "&" | "|" | "^" | "<<" | ">>";
export type BinaryOperator = Arithmetic | "<" | "<=" | "==" | "!=" | ">" | ">=" | "in" | "is" | "[]";

export interface FileEntry {
  name: string;
  kind: "file" | "directory" | "symlink" | "other";
  /** In bytes. */
  size: number;
}

/** The files that Python sees. A relative path is under `/app`. An error has a `code`, such as "ENOENT". */
export interface PythonFiles {
  read(path: string): Uint8Array;
  /** Reads UTF-8. */
  readText(path: string): string;
  /** Makes the folders above it too. */
  write(path: string, content: string | Uint8Array): void;
  /** What is in a folder, in order of name. */
  list(path?: string): FileEntry[];
  /** Removes a file, or a folder with all that is in it. */
  remove(path: string): void;
}

export interface InstallOptions {
  /** The address of a Simple API. By default, PyPI's. */
  index?: string;
  /** Makes the requests, in place of the global `fetch`: for credentials, a cache or a progress bar. */
  fetch?: (url: string, options: { headers: Record<string, string>; signal?: AbortSignal }) => Promise<Response>;
  signal?: AbortSignal;
}

export interface InstalledPackage {
  /** In lower case, with hyphens. */
  name: string;
  version: string;
  /** Give this to another interpreter's `install`, and nothing need be downloaded again. */
  wheel: Uint8Array;
  /** Its C extensions, which were left out. Importing one raises ImportError. */
  extensions: string[];
}

export interface Python {
  /** Runs code in `__main__`, and gives the value of its last statement if that is an expression. */
  run(code: string, options?: RunOptions): PythonValue;
  run<T>(code: string, options?: RunOptions): T;
  /** Like `run`, but the event loop goes on, and the code may wait for promises and use `await`. */
  runAsync(code: string, options?: RunOptions): Promise<PythonValue>;
  runAsync<T>(code: string, options?: RunOptions): Promise<T>;
  /** A proxy of a module. */
  import(name: string, options?: CallOptions): PythonValue;
  import<T>(name: string, options?: CallOptions): T;
  /** Calls a proxy, with options. */
  call(callee: PythonValue, args?: unknown[], options?: CallOptions): PythonValue;
  call<T>(callee: PythonValue, args?: unknown[], options?: CallOptions): T;
  /** Calls a proxy as `runAsync` runs code. If that gives a coroutine, it is awaited. */
  callAsync(callee: PythonValue, args?: unknown[], options?: CallOptions): Promise<PythonValue>;
  callAsync<T>(callee: PythonValue, args?: unknown[], options?: CallOptions): Promise<T>;
  /** A live proxy: whatever is reached through it is not copied, except numbers, strings and bytes. */
  live(value: unknown): PythonValue;
  /** A copy of what a live proxy stands for. An `array.array` becomes a typed array. */
  copy(value: unknown): PythonValue;
  /** Python's `repr`. */
  repr(value: unknown): string;
  /** Applies one of Python's operators: `operate("<", a, b)`, `operate("-", a)`. */
  operate(operator: UnaryOperator, operand: unknown): PythonValue;
  operate(operator: BinaryOperator, left: unknown, right: unknown): PythonValue;
  readonly files: PythonFiles;
  /** Adds packages and all that they need. Each is a requirement (`"rich>=13"`), a wheel's URL, or a wheel's bytes. */
  install(
    packages: string | Uint8Array | (string | Uint8Array)[],
    options?: InstallOptions,
  ): Promise<InstalledPackage[]>;
  /** The session as it is now, for `resumePython`. It needs the option `resumable`, and works during a call too. */
  save(): Uint8Array;
  /** Stops whatever runs, and closes files. Every later call throws. An interpreter that is dropped needs no call. */
  dispose(): void;
  [Symbol.dispose](): void;
  [Symbol.asyncDispose](): Promise<void>;
}

/** Receives the arguments that its signature lists, in that order, as JavaScript values. */
export type NativeFunction = (...args: PythonValue[]) => unknown;

export interface TypeBuilder<T> {
  /** Lets Python call the type. The signature is only parameters: `(start: int = 0)`. */
  init(signature: string, create: (...args: PythonValue[]) => T): void;
  /** `add(self, step: int = 1, /)`. Special methods, such as `__len__(self)`, are declared the same way. */
  method(signature: string, body: (self: T, ...args: PythonValue[]) => unknown, doc?: string): void;
  property(name: string, get: (self: T) => unknown, set?: (self: T, value: PythonValue) => void): void;
}

export interface ModuleBuilder {
  /** `half(x: float, /) -> float`. */
  function(signature: string, body: NativeFunction, doc?: string): void;
  value(name: string, value: unknown): void;
  /** Instances of the class reach Python as this type, and show only the members that `declare` gives it. */
  type<T extends object>(
    name: string,
    representation: abstract new (...args: never[]) => T,
    declare: (type: TypeBuilder<T>) => void,
  ): void;
}

export interface ModuleDefinition {
  /** The version of this API that the module was written for. The present one is 1. */
  apiVersion: number;
  /** Runs once in each interpreter, at the first import, so its variables are that interpreter's own. */
  declare(module: ModuleBuilder): void;
}
