/** Weak references and proxies, and the list of them that each object has. The `_weakref` module has their members. */
import { typeError } from "../model/errors.ts";
import { type Int, PyObject, type PyType, typeName, type Value } from "../model/object.ts";
import { perInterpreter } from "../model/state.ts";
import { call1 } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { collector, runUnraisable, type Watcher } from "./collector.ts";
import { type Finalizer, finalizerOf } from "./finalizers.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export class PyWeakReference extends PyObject {
  /** Kept, so that it stays hashable after its object has died. */
  hash: Int | undefined = undefined;

  constructor(
    type: PyType,
    private readonly referent: Referent,
    public callback: Value,
  ) {
    super();
    this.shape = type.rootShape;
    this.id = 0;
  }

  /** Undefined once it has died. */
  get object(): PyObject | undefined {
    return this.referent.target.deref() ?? this.referent.finalizer?.dying;
  }
}

/** Holds the references weakly too: one that dies first must not call back, and its callback may hold the object. */
class Referent implements Watcher {
  /** Those without a callback, which all who ask for the same type share. */
  readonly shared: WeakRef<PyWeakReference>[] = [];
  others: WeakRef<PyWeakReference>[] = [];
  isWatched = false;

  constructor(
    readonly target: WeakRef<PyObject>,
    readonly finalizer: Finalizer | null,
  ) {}

  /** The shared ones, and then the others, newest first. */
  references(): PyWeakReference[] {
    return [...this.shared, ...this.others.toReversed()].flatMap((link) => link.deref() ?? []);
  }

  died(): Resumable<void> {
    for (const reference of this.references()) {
      const { callback } = reference;
      if (callback === null) continue;
      reference.callback = null;
      wait(
        runUnraisable(
          () => call1(callback, reference),
          () => `Exception ignored while calling weakref callback ${wait(repr(callback))}`,
        ),
      );
    }
  }
}

const referents = perInterpreter(() => new WeakMap<PyObject, Referent>());

function referentOf(object: Value): Referent {
  if (!(object instanceof PyObject && object.shape.type.hasWeakref))
    throw typeError(`cannot create weak reference to '${typeName(object)}' object`);
  let referent = referents().get(object);
  if (referent === undefined) {
    referents().set(object, (referent = new Referent(new WeakRef(object), finalizerOf(object))));
    collector().watchCount++;
    // An instance of a C type must now live for as long as C holds it (extensions/links.ts).
    (object as { link?: { keepIdentity(object: PyObject): void } }).link?.keepIdentity(object);
    collector().immortals?.push(object);
  }
  return referent;
}

function sharedReference(referent: Referent, type: PyType): PyWeakReference {
  const { shared } = referent;
  for (let i = shared.length - 1; i >= 0; i--) {
    const known = shared[i].deref();
    if (known === undefined) shared.splice(i, 1);
    else if (known.shape.type === type) return known;
  }
  const reference = new PyWeakReference(type, referent, null);
  shared.push(new WeakRef(reference));
  return reference;
}

export function newWeakReference(type: PyType, object: Value, callback: Value): PyWeakReference {
  const referent = referentOf(object);
  if (callback === null && !type.isHeap) return sharedReference(referent, type);
  const reference = new PyWeakReference(type, referent, callback);
  const count = referent.others.push(new WeakRef(reference));
  if (count >= 64 && (count & (count - 1)) === 0)
    referent.others = referent.others.filter((link) => link.deref() !== undefined);
  if (callback !== null && !referent.isWatched) {
    referent.isWatched = true;
    collector().watch(object as PyObject, referent);
  }
  return reference;
}

export function weakReferencesTo(object: Value): PyWeakReference[] {
  return (object instanceof PyObject && referents().get(object)?.references()) || [];
}
