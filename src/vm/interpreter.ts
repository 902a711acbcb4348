/**
 * One Python interpreter: its modules and settings. runtime.ts has what it does. Any number can live in a process, and
 * share nothing mutable.
 */
import type { Host } from "../host/host.ts";
import { platformPath } from "../host/path-text.ts";
import { PyDict } from "../objects/dict/dict.ts";
import type { Value } from "../objects/model/object.ts";
import { current, type Runtime } from "../objects/model/state.ts";
import { Numbering } from "../objects/protocol/identity.ts";
import { type HashKey, hashKeyFor } from "../objects/protocol/text-hash.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";
import type { ModuleLoaders } from "./native-modules.ts";
import { PlaceTable } from "./places.ts";
import type { Compiler } from "./routine.ts";
import type { Tracer } from "./tracing/tracer.ts";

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
  isLoaded(): boolean;
  /** For `ctypes.pythonapi`. An argument is an int, or an object in a tuple. */
  call(address: number, returnsObject: boolean, args: Value[]): Value;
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

export class InterpreterState {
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
  readonly numbering = new Numbering();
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
  readonly places = new PlaceTable();

  constructor(readonly options: InterpreterOptions) {
    this.host = options.host;
    this.hashKey = hashKeyFor(options.hashSeed);
    this.jit = options.jit;
    this.tuning = options.tuning ?? DEFAULT_TUNING;
    this.libraryPath = platformPath(options.host.platform, `${options.prefix}/lib/python3.15`);
  }
}

export type Interpreter = InterpreterState & Runtime;

export function currentInterpreter(): Interpreter {
  return current.interpreter as Interpreter;
}
