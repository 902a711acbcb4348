/** An embedded interpreter in the host's own JavaScript thread. */
import type { Clocks } from "../host/host.ts";
import type { VirtualFiles } from "../host/memory/files.ts";
import { createMemoryHost } from "../host/memory/host.ts";
import { type InputStream, outputStream } from "../host/memory/streams.ts";
import { createJit } from "../jit/jit.ts";
import { flushOpenFiles, installStandardStreams } from "../modules/io/standard-streams.ts";
import { nativeModules } from "../modules/registry.ts";
import { startUp } from "../modules/start-up.ts";
import { bytecodeGuard } from "../objects/code/guard.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import type { Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { PyList, PyModule } from "../objects/model/values.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import type { NativeModule } from "../objects/native/declare.ts";
import { call, findAttr } from "../objects/protocol/plain.ts";
import { barrier, type Resumable, wait } from "../objects/protocol/suspension.ts";
import { startImportSystemAtOnce } from "../vm/imports/bootstrap.ts";
import { DEFAULT_FLAGS, type Interpreter } from "../vm/interpreter.ts";
import { createInterpreter } from "../vm/runtime.ts";
import type { ModuleLoaders } from "../vm/native-modules.ts";
import { afterEventLoopTurn } from "../vm/threads/event-loop.ts";
import { rota } from "../vm/threads/rota.ts";
import type { PythonOptions, ResumeOptions } from "./api.ts";
import { currentBridge } from "./bridge.ts";
import { disposedError } from "./errors.ts";
import { callHost, invokeFrom } from "./exceptions.ts";
import { createFileSystem, PREFIX, standardInput, WORKING_FOLDER } from "./file-system.ts";
import { currentGate, type Gate } from "./gate.ts";
import { grantedModule } from "./granted-modules.ts";
import { fillJsModule } from "./js-module.ts";
import { ConsoleLines } from "./options.ts";
import { plan } from "./plans.ts";
import type { Platform } from "./platform.ts";
import type { Call, RequestName, Requests, Session, Started } from "./requests.ts";
import { isFileRequest, SessionFiles } from "./session-files.ts";

const STREAMS = { unbuffered: true };
const SESSIONS_PER_TURN = 8;
const sessions = { count: 0, isWarm: false };

function moduleLoaders(platform: Platform, options: PythonOptions): ModuleLoaders {
  const loaders: ModuleLoaders = { ...nativeModules, _foreign: () => import("./no-foreign.ts") };
  const add = (name: string, fill: NativeModule): void => {
    if (name in loaders || name === "sys" || name === "builtins")
      throw new TypeError(`there is already a built-in module named '${name}'`);
    loaders[name] = () => ({ default: fill });
  };
  if (options.js) add("js", (m) => fillJsModule(m, platform.packageLoaders()));
  for (const [name, grant] of Object.entries(options.modules ?? {})) add(name, grantedModule(grant));
  return loaders;
}

/** `site` is slow to import and has no packages to find. This is what programs expect of it, loaded when it is used. */
function start(searchPath: string[], defersImports: boolean): Resumable<PyDict> {
  const globals = wait(startUp({ importsSite: false, defersImports }));
  const { builtins, sys } = current.interpreter;
  for (const name of ["exit", "quit"]) builtins.set(name, sys.get("exit")!);
  builtins.set("help", new PyBuiltin("help(*args)", (args: Value[]) => invokeFrom("pydoc", "help", args)));
  (sys.get("path") as PyList).items.push(...searchPath.map(fromJs));
  return globals;
}

/** Stopped threads ran no `finally`: they may hold the locks of imports and streams, or be half way through a module. */
function repairAfterStop(interpreter: Interpreter): void {
  const { modules, importlib, sys } = interpreter;
  for (const name of modules.keys()) {
    const module = modules.get(name);
    const spec = module instanceof PyModule ? (module.dict.get("__spec__") ?? null) : null;
    if (spec !== null && findAttr(spec, "_initializing") === true) modules.delete(name);
  }
  modules.delete("_embedding.tasks");
  if (importlib !== null) {
    (importlib.get("_module_locks") as PyDict).clear();
    importlib.set("_blocking_on", call(importlib.get("_WeakValueDictionary")!));
  }
  barrier(() => installStandardStreams(sys, STREAMS));
  if (modules.has("threading") || modules.has("asyncio")) barrier(invokeFrom, "_embedding.repair", "after_stop", []);
}

/** What a journal puts in the place of the machine's. */
export interface Substitutes {
  clocks: Omit<Clocks, "sleepMs">;
  fileTimeNs(): bigint;
  randomBytes(into: Uint8Array): void;
  hashSeed: number;
}

export class LocalSession implements Session {
  readonly interpreter: Interpreter;
  readonly gate: Gate;
  readonly files: VirtualFiles;
  readonly input: InputStream;
  /** Of `__main__`, once it has started. */
  globals!: PyDict;
  private readonly consoles = [new ConsoleLines("log"), new ConsoleLines("error")];
  private readonly hostFiles: SessionFiles;

