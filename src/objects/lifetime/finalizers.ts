/**
 * `__del__`. The engine says that an object has died only when it is gone, and `__del__` needs it. So an instance of
 * a class with `__del__` is two objects: the body, which has the state and which the collector holds, and a handle,
 * which forwards to the body and is all that Python sees. When the handle dies, `__del__` runs on the body.
 *
 * A body that leads back to its own handle keeps it alive, until `gc.collect` looks for such cycles (cycles.ts).
 */
import { Instance } from "../model/instance.ts";
import { objectType, PyObject, type PyType, type Value } from "../model/object.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { callSpecial } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { lookup } from "../protocol/lookup.ts";
import { collector, runUnraisable, type Watcher } from "./collector.ts";
import { noteNewFinalizer } from "./pacing.ts";
import { Blueprint } from "./cycles.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** An Instance whose fields are accessors, which engines inline where a Proxy would be slow. */
class InstanceHandle {
  finalizer: Finalizer | null = null;

  constructor(readonly body: Instance) {}

  get shape(): Instance["shape"] {
    return this.body.shape;
  }
  set shape(value) {
    this.body.shape = value;
  }
  get dict(): Instance["dict"] {
    return this.body.dict;
  }
  set dict(value) {
    this.body.dict = value;
  }
  get more(): Instance["more"] {
    return this.body.more;
  }
  set more(value) {
    this.body.more = value;
  }
  get id(): Instance["id"] {
    return this.body.id;
  }
  set id(value) {
    this.body.id = value;
  }
  get f0(): Value | undefined {
    return this.body.f0;
  }
  set f0(value) {
    this.body.f0 = value;
  }
  get f1(): Value | undefined {
    return this.body.f1;
  }
  set f1(value) {
    this.body.f1 = value;
  }
  get f2(): Value | undefined {
    return this.body.f2;
  }
  set f2(value) {
    this.body.f2 = value;
  }
  get f3(): Value | undefined {
    return this.body.f3;
  }
  set f3(value) {
    this.body.f3 = value;
  }
  get f4(): Value | undefined {
    return this.body.f4;
  }
  set f4(value) {
    this.body.f4 = value;
  }
  get f5(): Value | undefined {
    return this.body.f5;
  }
  set f5(value) {
    this.body.f5 = value;
  }
}
Object.setPrototypeOf(InstanceHandle.prototype, Instance.prototype);

/** Opening a file empties the list, so those that pile up are writing to none. */
const MOST_NEW_WRITERS = 64;

const finalized = new WeakSet<PyObject>();

export class Finalizer implements Watcher {
  /** The object while its `__del__` runs, when weak references must still lead to it. */
  dying: PyObject | undefined = undefined;

  constructor(
    readonly target: WeakRef<PyObject>,
    public held: PyObject | { blueprint: Blueprint; place: number } | null,
  ) {}

  /** The body, which it holds again from now on. Null once `__del__` has run. */
  grasp(): PyObject | null {
    if (this.held !== null && !(this.held instanceof PyObject))
      this.held = this.held.blueprint.objectAt(this.held.place);
    return this.held;
  }

  died(): Resumable<void> {
    if (this.held === null) return;
    const object = this.target.deref() ?? this.grasp()!;
    this.held = null;
    const method = lookup(object.shape.type, "__del__");
    if (method === undefined) return;
    finalized.add((this.dying = object));
    wait(
      runUnraisable(
        () => callSpecial(method, object),
        () => `Exception ignored while calling deallocator ${wait(repr(method))}`,
      ),
    );
    this.dying = undefined;
  }
}

/** Whether instances need `withFinalizer`. Native types look after their own resources. */
export function needsFinalizer(type: PyType): boolean {
  const isInPython = (name: string): boolean => {
    const method = lookup(type, name);
    return method !== undefined && !(method instanceof PyBuiltin);
  };
  if (!type.isHeap || lookup(type, "__del__") === undefined) return false;
  // A stream's native `__del__` calls `close`, in which one such as GzipFile writes the end of its data.
  return isInPython("__del__") || (type.layout === objectType && isInPython("write") && isInPython("close"));
}

/** Lets cycles of objects that have `__del__` die. Returns what ends that, or null if there can be none. */
export function loosenCycles(): (() => void) | null {
  const finalizers = [...collector().watchers].filter((watcher) => watcher instanceof Finalizer);
  const blueprint = new Blueprint(
    finalizers.map((finalizer) => finalizer.grasp()!),
    (object) => (object instanceof InstanceHandle ? object.body : undefined),
  );
  const loosened = finalizers.filter((finalizer, i) => {
    const place = blueprint.places[i];
    if (place === undefined || !(finalizer.held instanceof Instance)) return false;
    finalizer.held = { blueprint, place };
    return true;
  });
  return loosened.length === 0 ? null : () => loosened.forEach((finalizer) => finalizer.grasp());
}

function noteIfWriter(type: PyType, finalizer: Finalizer): void {
  if (lookup(type, "close") === undefined || (lookup(type, "write") ?? lookup(type, "writeframes")) === undefined)
    return;
  const { newWriters } = collector();
  if (newWriters.push(finalizer) > MOST_NEW_WRITERS) newWriters.splice(0, MOST_NEW_WRITERS / 2);
}

/** The handle for a new object, which nothing else may have seen. */
export function withFinalizer<T extends PyObject>(body: T): T {
  const handle = body instanceof Instance ? (new InstanceHandle(body) as unknown as T) : new Proxy(body, {});
  const finalizer = new Finalizer(new WeakRef(handle), body);
  if (handle instanceof InstanceHandle) handle.finalizer = finalizer;
  noteNewFinalizer();
  noteIfWriter(body.shape.type, finalizer);
  collector().watch(handle, finalizer);
  return handle;
}

/**
 * For a native object that needs its `__del__` only rarely, and will not change again: has that run on a copy when the
 * object dies. Gives the function that calls it off.
 */
export function finalizeSnapshot(object: PyObject): () => void {
  if (needsFinalizer(object.shape.type)) return () => {};
  const copy = Object.assign(Object.create(Object.getPrototypeOf(object) as object) as PyObject, object);
  const finalizer = new Finalizer(new WeakRef(object), copy);
  const { watchers } = collector();
  collector().watch(object, finalizer);
  return () => {
    finalizer.held = null;
    watchers.delete(finalizer);
  };
}

export function finalizerOf(object: PyObject): Finalizer | null {
  return object instanceof InstanceHandle ? object.finalizer : null;
}

export function isFinalized(value: Value): boolean {
  return value instanceof PyObject && finalized.has(value);
}

/** Runs `__del__` for everything that still lives, oldest first, as the interpreter ends. */
export function finalizeSurvivors(): Resumable<void> {
  const { watchers } = collector();
  wait(collector().sweep());
  for (const watcher of Array.from(watchers))
    if (watcher instanceof Finalizer && watchers.delete(watcher)) wait(watcher.died());
}
