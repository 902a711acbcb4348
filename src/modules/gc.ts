/** The `gc` module. The engine owns the heap: collections can be asked for, but not tuned, stopped or looked into. */
import { PyDict } from "../objects/dict/dict.ts";
import { collector, runUnraisable } from "../objects/lifetime/collector.ts";
import { isFinalized } from "../objects/lifetime/finalizers.ts";
import { referentsOf } from "../objects/lifetime/referents.ts";
import { valueError } from "../objects/model/errors.ts";
import { objectType, PyObject, PyType, strType, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { bytesType, complexType, floatType, newTuple, PyList, rangeType } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { call } from "../objects/protocol/call.ts";
import { repr } from "../objects/protocol/display.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { collectGarbage } from "../vm/collection.ts";
import { forgetWhatMayBeDropped } from "../vm/forgetting.ts";

const GENERATIONS = 3;

function isContainer(value: Value): value is PyObject {
  if (!(value instanceof PyObject)) return false;
  if (value instanceof PyType) return value.isHeap;
  return ![objectType, floatType, complexType, strType, bytesType, rangeType].includes(value.shape.type);
}

export default function fill(m: ModuleBuilder): void {
  const settings = { isEnabled: true, debug: 0, thresholds: [2000, 10, 10] };
  const statistics = Array.from({ length: GENERATIONS }, () => ({ collections: 0, collected: 0, uncollectable: 0 }));
  const since = { watchCount: 0, collections: [0, 0] };
  const callbacks = new PyList([]);
  const notify = (phase: string, generation: number, collected: number): Resumable<void> => {
    const details = PyDict.from(Object.entries({ generation, collected, uncollectable: 0 }));
    for (const callback of callbacks.items.slice()) {
      wait(
        runUnraisable(
          () => call(callback, [phase, details]),
          () => `Exception ignored while calling GC callback ${wait(repr(callback))}`,
        ),
      );
    }
  };

  m.doc("Garbage collection.");
  m.values({ garbage: new PyList([]), callbacks });
  m.values({ DEBUG_STATS: 1, DEBUG_COLLECTABLE: 2, DEBUG_UNCOLLECTABLE: 4, DEBUG_SAVEALL: 32, DEBUG_LEAK: 38 });
  m.function(
    "collect(generation: int32 = 2)",
    (generation: number) => {
      if (generation < 0 || generation >= GENERATIONS) throw valueError("invalid generation");
      wait(notify("start", generation, 0));
      forgetWhatMayBeDropped();
      const collected = wait(collectGarbage());
      statistics[generation].collections++;
      since.watchCount = collector().watchCount;
      since.collections = since.collections.map((count, i) => (i < generation ? 0 : count + Number(i === generation)));
      statistics[generation].collected += collected;
      wait(notify("stop", generation, collected));
      return collected;
    },
    "Free what is unreachable, and run its finalizers. Returns how many objects had one.",
  );
  m.function("enable()", () => void (settings.isEnabled = true));
  m.function("disable()", () => void (settings.isEnabled = false));
  m.function("isenabled()", () => settings.isEnabled);
  m.function("set_debug(flags: int32, /)", (flags: number) => void (settings.debug = flags));
  m.function("get_debug()", () => settings.debug);
  m.function(
    "set_threshold(threshold0: int32, threshold1: int32 = ?, threshold2: int32 = ?, /)",
    (...given: (number | undefined)[]) =>
      void (settings.thresholds = settings.thresholds.map((old, i) => given[i] ?? old)),
  );
  m.function("get_threshold()", () => newTuple(settings.thresholds));
  m.function(
    "get_count()",
    () => newTuple([collector().watchCount - since.watchCount, ...since.collections]),
    "Since the last collect() of each generation: new objects with a finalizer or a weak reference, then collections of the one before.",
  );
  m.function("get_stats()", () => new PyList(statistics.map((entry) => PyDict.from(Object.entries(entry)))));
  m.function("freeze()", () => null);
  m.function("unfreeze()", () => null);
  m.function("get_freeze_count()", () => 0);
  m.function("is_tracked(obj, /)", isContainer, "Whether it can hold other objects.");
  m.function("is_finalized(obj, /)", isFinalized, "Whether its __del__ has run.");
  m.function(
    "get_referents(*objs)",
    (objects: Value[]) => new PyList(objects.filter(isContainer).flatMap(referentsOf)),
  );
  m.function(
    "get_objects(generation=None)",
    () => new PyList(reachableObjects().filter(isContainer)),
    "The containers that can be reached from modules.",
  );
  m.function("get_referrers(*objs)", (targets: Value[]) => {
    const refers = (object: PyObject): boolean => referentsOf(object).some((held) => targets.includes(held));
    return new PyList(reachableObjects().filter(isContainer).filter(refers));
  });
}

function reachableObjects(): PyObject[] {
  const { modules } = current.interpreter;
  const found = new Set<PyObject>([modules]);
  for (let level = 0, globals; (globals = current.interpreter.callerGlobals(level)); level++) found.add(globals);
  for (const object of found) for (const held of referentsOf(object)) if (held instanceof PyObject) found.add(held);
  return [...found];
}
