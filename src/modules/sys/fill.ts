/** `sys`. */
import { PyDict } from "../../objects/dict/dict.ts";
import { intDigitLimit } from "../../objects/int/text.ts";
import { recursionError, systemExitType, typeError, valueError } from "../../objects/model/errors.ts";
import { hasType, strType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call, trySpecial } from "../../objects/protocol/call.ts";
import { startStackSegment } from "../../objects/protocol/suspension.ts";
import { newModule } from "../../vm/native-modules.ts";
import { currentFrame, running } from "../../vm/stack.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { declareHooks } from "./hooks.ts";
import { declareInformation } from "./information.ts";
import fillMonitoring from "./monitoring.ts";
import { declareTracing } from "./tracing.ts";

function declareFrames(m: ModuleBuilder): void {
  m.function("_getframe(depth: int32 = 0, /)", (levels: number) => {
    const frame = currentFrame(Math.max(0, levels));
    if (frame === null) throw valueError("call stack is not deep enough");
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
    current.recursionLimit = current.interpreter.recursionLimit = limit;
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
  m.function("getdefaultencoding()", () => "utf-8");
  m.function("getfilesystemencoding()", () => "utf-8");
  m.function("getfilesystemencodeerrors()", () => "surrogateescape");
}

export default function fill(m: ModuleBuilder): void {
  m.doc("The interpreter's settings and state.");
  declareInformation(m);
  declareHooks(m);
  declareFrames(m);
  declareTracing(m);
  m.value("monitoring", newModule("sys.monitoring", fillMonitoring));
  declareSettings(m);
  m.function("exit(status=None, /)", (status: Value) => {
    throw call(systemExitType, status === null ? [] : status instanceof PyTuple ? status.items : [status]);
  });
  // Equal strings are already one object.
  m.function("intern(string, /)", (text: Value) => {
    if (typeOf(text) === strType) return text;
    throw typeError(
      hasType(text, strType)
        ? `can't intern subclass of string`
        : `intern() argument must be str, not ${typeName(text)}`,
    );
  });
  m.function("is_finalizing()", () => currentScheduler().isFinalizing);
  m.function("_is_gil_enabled()", () => true);
  m.function("getsizeof(object, default=?)", (object: Value, fallback: Value | undefined) => {
    const size = trySpecial(object, "__sizeof__") ?? fallback;
    if (size === undefined) throw typeError(`Type ${typeName(object)} doesn't define __sizeof__`);
    return size;
  });
}
