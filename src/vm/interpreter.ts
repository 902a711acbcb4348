/** One Python interpreter: its modules and settings. Any number can live in a process, and share nothing mutable. */
import type { Host } from "../host/host.ts";
import { platformPath } from "../host/path-text.ts";
import { LocalKind } from "../bytecode/code-unit.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { type PyException, runtimeError } from "../objects/model/errors.ts";
import { PyType, typeName, type Value } from "../objects/model/object.ts";
import { current, type Runtime } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import type { PyModule } from "../objects/model/values.ts";
import { type HashKey, hashKeyFor } from "../objects/protocol/text-hash.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { type Computation, type Resumable, setAside, wait } from "../objects/protocol/suspension.ts";
import { importAbsolute } from "./imports/import.ts";
import { importPromisedSubmodule } from "./imports/lazy.ts";
import type { ModuleLoaders } from "./native-modules.ts";
import "./operations/frame-operations.ts";
import "./operations/value-operations.ts";
import { reportUnraisable } from "./reporting.ts";
import type { Compiler } from "./routine.ts";
import { findItem } from "./globals.ts";
import { running } from "./stack.ts";
import { checkpoint } from "./threads/checkpoint.ts";
import { currentScheduler } from "./threads/scheduler.ts";
import type { Wait } from "./threads/thread.ts";
import type { Tracer } from "./tracing/tracer.ts";
import { type Frame, FrameState } from "./frame.ts";

/** The fields of `sys.flags` that can be chosen. */
export const DEFAULT_FLAGS = {
  debug: 0,
  inspect: 0,
  interactive: 0,
  optimize: 0,
  dont_write_bytecode: 0,
  no_user_site: 0,
  no_site: 0,
  ignore_environment: 0,
  verbose: 0,
  bytes_warning: 0,
  quiet: 0,
  hash_randomization: 1,
  isolated: 0,
  dev_mode: false,
  utf8_mode: 1,
  warn_default_encoding: 0,
  safe_path: false,
  int_max_str_digits: 4300,
};

/** What `-X` options and their like choose, besides the flags. */
export interface Tuning {
  checkHashBasedPycs: string;
  /** -1 for the true count. */
  cpuCount: number;
  freezesModules: boolean;
  importsLazily: boolean;
  /** 1 reports the time of each import, and 2 also those that find the module already there. */
  importTime: number;
  keepsColumns: boolean;
  pycachePrefix: string | null;
  threadsInheritContext: boolean;
  warningsUseContext: boolean;
}

const DEFAULT_TUNING: Tuning = {
  checkHashBasedPycs: "default",
  cpuCount: -1,
  freezesModules: true,
  importsLazily: false,
  importTime: 0,
  keepsColumns: true,
  pycachePrefix: null,
  threadsInheritContext: false,
  warningsUseContext: false,
};

export interface VirtualEnvironment {
  prefix: string;
  executable: string;
}

/** Imports C extensions. */
export interface ExtensionLoader {
  create(spec: Value): Resumable;
  execute(module: Value): void;
}

export interface InterpreterOptions {
  host: Host;
  nativeModules: ModuleLoaders;
  /** Only the command has this. */
  extensions?: () => ExtensionLoader;
  jit: Compiler | null;
  /** Made by `concurrent.interpreters`. */
  isSubinterpreter?: boolean;
  /** The installation: the library is in `lib/python3.15` beneath it. */
  prefix: string;
  executable: string;
  /** The Node that runs `executable`, which `venv` writes into an environment's launcher. */
  nodeExecutable?: string;
  virtualEnvironment?: VirtualEnvironment;
  /** What comes before the library on `sys.path`. */
  searchPath: string[];
  argv: string[];
  originalArgv: string[];
  flags: typeof DEFAULT_FLAGS;
  /** Makes the hashes of str and bytes the same in every run. */
  hashSeed?: number;
  /** Those that the process started out ignoring. */
  ignoredSignals?: readonly number[];
  warnOptions: string[];
  xOptions: string[];
  tuning?: Tuning;
  streams: { unbuffered: boolean; encoding?: string; errors?: string };
}

