/** `sys`. */
import { PyDict } from "../../objects/dict/dict.ts";
import { intDigitLimit } from "../../objects/int/text.ts";
import { recursionError, runtimeError, systemExitType, typeError, valueError } from "../../objects/model/errors.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { call, isCallable } from "../../objects/protocol/call.ts";
import { type Resumable, startStackSegment, wait } from "../../objects/protocol/suspension.ts";
import { lazyImports } from "../../vm/imports/lazy.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { newModule } from "../../vm/native-modules.ts";
import { currentFrame, running } from "../../vm/stack.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { DOCS } from "./docs.ts";
import { declareHooks } from "./hooks.ts";
import { declareInformation } from "./information.ts";
import { declareMemory } from "./memory.ts";
import fillMonitoring from "./monitoring.ts";
import { declareTracing } from "./tracing.ts";

function declareFrames(m: ModuleBuilder): void {
  m.function("_getframe(depth: int32 = 0, /)", (levels: number) => {
    const frame = currentFrame(Math.max(0, levels));
    if (frame === null) throw valueError("call stack is not deep enough");
    wait(audit("sys._getframe", frame));
    return frame;
  });
  m.function("_getframemodulename(depth: int32 = 0)", (levels: number) =>
    current.interpreter.callerGlobals(Math.max(0, levels))?.get("__name__"),
  );
  m.function("_current_frames()", () =>
    PyDict.from(
      currentScheduler()
        .threads.filter(({ stack }) => stack.depth > 0)
        .map(({ identity, stack }) => [identity.ident, stack.frameAt(stack.depth)]),
    ),
  );
  m.function("_current_exceptions()", () =>
    PyDict.from(currentScheduler().threads.map(({ identity, stack }) => [identity.ident, stack.handledException()])),
  );
  m.function("exception()", () => running.stack.handledException());
  m.function("exc_info()", () => {
    const error = running.stack.handledException();
    return newTuple([error && typeOf(error), error, error?.traceback ?? null]);
  });
}

function declareSettings(m: ModuleBuilder): void {
  m.function("getrecursionlimit()", () => current.recursionLimit);
  m.function("setrecursionlimit(limit: int32, /)", (limit: number) => {
    if (limit < 1) throw valueError("recursion limit must be greater or equal than 1");
    if (limit <= current.depth)
      throw recursionError(
        `cannot set the recursion limit to ${limit} at the recursion depth ${current.depth}: the limit is too low`,
      );
    current.recursionLimit = current.interpreter.recursionLimit = Math.min(
      limit,
      currentInterpreter().greatestRecursionLimit,
    );
    startStackSegment();
  });
  m.function("getswitchinterval() -> float", () => currentScheduler().switchIntervalMs / 1000);
  m.function("setswitchinterval(interval: float, /)", (seconds: number) => {
    if (!(seconds > 0)) throw valueError("switch interval must be strictly positive");
    currentScheduler().switchIntervalMs = seconds * 1000;
  });
  m.function("get_int_max_str_digits()", () => intDigitLimit().value);
  m.function("set_int_max_str_digits(maxdigits: int32)", (digits: number) => {
    if (digits !== 0 && digits < 640) throw valueError("maxdigits must be >= 640 or 0");
    intDigitLimit().value = digits;
  });
  m.function("get_coroutine_origin_tracking_depth()", () => running.stack.originDepth);
  m.function("set_coroutine_origin_tracking_depth(depth: int32)", (depth: number) => {
    if (depth < 0) throw valueError("depth must be >= 0");
    running.stack.originDepth = depth;
  });
  m.function("_get_cpu_count_config()", () => currentInterpreter().tuning.cpuCount);
  m.function("getdefaultencoding()", () => "utf-8");
  m.function("getfilesystemencoding()", () => "utf-8");
  m.function("getfilesystemencodeerrors()", () => "surrogateescape");
}

function declareLazyImports(m: ModuleBuilder): void {
  const settings = lazyImports();
  m.value("lazy_modules", settings.names);
  m.function("get_lazy_imports()", () => (settings.isAll ? "all" : "normal"));
  m.function("set_lazy_imports(mode)", (mode: Value) => {
    const text = textValue(mode);
    if (text === undefined) throw typeError("mode must be a string: 'normal' or 'all'");
    if (text !== "normal" && text !== "all") throw valueError("mode must be 'normal' or 'all'");
    settings.isAll = text === "all";
  });
  m.function("get_lazy_imports_filter()", () => settings.filter);
  m.function("set_lazy_imports_filter(filter)", (filter: Value) => {
    if (filter !== null && !isCallable(filter)) throw valueError("filter provided but is not callable");
    settings.filter = filter;
  });
}

/** The JIT, and the native tools that a CPython may be built without. */
function declareEngine(m: ModuleBuilder): Resumable<void> {
  const jit = wait(
    newModule("sys._jit", (builder) => {
      builder.function("is_available()", () => currentInterpreter().options.jit !== null);
      builder.function("is_enabled()", () => currentInterpreter().jit !== null);
      builder.function("is_active()", () => running.stack.isCompiledAt(current.depth));
    }),
  );
  m.value("_jit", jit);
  m.function("activate_stack_trampoline(backend: text, /)", () => {
    throw valueError("perf trampoline not available");
  });
  m.function("deactivate_stack_trampoline()", () => null);
  m.function("is_stack_trampoline_active()", () => false);
  m.function("is_remote_debug_enabled()", () => false);
  m.function("remote_exec(pid, script)", () => {
    throw runtimeError("Remote debugging is not enabled");
  });
}

export default function fill(m: ModuleBuilder): Resumable<void> {
  m.doc("The interpreter's settings and state.");
  declareInformation(m);
  declareHooks(m);
  declareFrames(m);
  declareTracing(m);
  m.value("monitoring", wait(newModule("sys.monitoring", fillMonitoring)));
  declareSettings(m);
  declareLazyImports(m);
  wait(declareEngine(m));
  declareMemory(m);
  m.function("exit(status=None, /)", (status: Value) => {
    throw wait(call(systemExitType, status === null ? [] : status instanceof PyTuple ? status.items : [status]));
  });
  m.function("is_finalizing()", () => currentScheduler().isFinalizing);
  m.function("_is_gil_enabled()", () => true);
  m.docs(DOCS);
}
