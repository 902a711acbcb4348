/** Context variables. */
import { Context, ContextVar, copyContext, currentContext, swapContext } from "../../modules/contextvars.ts";
import { runtimeError, typeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { callMethod, repr } from "../../objects/protocol/plain.ts";
import { api, inFullApi } from "../declare.ts";
import type { Address } from "../native.ts";
import { optionalResult } from "./objects.ts";

function asContext(value: Value): Context {
  if (value instanceof Context) return value;
  throw typeError("an instance of Context was expected");
}

function asVariable(value: Value): ContextVar {
  if (value instanceof ContextVar) return value;
  throw typeError("an instance of ContextVar was expected");
}

/** For each context that C has entered, the one that was current. */
const outerContexts = new WeakMap<Context, Context>();

inFullApi(() => {
  api("new PyContext_New()", () => new Context());
  api("new PyContext_Copy(object)", (context: Value) => asContext(context).copy());
  api("new PyContext_CopyCurrent()", copyContext);
  api("int PyContext_Enter(object)", (value: Value) => {
    const context = asContext(value);
    if (context.isEntered) throw runtimeError(`cannot enter context: ${repr(context)} is already entered`);
    context.isEntered = true;
    outerContexts.set(context, swapContext(context));
  });
  api("int PyContext_Exit(object)", (value: Value) => {
    const context = asContext(value);
    if (!outerContexts.has(context)) throw runtimeError(`cannot exit context: ${repr(context)} has not been entered`);
    if (context !== currentContext())
      throw runtimeError("cannot exit context: thread state references a different context object");
    context.isEntered = false;
    swapContext(outerContexts.get(context)!);
    outerContexts.delete(context);
  });
  api(
    "new PyContextVar_New(text, object?)",
    (name: string, fallback?: Value) => new ContextVar(fromJs(name), fallback),
  );
  api(
    "int PyContextVar_Get(object, object?, PyObject **)",
    (variable: Value, fallback: Value | undefined, out: Address) => {
      optionalResult(out, () => {
        const value = currentContext().values.get(asVariable(variable));
        if (value !== undefined) return value;
        return fallback === undefined ? (variable as ContextVar).fallback : fallback;
      });
    },
  );
  api("new PyContextVar_Set(object, object)", (variable: Value, value: Value) =>
    callMethod(asVariable(variable), "set", [value]),
  );
  api(
    "int PyContextVar_Reset(object, object)",
    (variable: Value, token: Value) => void callMethod(asVariable(variable), "reset", [token]),
  );
});