export class Interpreter implements Runtime {
  readonly host: Host;
  readonly hashKey: HashKey;
  ownNumbering: Runtime["ownNumbering"] = null;
  /** Null also while there is a tracer. */
  jit: Compiler | null;
  /** Set while anybody traces, profiles or monitors. */
  tracer: Tracer | null = null;
  readonly libraryPath: string;
  readonly tuning: Tuning;
  readonly sys = new PyDict();
  readonly builtins = new PyDict();
  readonly modules = new PyDict();
  readonly heapWatchers: Runtime["heapWatchers"] = [];
  readonly state = new Map<object, unknown>();
  recursionLimit = 1000;
  /** What the host allows `sys.setrecursionlimit` to set. */
  greatestRecursionLimit = Infinity;
  /** `builtins` as it was at start-up. */
  originalBuiltins = this.builtins;
  /** What to do once the import system has started; null from then on. */
  awaitingImportSystem: (() => Resumable<void>)[] | null = [];
  /** The globals of `importlib._bootstrap`, once it has been loaded. */
  importlib: PyDict | null = null;
  /** `sys.meta_path` as it was at start-up. */
  originalFinders: Value[] = [];
  /** What the numbers in `callSites` stand for. */
  readonly sitePlaces: Pick<Frame, "routine" | "pc">[] = [];

  constructor(readonly options: InterpreterOptions) {
    this.host = options.host;
    this.hashKey = hashKeyFor(options.hashSeed);
    this.jit = options.jit;
    this.tuning = options.tuning ?? DEFAULT_TUNING;
    this.libraryPath = platformPath(options.host.platform, `${options.prefix}/lib/python3.15`);
  }

  importModule(name: string): Resumable {
    return importAbsolute(name);
  }

  importPromisedSubmodule(parent: PyModule, name: string): Resumable<Value | undefined> {
    return importPromisedSubmodule(parent, name);
  }

  warn(category: PyType, message: string, stackLevel = 1): Resumable<void> {
    wait(call(wait(importFrom("_warnings", "warn")), [fromJs(message), category, stackLevel]));
  }

  reportUnraisable(error: PyException, message: string | null, object: Value = null): Resumable<void> {
    return reportUnraisable(error, message, object);
  }

  deferred(action: () => void): () => boolean {
    const scheduler = currentScheduler();
    return () => {
      const thread = scheduler.threads.find((other) => other.identity === scheduler.main) ?? scheduler.threads[0];
      if (thread !== undefined) scheduler.interrupt(thread, () => void action());
      return thread !== undefined;
    };
  }

  checkpoint(isInNative: boolean): Resumable<void> {
    return checkpoint(isInNative);
  }

  finishInPlace(computation: Computation, until: object): void {
    currentScheduler().finishInPlace(computation, until as Wait);
  }

  callerGlobals(levels = 0): PyDict | undefined {
    return current.depth > levels ? running.stack.placeAt(current.depth - levels).routine.globals : undefined;
  }

  callerBuiltin(name: string): Resumable<Value | undefined> {
    return findItem(current.depth > 0 ? running.stack.placeAt(current.depth).routine.builtins : this.builtins, name);
  }

  handledException(): PyException | null {
    return running.stack.handledException();
  }

  superArguments(): Resumable<[Value, Value]> {
    const frame = running.stack.frameAt(current.depth);
    if (frame === null) throw runtimeError("super(): no current frame");
    // Compiled code fills in its frame when it is set aside.
    if (frame.state === FrameState.Shadow) wait(setAside());
    const { argCount, localsPlusNames, localsPlusKinds } = frame.routine.code;
    if (argCount === 0) throw runtimeError("super(): no arguments");
    const self = frame.variable(0);
    if (self === undefined) throw runtimeError("super(): arg[0] deleted");
    const index = localsPlusNames.lastIndexOf("__class__");
    if (index < 0 || !(localsPlusKinds[index] & LocalKind.Free))
      throw runtimeError("super(): __class__ cell not found");
    const type = frame.variable(index);
    if (type === undefined) throw runtimeError("super(): empty __class__ cell");
    if (!(type instanceof PyType)) throw runtimeError(`super(): __class__ is not a type (${typeName(type)})`);
    return [type, self];
  }
}

export function currentInterpreter(): Interpreter {
  return current.interpreter as Interpreter;
}