  constructor(
    private readonly platform: Platform,
    private readonly options: PythonOptions,
    substitutes?: Substitutes,
  ) {
    if (options.extensions && platform.extensions === undefined)
      throw new TypeError("the option 'extensions' needs Node");
    this.input = standardInput(options.stdin);
    const outputs = [options.stdout ?? this.consoles[0].write, options.stderr ?? this.consoles[1].write].map((write) =>
      outputStream(
        (text) => void callHost(() => write(text)),
        (count) => this.gate.budget.admitOutput(count),
      ),
    );
    this.files = createFileSystem(platform, options, [this.input, ...outputs], substitutes?.fileTimeNs);
    const host = createMemoryHost(this.files, options.env ?? {});
    const { sleepMs } = host.clocks;
    const { whileSleeping = (sleep) => sleep() } = platform;
    const sleepOutside =
      sleepMs && ((milliseconds: number) => this.gate.leave(() => whileSleeping(() => sleepMs(milliseconds))));
    this.interpreter = createInterpreter({
      host: {
        ...host,
        clocks: { ...(substitutes?.clocks ?? host.clocks), sleepMs: sleepOutside },
        heapBytes: platform.heap?.usedBytes,
        randomBytes: substitutes?.randomBytes ?? host.randomBytes,
        keepTicking: platform.keepTicking,
        // A limit on memory is not for Python to catch.
        isHeapExhausted: options.limits?.memoryMb === undefined ? platform.isHeapExhausted : undefined,
      },
      nativeModules: moduleLoaders(platform, options),
      extensions: options.extensions ? platform.extensions!(options) : undefined,
      jit: createJit(options.jit === false ? "off" : "on"),
      prefix: PREFIX,
      executable: "",
      searchPath: [],
      argv: [""],
      originalArgv: [],
      flags: { ...DEFAULT_FLAGS, no_user_site: 1, dont_write_bytecode: 1 },
      warnOptions: [],
      xOptions: [],
      streams: STREAMS,
      hashSeed: substitutes?.hashSeed,
    });
    const outer = current.interpreter;
    current.interpreter = this.interpreter;
    this.gate = currentGate();
    currentBridge().isTrusted = options.js === true;
    currentBridge().conversions = { ...options.convert };
    current.interpreter = outer;
    this.hostFiles = new SessionFiles(this.files, this.interpreter);
  }

  /** Unless `mayDeferImports`, the import system starts now, and not for the first code that needs it. */
  async start(mayDeferImports: boolean): Promise<void> {
    const { gate, options } = this;
    const limits = { ...options.limits };
    // A limit could stop the import system half started, so then it starts before the limits hold.
    const defersImports = mayDeferImports && Object.keys(limits).length === 0;
    this.globals = await gate.enterAsync(
      () => start([WORKING_FOLDER, ...(options.path ?? [])], defersImports),
      (main) => {
        if (!options.js) bytecodeGuard().isGenuine = this.platform.library.isGenuine;
        return main as PyDict;
      },
    );
    gate.budget.enforce(limits, {
      volume: this.files.memory,
      heap: this.platform.heap,
      processMb: options.isolated ? limits.memoryMb : undefined,
      outside: [gate, gate.scheduler.entered(currentBridge)],
    });
    gate.recover = () => {
      this.input.stopWaiting();
      this.files.reopenStandardStreams();
      repairAfterStop(this.interpreter);
    };
  }

  request<Name extends RequestName>(name: Name, args: Requests[Name], call: Call): unknown {
    try {
      if (call.limits !== undefined) this.startImports();
      if (!isFileRequest(name)) return this.gate.enter(...plan(name, args, call, this.globals, false), call);
      if (this.gate.isDisposed) throw disposedError();
      return Reflect.apply(this.hostFiles[name], this.hostFiles, args);
    } finally {
      if (name === "run") this.flushConsoles();
    }
  }

  async requestAsync<Name extends "run" | "call">(name: Name, args: Requests[Name], call: Call): Promise<unknown> {
    if (call.limits !== undefined) this.startImports();
    const context = call.context ?? this.platform.captureContext?.();
    return this.gate
      .enterAsync(...plan(name, args, call, this.globals, true), { ...call, context })
      .finally(() => this.flushConsoles());
  }

  async addWheel(bytes: Uint8Array): Promise<void> {
    const { unpackWheel } = await import("./packages/wheel.ts");
    unpackWheel(this, bytes);
  }

  addToSearchPath(folder: string): void {
    const path = this.gate.scheduler.entered(() => this.interpreter.sys.get("path"));
    if (path instanceof PyList && !path.items.includes(folder)) path.items.push(folder);
  }

  save(): never {
    throw new TypeError("save() needs an interpreter that was created with the option 'resumable'");
  }

  dispose(): void {
    if (this.gate.isDisposed) return;
    try {
      this.gate.enter(flushOpenFiles, () => null);
    } catch {
      // A limit or a broken stream must not keep it alive.
    }
    this.gate.dispose();
    this.files.closeAll();
    this.flushConsoles();
  }

  private startImports(): void {
    if (this.interpreter.importlib === null)
      this.gate.enter(
        () => (startImportSystemAtOnce(), null),
        () => null,
      );
  }

  private flushConsoles(): void {
    for (const lines of this.consoles) lines.flush();
  }
}

/** Also gives the options that are in force, which for a resumed session are partly those that were saved. */
export async function startSession(
  platform: Platform,
  options: ResumeOptions,
  saved?: Uint8Array,
): Promise<Started & { options: PythonOptions }> {
  // Until the event loop has a turn, the engine keeps all that was weakly referred to, and so whole interpreters.
  if (++sessions.count % SESSIONS_PER_TURN === 0) await new Promise<void>(afterEventLoopTurn);
  if (options.resumable || saved !== undefined) {
    const { startJournaledSession } = await import("./journal/session.ts");
    return startJournaledSession(platform, options, saved);
  }
  const session = await rota.take(() => new LocalSession(platform, options));
  // Started late, the import system holds up the event loop, and for long if the engine has never run it. A second
  // interpreter suggests a server, so until one has run it, they do that now, in turns.
  const isServer = sessions.count > 1;
  await session.start(!isServer || sessions.isWarm);
  sessions.isWarm ||= isServer;
  return { session, pending: [], options };
}
