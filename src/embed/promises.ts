/** What Python gets from a JavaScript function that returns a promise. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import { PyException } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import { callMethod } from "../objects/protocol/call.ts";
import { type Outcome, type Resumable, wait } from "../objects/protocol/suspension.ts";
import { running } from "../vm/stack.ts";
import { waitForPromise } from "../vm/threads/blocking.ts";
import { currentBridge, Postponed } from "./bridge.ts";
import { callHost, exceptionFor, invokeFrom } from "./exceptions.ts";
import type { Calling } from "./markers.ts";
import { isObject, isThenable } from "./members.ts";

type Convert = (value: unknown) => Value;

export function waitForHost<R extends Outcome>(
  promise: PromiseLike<unknown>,
  convert: (value: unknown) => R,
): Resumable<R> {
  currentBridge().observer?.beforeWait(promise);
  return convert(
    wait(waitForPromise(promise, (reason) => (reason instanceof PyException ? reason : exceptionFor(reason)))),
  );
}

/** `__await__`. */
export function awaitHost(promise: PromiseLike<unknown>, convert: Convert): Resumable {
  const waiter = new PyBuiltin("wait()", () => waitForHost(promise, convert));
  return invokeFrom("_embedding.promises", "await_promise", [waiter]);
}

/** The result of a call in async code, which is converted as that call's results are. */
export class PendingCall extends PyObject {
  /** What awaits the promise, once a task drives this as a coroutine. */
  steps: Value = null;

  constructor(
    readonly promise: Promise<unknown>,
    readonly convert: Convert,
  ) {
    super();
  }
}

function drive(pending: PendingCall, method: string, args: Value[]): Resumable {
  return callMethod((pending.steps ??= wait(awaitHost(pending.promise, pending.convert))), method, args);
}

// With these methods it counts as a coroutine, as `asyncio.create_task` demands.
declareMembers(defineType("js.PendingCall", PendingCall, { hasWeakref: true }), (t) => {
  t.referents((self: PendingCall) => [self.steps]);
  t.doc("A call of an async JavaScript function, to be awaited.");
  t.method("__await__(self, /)", (self: PendingCall) => awaitHost(self.promise, self.convert));
  for (const name of ["send", "throw", "close"])
    t.method(`${name}(self, /, *args)`, (self: PendingCall, args: Value[]) => drive(self, name, args));
});

/** A generator expression counts as the code around it, as in `await gather(*(fetch(url) for url in urls))`. */
function isCallerAsync(): boolean {
  for (let depth = current.depth; depth > 0; depth--) {
    const { flags, name } = running.stack.placeAt(depth).routine.code;
    if (flags & (CodeFlag.Coroutine | CodeFlag.AsyncGenerator)) return true;
    if (name !== "<genexpr>") break;
  }
  return false;
}

/** Unless the host has said which, plain code waits for a promise, and async code gets something to await. */
export function callHostFunction(call: () => unknown, convert: Convert, calling: Calling | undefined): Resumable {
  currentBridge().observer?.beforeCall();
  const result = callHost(call);
  if (result instanceof Postponed) {
    wait(waitForPromise(result.until));
    return callHostFunction(call, convert, calling);
  }
  if (calling !== "async" && (!isObject(result) || !callHost(() => isThenable(result)))) return convert(result);
  const promise = Promise.resolve(result);
  if (calling === undefined ? !isCallerAsync() : calling === "blocking") return waitForHost(promise, convert);
  // Python may never await it, and that must not end the host.
  promise.catch(() => {});
  return new PendingCall(promise, convert);
}
