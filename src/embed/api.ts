/** The types of the public API. This file imports nothing, so its declarations stand alone. */

/** What Python gave: a copy, or a proxy of a Python object. Only the caller can know its type. */
// oxlint-disable-next-line typescript/no-explicit-any
export type PythonValue = any;

export interface Limits {
  /** How long one call into Python may take, waiting included. */
  timeMs?: number;
  /** How many Python calls may nest. One more raises RecursionError, and Python code cannot raise the limit. */
  depth?: number;
  /** How much one call may write to `stdout` and `stderr` together. */
  outputBytes?: number;
  /** How much Python may add to the files in memory. */
  fileBytes?: number;
  /** The memory of an `isolated` interpreter's process, which is killed if it takes more. */
  memoryMb?: number;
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
  /** Grants the `js` module, and with it everything that JavaScript can do. For trusted code only. */
  js?: boolean;
  /** False leaves everything to the interpreter. */
  jit?: boolean;
  /** Runs the interpreter in a process of its own, which can be killed. Node only. */
  isolated?: boolean;
}

export interface RunOptions {
  /** Variables to set in `__main__` first. */
  globals?: Record<string, unknown>;
  /** The name that tracebacks give the code. */
  filename?: string;
  /** Stops the interpreter's work. The call fails with the signal's reason. */
  signal?: AbortSignal;
}

export interface Python {
  /** Runs code in `__main__`, and gives the value of its last statement if that is an expression. */
  run(code: string, options?: RunOptions): PythonValue;
  /** Like `run`, but the event loop goes on, and the code may wait for promises and use `await`. */
  runAsync(code: string, options?: RunOptions): Promise<PythonValue>;
  /** A proxy of a module. */
  import(name: string): PythonValue;
  /** Stops whatever runs, and closes files. Every later call throws. An interpreter that is dropped needs no call. */
  dispose(): void;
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
