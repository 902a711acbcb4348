/** What the types of callables share. */
import type { PyDict } from "../dict/dict.ts";
import type { PyCallable } from "../model/callable.ts";
import type { Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { fromJs } from "../model/text.ts";
import { newTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { callWithDict } from "../protocol/call.ts";

/** `__call__`, for a PyCallable. */
export function declareCall(t: TypeBuilder): void {
  t.method("__call__(self, /, *args, **kwargs)", (self: PyCallable, args: Value[], keywords: PyDict | null) =>
    callWithDict(self, args, keywords),
  );
}

/** What `__reduce__` returns for something that is found again as an attribute. */
export function reduceToAttribute(holder: Value, name: string): Value {
  return newTuple([current.interpreter.builtins.get("getattr") ?? null, newTuple([holder, fromJs(name)])]);
}
