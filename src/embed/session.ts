/** An embedded interpreter in the host's own JavaScript thread. */
import { createMemoryHost } from "../host/memory/host.ts";
import { outputStream } from "../host/memory/streams.ts";
import { createJit } from "../jit/jit.ts";
import { flushOpenFiles, installStandardStreams } from "../modules/io/standard-streams.ts";
import { nativeModules } from "../modules/registry.ts";
import { startUp } from "../modules/start-up.ts";
import { bytecodeGuard } from "../objects/code/guard.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import type { Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { type PyList, PyModule } from "../objects/model/values.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import type { NativeModule } from "../objects/native/declare.ts";
import { findAttr } from "../objects/protocol/attribute.ts";
import { call } from "../objects/protocol/call.ts";
import { runTask, type Task } from "../objects/protocol/suspension.ts";
import { startImportSystemAtOnce } from "../vm/imports/bootstrap.ts";
import { DEFAULT_FLAGS, Interpreter } from "../vm/interpreter.ts";
import type { ModuleLoaders } from "../vm/native-modules.ts";
import { afterEventLoopTurn } from "../vm/threads/event-loop.ts";
import type { PythonOptions } from "./api.ts";
import { currentBridge } from "./bridge.ts";
import { disposedError } from "./errors.ts";
import { callHost, invokeFrom } from "./exceptions.ts";
import { createFileSystem, PREFIX, standardInput, WORKING_FOLDER } from "./file-system.ts";
import { currentGate } from "./gate.ts";
import { grantedModule } from "./granted-modules.ts";
import { fillJsModule } from "./js-module.ts";
import { ConsoleLines } from "./options.ts";
import { plan } from "./plans.ts";
import type { Platform } from "./platform.ts";
import type { Session } from "./requests.ts";
import { isFileRequest, SessionFiles } from "./session-files.ts";

const STREAMS = { unbuffered: true };
const SESSIONS_PER_TURN = 8;
const sessions = { count: 0 };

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
function* start(searchPath: string[], defersImports: boolean): Task<PyDict> {
  const globals = yield* startUp({ importsSite: false, defersImports });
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
  installStandardStreams(sys, STREAMS);
}

export async function createSession(platform: Platform, options: PythonOptions): Promise<Session> {
  // Until the event loop has a turn, the engine keeps all that was weakly referred to, and so whole interpreters.
  if (++sessions.count % SESSIONS_PER_TURN === 0) await new Promise<void>(afterEventLoopTurn);
  const limits = { ...options.limits };
  const consoles = [new ConsoleLines("log"), new ConsoleLines("error")];
  const input = standardInput(options.stdin);
  const outputs = [options.stdout ?? consoles[0].write, options.stderr ?? consoles[1].write].map((write) =>
    outputStream(
      (text) => void callHost(() => write(text)),
      (count) => gate.budget.admitOutput(count),
    ),
  );
  const files = createFileSystem(platform, options, [input, ...outputs]);
  // A limit on memory is not for Python to catch.
  const isHeapExhausted = limits.memoryMb === undefined ? platform.isHeapExhausted : undefined;
  const host = { ...createMemoryHost(files, options.env ?? {}), isHeapExhausted };
  const { sleepMs } = host.clocks;
  host.clocks.sleepMs = sleepMs && ((milliseconds) => gate.leave(() => sleepMs(milliseconds)));
  const interpreter = new Interpreter({
    host,
    nativeModules: moduleLoaders(platform, options),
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
  });
  const outer = current.interpreter;
  current.interpreter = interpreter;
  const gate = currentGate();
  currentBridge().isTrusted = options.js === true;
  currentBridge().conversions = { ...options.convert };
  current.interpreter = outer;

  // A limit could stop the import system half started, so then it starts before the limits hold.
  const defersImports = Object.keys(limits).length === 0;
  const globals = await gate.enterAsync(
    () => runTask(start([WORKING_FOLDER, ...(options.path ?? [])], defersImports)),
    (main) => {
      if (!options.js) bytecodeGuard().isGenuine = platform.library.isGenuine;
      return main as PyDict;
    },
  );
  gate.budget.enforce(limits, files.memory);
  gate.recover = () => {
    input.stopWaiting();
    files.reopenStandardStreams();
    repairAfterStop(interpreter);
  };

  const startImports = (): void => {
    if (interpreter.importlib === null)
      gate.enter(
        () => (startImportSystemAtOnce(), null),
        () => null,
      );
  };
  const flushConsoles = (): void => consoles.forEach((lines) => lines.flush());
  const sessionFiles = new SessionFiles(files, interpreter);
  return {
    request(name, args, call) {
      try {
        if (call.limits !== undefined) startImports();
        if (!isFileRequest(name)) return gate.enter(...plan(name, args, call, globals, false), call);
        if (gate.isDisposed) throw disposedError();
        return Reflect.apply(sessionFiles[name], sessionFiles, args);
      } finally {
        if (name === "run") flushConsoles();
      }
    },
    async requestAsync(name, args, call) {
      if (call.limits !== undefined) startImports();
      const context = call.context ?? platform.captureContext?.();
      return gate.enterAsync(...plan(name, args, call, globals, true), { ...call, context }).finally(flushConsoles);
    },
    dispose() {
      if (gate.isDisposed) return;
      try {
        gate.enter(flushOpenFiles, () => null);
      } catch {
        // A limit or a broken stream must not keep it alive.
      }
      gate.dispose();
      files.closeAll();
      flushConsoles();
    },
  };
}
