/** What is running now. All other mutable state belongs to an interpreter. */
import type { Host } from "../../host/host.ts";
import type { PyDict } from "../dict/dict.ts";
import type { HashKey } from "../protocol/text-hash.ts";
import type { HeapWatcher } from "../lifetime/heap.ts";
import type { Numbering } from "../protocol/identity.ts";
import type { PyException } from "./errors.ts";
import type { PyObject, PyType, Value } from "./object.ts";
import type { PyModule } from "./values.ts";
import type { Computation, Resumable } from "../protocol/suspension.ts";

/** What built-in types need of the interpreter that runs them. The VM implements it. */
export interface Runtime {
  readonly host: Host;
  readonly hashKey: HashKey;
  /** Set where a run must be repeatable, so that `id()` does not depend on what other interpreters have asked. */
  ownNumbering: ((object: object) => number) | null;
  /** The dicts of `sys` and `builtins`, and `sys.modules`. */
  readonly sys: PyDict;
  readonly builtins: PyDict;
  readonly modules: PyDict;
  recursionLimit: number;
  readonly heapWatchers: HeapWatcher[];
  readonly numbering: Numbering;
  /** Backs `perInterpreter`. */
  readonly state: Map<object, unknown>;
  /** Imports a module by its full name, and returns that module. */
  importModule(name: string): Resumable;
  /** Imports a submodule that a lazy import has named, when its package is asked for it. */
  importPromisedSubmodule(parent: PyModule, name: string): Resumable<Value | undefined>;
  warn(category: PyType, message: string, stackLevel?: number): Resumable<void>;
  /** Reports an exception that nobody can catch, through `sys.unraisablehook`. */
  reportUnraisable(error: PyException, message: string | null, object?: Value): Resumable<void>;
  /** Returns a function, safe outside Python, that has `action` run at a checkpoint; it says if any thread lives. */
  deferred(action: () => Resumable<Value | void>): () => boolean;
  /** Looks for signals, limits and other threads. In a native's loop, those threads wait much longer for a turn. */
  checkpoint(isInNative: boolean): Resumable<void>;
  /** Runs the rest of what has come to wait beneath a barrier. */
  finishInPlace(computation: Computation, until: object): void;
  /** The globals of the running Python function, or of one `levels` further out. */
  callerGlobals(levels?: number): PyDict | undefined;
  /** A name among the built-ins of the running Python function. */
  callerBuiltin(name: string): Resumable<Value | undefined>;
  /** The containers whose `repr` the running thread is in. */
  beingShown(): Set<PyObject>;
  /** The exception being handled. */
  handledException(): PyException | null;
  /** What `super()` without arguments means in the running function. */
  superArguments(): Resumable<[type: Value, self: Value]>;
}

class Execution {
  interpreter!: Runtime;
  /** How many Python calls the running thread has open. */
  depth = 0;
  /** A call that goes deeper than this takes the slow way in, which checks the limits. */
  checkDepth = 0;
  /** A copy of the interpreter's. */
  recursionLimit = 1000;
  /** How many natives that cannot be resumed lie beneath the running code. */
  barriers = 0;
  /** The greatest depth at which a call of compiled code has been given a frame object. */
  observedDepth = 0;
}

export const current = new Execution();

/**
 * Its first word counts down in loops and calls; below zero, the VM looks for signals, limits and other threads.
 * The memory is shared where that is possible, so that a clock can zero it: see `Host.keepTicking`.
 */
export const ticks = new Int32Array(new (globalThis.SharedArrayBuffer ?? ArrayBuffer)(256));

/** State that each interpreter has its own copy of, made at first use. Returns the function that finds it. */
export function perInterpreter<T>(create: () => T): () => T {
  return () => {
    const state = current.interpreter.state;
    const known = state.get(create);
    if (known !== undefined) return known as T;
    if (!state.has(create)) state.set(create, create());
    return state.get(create) as T;
  };
}

/** For a text that is about to be this long. The engine joins strings without copying them, and pays later. */
export function checkTextSize(length: number): void {
  if (length >= 2 ** 20) for (const watcher of current.interpreter?.heapWatchers ?? []) watcher.checkSize(length);
}
