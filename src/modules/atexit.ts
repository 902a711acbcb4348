/** The `atexit` module. The interpreter calls `_run_exitfuncs` as it ends. */
import type { PyDict } from "../objects/dict/dict.ts";
import { runUnraisable } from "../objects/lifetime/collector.ts";
import { typeError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { perInterpreter } from "../objects/model/state.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { callWithDict, isCallable } from "../objects/protocol/call.ts";
import { sameOrEqual } from "../objects/protocol/compare.ts";
import { repr } from "../objects/protocol/display.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

interface Callback {
  readonly callable: Value;
  readonly args: readonly Value[];
  readonly keywords: PyDict | null;
}

/** Oldest first. They outlive the module, which a program may import anew. */
const callbacks = perInterpreter(() => new Set<Callback>());

function runCallbacks(): Resumable<null> {
  for (const { callable, args, keywords } of [...callbacks()].reverse()) {
    try {
      wait(callWithDict(callable, args, keywords));
    } catch (error) {
      wait(
        runUnraisable(
          () => {
            throw error;
          },
          () => `Exception ignored in atexit callback ${wait(repr(callable))}`,
        ),
      );
    }
  }
  callbacks().clear();
  return null;
}

export default function fill(m: ModuleBuilder): void {
  m.doc("Functions to call when the program ends.");
  m.function(
    "register(func, /, *args, **kwargs)",
    (callable: Value, args: Value[], keywords: PyDict | null) => {
      if (!isCallable(callable)) throw typeError("the first argument must be callable");
      callbacks().add({ callable, args, keywords });
      return callable;
    },
    "Call func with these arguments at exit, before those registered earlier. Returns func.",
  );
  m.function(
    "unregister(func, /)",
    (callable: Value) => {
      for (const callback of [...callbacks()].reverse())
        if (callbacks().has(callback) && wait(sameOrEqual(callable, callback.callable))) callbacks().delete(callback);
    },
    "Undo every registration of func.",
  );
  m.function("_run_exitfuncs()", () => runCallbacks());
  m.function("_clear()", () => callbacks().clear());
  m.function("_ncallbacks()", () => callbacks().size);
}
