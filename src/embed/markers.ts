/** Objects that mean something to the API. They are marked by registered symbols, which copies of the package share. */
import type { ModuleDefinition } from "./api.ts";

export const KEYWORDS: unique symbol = Symbol.for("taipan.keywords");
export const DEFINITION: unique symbol = Symbol.for("taipan.module");

/** Keyword arguments, as the last argument of a call: `dumps(data, kwargs({ indent: 2 }))`. */
export function kwargs(keywords: Record<string, unknown>): object {
  return { [KEYWORDS]: keywords };
}

/** A native module, for the `modules` option. */
export function defineModule(definition: ModuleDefinition): object {
  return { [DEFINITION]: definition };
}

/** What `kwargs` or `defineModule` put in the value, if it is one of theirs. */
export function marked<T>(value: unknown, mark: symbol): T | undefined {
  const isMarked = typeof value === "object" && value !== null && Object.hasOwn(value, mark);
  return isMarked ? (value as Record<symbol, T>)[mark] : undefined;
}
