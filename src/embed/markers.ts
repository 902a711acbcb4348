/** Objects that mean something to the API. They are marked by registered symbols, which copies of the package share. */
import type { ModuleDefinition } from "./api.ts";

export const KEYWORDS: unique symbol = Symbol.for("taipan.keywords");
export const DEFINITION: unique symbol = Symbol.for("taipan.module");
export const TUPLE: unique symbol = Symbol.for("taipan.tuple");
export const FLOAT: unique symbol = Symbol.for("taipan.float");
export const CALLING: unique symbol = Symbol.for("taipan.calling");

/** How Python gets a function's result: as something to await, or after waiting for it. */
export type Calling = "async" | "blocking";

/** Keyword arguments, as the last argument of a call: `dumps(data, kwargs({ indent: 2 }))`. */
export function kwargs(keywords: Record<string, unknown>): object {
  return { [KEYWORDS]: keywords };
}

/** A native module, for the `modules` option. */
export function defineModule(definition: ModuleDefinition): object {
  return { [DEFINITION]: definition };
}

/** Reaches Python as a tuple, where an array would be a list. */
export function tuple(...items: unknown[]): object {
  return { [TUPLE]: items };
}

/** Reaches Python as a float, where a whole number would be an int. */
export function float(value: number): object {
  if (typeof value !== "number") throw new TypeError("float() takes a number");
  return { [FLOAT]: value };
}

function calledAs<F extends (...args: never[]) => unknown>(calling: Calling, body: F): F {
  if (typeof body !== "function") throw new TypeError(`${calling}Function() takes a function`);
  function called(this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(body, this, args);
  }
  return Object.assign(called, { [CALLING]: calling }) as unknown as F;
}

/** Python sees an `async def`: a call gives a coroutine, wherever it is made. */
export function asyncFunction<F extends (...args: never[]) => unknown>(body: F): F {
  return calledAs("async", body);
}

/** Python sees a plain `def`: a call waits for the promise, even in async code. */
export function blockingFunction<F extends (...args: never[]) => unknown>(body: F): F {
  return calledAs("blocking", body);
}

export function callingOf(callee: object): Calling | undefined {
  return Reflect.get(callee, CALLING) as Calling | undefined;
}

/** What one of the functions above put in an object, if it is one of theirs. */
export function marked<T>(value: unknown, mark: symbol): T | undefined {
  const isMarked = typeof value === "object" && value !== null && Object.hasOwn(value, mark);
  return isMarked ? (value as Record<symbol, T>)[mark] : undefined;
}
