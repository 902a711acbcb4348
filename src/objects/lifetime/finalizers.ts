/**
 * `__del__`. The engine says that an object has died only when it is gone, and `__del__` needs it. So an instance of
 * a class with `__del__` is two objects: the body, which has the state and which the collector holds, and a handle,
 * which forwards to the body and is all that Python sees. When the handle dies, `__del__` runs on the body.
 *
 * A body that leads back to its own handle keeps it alive, and is finalized only at exit.
 */
import { Instance } from "../model/instance.ts";
import { PyObject, type PyType, type Value } from "../model/object.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { callSpecial } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { lookup } from "../protocol/lookup.ts";
import { collector, runUnraisable, type Watcher } from "./collector.ts";

/** An Instance whose fields are accessors, which engines inline where a Proxy would be slow. */
class InstanceHandle {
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

const finalized = new WeakSet<PyObject>();

class Finalizer implements Watcher {
  constructor(
    readonly target: WeakRef<PyObject>,
    private readonly body: PyObject,
  ) {}

  died(): void {
    const object = this.target.deref() ?? this.body;
    const method = lookup(object.shape.type, "__del__");
    if (method === undefined) return;
    finalized.add(object);
    runUnraisable(
      () => callSpecial(method, object),
      () => `Exception ignored while calling deallocator ${repr(method)}`,
    );
  }
}

/** Whether instances need `withFinalizer`. Native types look after their own resources. */
export function needsFinalizer(type: PyType): boolean {
  const method = type.isHeap ? lookup(type, "__del__") : undefined;
  return method !== undefined && !(method instanceof PyBuiltin);
}

/** The handle for a new object, which nothing else may have seen. */
export function withFinalizer<T extends PyObject>(body: T): T {
  const handle = body instanceof Instance ? (new InstanceHandle(body) as unknown as T) : new Proxy(body, {});
  collector().watch(handle, new Finalizer(new WeakRef(handle), body));
  return handle;
}

export function isFinalized(value: Value): boolean {
  return value instanceof PyObject && finalized.has(value);
}

/** Runs `__del__` for everything that still lives, oldest first, as the interpreter ends. */
export function finalizeSurvivors(): void {
  const { watchers } = collector();
  collector().sweep();
  for (const watcher of Array.from(watchers))
    if (watcher instanceof Finalizer && watchers.delete(watcher)) watcher.died();
}
