/** The hooks in `sys`, and their defaults. */
import type { PyDict } from "../../objects/dict/dict.ts";
import {
  attributeErrorType,
  exceptionType,
  importErrorType,
  isError,
  PyException,
  PyTraceback,
  runtimeError,
  runtimeWarningType,
  toPythonError,
  typeError,
  unicodeEncodeErrorType,
  valueErrorType,
} from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import type { NativeBody } from "../../objects/native/builtin.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { audit, auditHooks } from "../../objects/protocol/audit.ts";
import { callMethod, callWithDict, isCallable } from "../../objects/protocol/call.ts";
import { reprObject } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { importAbsolute } from "../../vm/imports/import.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { asyncGeneratorHooks } from "../../vm/generators/async-generator.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { displayException, displayUnraisable, writeToStderr } from "../../vm/reporting.ts";

const asyncGeneratorHooksType = defineStructSequence("asyncgen_hooks", ["firstiter", "finalizer"]);

function displayHook(value: Value): Resumable<void> {
  if (value === null) return;
  const { builtins, sys } = current.interpreter;
  const stdout = sys.get("stdout") ?? null;
  if (stdout === null) throw runtimeError("lost sys.stdout");
  builtins.set("_", null);
  const text = wait(reprObject(value));
  try {
    wait(callMethod(stdout, "write", [text]));
  } catch (error) {
    if (!isError(error, unicodeEncodeErrorType)) throw error;
    const encoding = wait(getAttr(stdout, "encoding"));
    const escaped = wait(callMethod(text, "encode", [encoding, "backslashreplace"]));
    wait(callMethod(stdout, "write", [wait(callMethod(escaped, "decode", [encoding]))]));
  }
  wait(callMethod(stdout, "write", ["\n"]));
  builtins.set("_", value);
}

function exceptHook(_type: Value, error: Value, traceback: Value): Resumable<void> {
  if (!(error instanceof PyException))
    return writeToStderr(`TypeError: print_exception(): Exception expected for value, ${typeName(error)} found\n`);
  if (traceback instanceof PyTraceback) error.traceback ??= traceback;
  return displayException(error);
}

function breakpointHook(args: Value[], keywords: PyDict | null): Resumable {
  const { host, options } = currentInterpreter();
  const target = (options.flags.ignore_environment ? "" : host.environment.get("PYTHONBREAKPOINT")) || "pdb.set_trace";
  if (target === "0") return null;
  const dot = target.lastIndexOf(".");
  const find = (): Resumable => {
    const module = wait(importAbsolute(dot < 0 ? "builtins" : target.slice(0, dot)));
    return getAttr(module, target.slice(dot + 1));
  };
  let hook: Value;
  try {
    hook = wait(find());
  } catch (thrown) {
    const error = toPythonError(thrown);
    if (![importErrorType, attributeErrorType, valueErrorType].some((type) => isError(error, type))) throw error;
    wait(current.interpreter.warn(runtimeWarningType, `Ignoring unimportable $PYTHONBREAKPOINT: "${target}"`));
    return null;
  }
  return callWithDict(hook, args, keywords);
}

function declareAuditing(m: ModuleBuilder): void {
  m.function("audit(event: str, /, *args)", (event: Value, args: Value[]) => audit(event, ...args));
  m.function("addaudithook(hook)", (hook: Value) => {
    try {
      wait(audit("sys.addaudithook"));
      auditHooks().push(hook);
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
  hook("breakpointhook(*args, **kwargs)", breakpointHook);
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
    for (const [name] of given) wait(audit(`sys.set_asyncgen_hooks_${name}`));
    Object.assign(asyncGeneratorHooks(), Object.fromEntries(given));
  });
}
