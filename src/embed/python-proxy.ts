/** Python objects as JavaScript sees them. Each operation enters the interpreter that the object came from. */
import { isError, stopAsyncIterationType, toPythonError } from "../objects/model/errors.ts";
import { type PyObject, typeOf, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { callMethod, call, isCallable } from "../objects/protocol/call.ts";
import { isIterable } from "../objects/protocol/iteration.ts";
import { lookup } from "../objects/protocol/lookup.ts";
import { deleteAttr, findAttr, iterate, repr, setAttr, str } from "../objects/protocol/plain.ts";
import { barrier, type Outcome, type Resumable, wait } from "../objects/protocol/suspension.ts";
import { asyncIterator, nextAwaitable } from "../vm/generators/delegation.ts";
import { PyCoroutine, PyGenerator } from "../vm/generators/generator.ts";
import { currentBridge } from "./bridge.ts";
import { invokeFrom } from "./exceptions.ts";
import { currentGate, type Gate } from "./gate.ts";
import { deleteMember, findMember, setMember } from "./live-members.ts";
import { KEYWORDS, marked } from "./markers.ts";
import { INSPECT, proxyTarget, standIns } from "./members.ts";
import { toJavaScript, toLiveJavaScript } from "./to-js.ts";
import { toPython } from "./to-python.ts";

/** JavaScript code expects these of any function. */
const FUNCTION_METHODS = new Set(["call", "apply", "bind"]);

type Step = IteratorResult<unknown, undefined>;
type Convert = (value: Value) => unknown;
const DONE: Step = Object.freeze({ done: true, value: undefined });

function has(object: Value, special: string): boolean {
  return lookup(typeOf(object), special) !== undefined;
}

/** Awaits on `loop`, or on the interpreter's shared event loop, while the calling thread waits. */
export function runAwaitable(awaitable: Value, loop: Value = null): Resumable {
  return invokeFrom("_embedding.tasks", "run_awaitable", [awaitable, loop]);
}

function jsonData(object: Value): Resumable {
  return invokeFrom("_embedding.json_data", "json_data", [object]);
}

/** It starts at once, as the call of an async JavaScript function does. */
function promiseFor(coroutine: PyCoroutine, convert: Convert): Promise<unknown> {
  const events = current.interpreter.modules.get("asyncio.events") ?? null;
  const loop = events === null ? null : barrier(() => callMethod(events, "_get_running_loop"));
  const promise = currentGate().enterAsync(() => runAwaitable(coroutine, loop), convert);
  // Untrusted code must not be able to end the host with a rejection that nobody handles.
  if (!currentBridge().isTrusted) promise.catch(() => {});
  return promise;
}

export function invokeFromHost(callee: Value, given: unknown[]): Resumable {
  const keywords = marked<Record<string, unknown>>(given.at(-1), KEYWORDS);
  const all = keywords === undefined ? given : [...given.slice(0, -1), ...Object.values(keywords)];
  const names = keywords && Object.keys(keywords);
  const args = all.map((argument) => toPython(argument));
  return call(callee, args, names?.length ? names : undefined);
}

class Handler implements ProxyHandler<object> {
  private readonly gate: Gate = currentGate();
  // These are asked of every value that is awaited or shown, and must not fail once the interpreter is disposed.
  private readonly isAwaitable: boolean;
  private readonly isIterable: boolean;
  private readonly isAsyncIterable: boolean;
  private readonly convert: Convert;

  constructor(
    private readonly object: PyObject,
    private readonly isLive: boolean,
  ) {
    this.convert = isLive ? toLiveJavaScript : toJavaScript;
    this.isAwaitable = has(object, "__await__");
    this.isIterable = isIterable(object);
    this.isAsyncIterable = has(object, "__aiter__");
  }

  get(target: object, name: string | symbol): unknown {
    if (name === Symbol.iterator) return this.isIterable ? () => this.iterator() : undefined;
    if (name === Symbol.asyncIterator)
      return this.isIterable || this.isAsyncIterable ? () => this.asyncIterator() : undefined;
    if (name === Symbol.toPrimitive || name === "toString") return () => this.ask(str);
    if (typeof name === "symbol") return Reflect.get(target, name);
    if (name === "then") return this.isAwaitable ? this.subscribe.bind(this) : undefined;
    const found = this.ask((object) => {
      const attribute = wait(this.find(object, name));
      return attribute === undefined ? undefined : this.convert(attribute);
    });
    if (found !== undefined) return found;
    // JSON leaves functions out, as it does JavaScript's own.
    if (name === "toJSON" && typeof target !== "function")
      return () => this.gate.enter(() => jsonData(this.object), toJavaScript);
    return FUNCTION_METHODS.has(name) ? Reflect.get(target, name) : undefined;
  }

  has(target: object, name: string | symbol): boolean {
    if (typeof name === "symbol") return this.get(target, name) !== undefined;
    return this.ask((object) => wait(this.find(object, name)) !== undefined);
  }

  set(_target: object, name: string | symbol, value: unknown): boolean {
    if (typeof name === "string")
      this.ask((object) => (this.isLive ? setMember : setAttr)(object, name, toPython(value)));
    return typeof name === "string";
  }

  deleteProperty(_target: object, name: string | symbol): boolean {
    if (typeof name === "string") this.ask((object) => (this.isLive ? deleteMember : deleteAttr)(object, name));
    return true;
  }

  apply(_target: object, _receiver: unknown, args: unknown[]): unknown {
    return this.gate.enter(() => invokeFromHost(this.object, args), this.convert);
  }

  construct(target: object, args: unknown[]): object {
    return Object(this.apply(target, undefined, args)) as object;
  }

  describe(): string {
    return this.gate.isDisposed ? "<object of a disposed Python>" : this.ask(repr);
  }

  private find(object: Value, name: string): Resumable<Value | undefined> {
    return (this.isLive ? findMember : findAttr)(object, name);
  }

  private ask<T>(question: (object: Value) => Resumable<T>): T {
    return this.gate.enter(
      () => this.object,
      (object) => barrier(question, object),
    );
  }

  private subscribe(resolve: (value: unknown) => unknown, reject: (reason: unknown) => unknown): Promise<unknown> {
    return this.gate.enterAsync(() => runAwaitable(this.object), this.convert).then(resolve, reject);
  }

  /** The body and the conversion of one step, where the resumable `advance` gives undefined at the end. */
  private step(advance: () => Resumable<Outcome>): [() => Resumable, (item: Value) => Step] {
    let isDone = false;
    return [
      () => {
        const item = wait(advance());
        isDone = item === undefined;
        return item ?? null;
      },
      (item) => (isDone ? DONE : { done: false, value: this.convert(item) }),
    ];
  }

  /** Leaving a loop early closes a generator, as it does in JavaScript. */
  private close(): Step {
    if (this.object instanceof PyGenerator) this.ask((generator) => callMethod(generator, "close"));
    return DONE;
  }

  private iterator(): IterableIterator<unknown> {
    const source = this.ask(iterate);
    const iterator: IterableIterator<unknown> = {
      next: () => this.gate.enter(...this.step(() => source.next())),
      return: () => this.close(),
      [Symbol.iterator]: () => iterator,
    };
    return iterator;
  }

  private asyncIterator(): AsyncIterableIterator<unknown> {
    let advance: () => Resumable<Outcome>;
    let close = async (): Promise<Step> => this.close();
    if (this.isAsyncIterable) {
      const source = this.ask(asyncIterator);
      advance = () => {
        try {
          return wait(runAwaitable(wait(nextAwaitable(source))));
        } catch (thrown) {
          const error = toPythonError(thrown);
          if (!isError(error, stopAsyncIterationType)) throw error;
        }
      };
      const finish = (): Resumable => (has(source, "aclose") ? runAwaitable(wait(callMethod(source, "aclose"))) : null);
      close = () => this.gate.enterAsync(finish, () => DONE);
    } else {
      const source = this.ask(iterate);
      advance = () => source.next();
    }
    const iterator: AsyncIterableIterator<unknown> = {
      next: () => this.gate.enterAsync(...this.step(advance)),
      return: close,
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }
}

/** The same object always gives the same proxy, so that a listener can be removed. */
export function proxyOf(object: PyObject, isLive = false): object {
  const bridge = currentBridge();
  // A coroutine runs once, so it has one promise.
  const proxies = isLive && !(object instanceof PyCoroutine) ? bridge.liveProxies : bridge.proxies;
  let proxy = proxies.get(object);
  if (proxy !== undefined) return proxy;
  if (object instanceof PyCoroutine) proxy = promiseFor(object, isLive ? toLiveJavaScript : toJavaScript);
  else {
    const handler = new Handler(object, isLive);
    const target = Object.defineProperty(proxyTarget(isCallable(object)), INSPECT, {
      value: () => handler.describe(),
      configurable: true,
    });
    proxy = new Proxy(target, handler);
    standIns.add(proxy);
    bridge.originals.set(proxy, object);
  }
  proxies.set(object, proxy);
  return proxy;
}
