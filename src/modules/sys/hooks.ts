/** The hooks in `sys`, and their defaults. */
import type { PyDict } from "../../objects/dict/dict.ts";
import {
  attributeErrorType,
  importErrorType,
  isError,
  PyException,
  PyTraceback,
  runtimeError,
  runtimeWarningType,
  typeError,
  valueErrorType,
  exceptionType,
} from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { newTuple } from "../../objects/model/values.ts";
import type { NativeBody } from "../../objects/native/builtin.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call, callMethod, importFrom, invokeWithDict, isCallable } from "../../objects/protocol/call.ts";
import { reprObject } from "../../objects/protocol/display.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { asyncGeneratorHooks } from "../../vm/generators/async-generator.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { displayException, displayUnraisable, writeToStderr } from "../../vm/reporting.ts";

const asyncGeneratorHooksType = defineStructSequence("asyncgen_hooks", ["firstiter", "finalizer"]);

function displayHook(value: Value): void {
  if (value === null) return;
  const { builtins, sys } = current.interpreter;
  const stdout = sys.get("stdout") ?? null;
  if (stdout === null) throw runtimeError("lost sys.stdout");
  builtins.set("_", null);
  callMethod(stdout, "write", [reprObject(value)]);
  callMethod(stdout, "write", ["\n"]);
  builtins.set("_", value);
}

function exceptHook(_type: Value, error: Value, traceback: Value): void {
  if (!(error instanceof PyException))
    return writeToStderr(`TypeError: print_exception(): Exception expected for value, ${typeName(error)} found\n`);
  if (traceback instanceof PyTraceback) error.traceback ??= traceback;
  displayException(error);
}

function breakpointHook(args: Value[], keywords: PyDict | null): Value {
  const { host, options } = currentInterpreter();
  const target = (options.flags.ignore_environment ? "" : host.environment.get("PYTHONBREAKPOINT")) || "pdb.set_trace";
  if (target === "0") return null;
  const dot = target.lastIndexOf(".");
  let hook: Value;
  try {
    hook = importFrom(dot < 0 ? "builtins" : target.slice(0, dot), target.slice(dot + 1));
  } catch (error) {
    if (![importErrorType, attributeErrorType, valueErrorType].some((type) => isError(error, type))) throw error;
    current.interpreter.warn(runtimeWarningType, `Ignoring unimportable $PYTHONBREAKPOINT: "${target}"`);
    return null;
  }
  return invokeWithDict(hook, args, keywords);
}

function declareAuditing(m: ModuleBuilder): void {
  const hooks: Value[] = [];
  const audit = (event: Value, args: Value[]): void => {
    for (const hook of hooks) call(hook, [event, newTuple(args)]);
  };
  m.function("audit(event: str, /, *args)", audit);
  m.function("addaudithook(hook)", (hook: Value) => {
    try {
      audit("sys.addaudithook", []);
      hooks.push(hook);
    } catch (error) {
      if (!isError(error, exceptionType)) throw error;
    }
  });
}

export function declareHooks(m: ModuleBuilder): void {
  const hook = (signature: string, body: NativeBody): void => {
    const builtin = m.function(signature, body);
    m.value(`__${builtin.name}__`, builtin);
  };
  hook("displayhook(object, /)", displayHook);
  hook("excepthook(exctype, value, traceback, /)", exceptHook);
  hook("unraisablehook(unraisable, /)", displayUnraisable);
  hook("breakpointhook(*args, **kws)", breakpointHook);
  declareAuditing(m);
  m.function("get_asyncgen_hooks()", () =>
    newStructSequence(asyncGeneratorHooksType, Object.values(asyncGeneratorHooks())),
  );
  m.function("set_asyncgen_hooks(firstiter=?, finalizer=?)", (firstiter?: Value, finalizer?: Value) => {
    const given = Object.entries({ firstiter, finalizer }).filter(
      (entry): entry is [string, Value] => entry[1] !== undefined,
    );
    for (const [name, value] of given)
      if (value !== null && !isCallable(value)) throw typeError(`callable ${name} expected, got ${typeName(value)}`);
    Object.assign(asyncGeneratorHooks(), Object.fromEntries(given));
  });
}
