/**
 * Objects whose C memory lasts as long as they do. While C has no reference, the object is held weakly, and the
 * memory is destroyed once the engine has collected it. What Python never saw is destroyed as soon as C lets go.
 */
import { collector } from "../objects/lifetime/collector.ts";
import type { PyObject, Value } from "../objects/model/object.ts";
import { crossing, enter, leave } from "./calls.ts";
import { attached, CompiledInstance, Link, makeImmortal, mirrors, residents } from "./links.ts";
import { readInt, writeWord, WORD } from "./memory.ts";
import type { Address } from "./native.ts";

/** Destroying one object may destroy the next. Deeper than this, they wait their turn. */
const DEEPEST_DESTRUCTION = 40;
const destruction = { depth: 0, waiting: [] as Resident[] };

export abstract class Resident extends Link {
  /** Null until Python has seen it. */
  private target: WeakRef<PyObject> | null = null;
  /** What Python sees in its place, if its class has `__del__`. */
  private handle: WeakRef<PyObject> | null = null;
  isDestroyed = false;

  constructor(address: Address) {
    super(address, undefined);
    residents.set(address, this);
  }

  /** Makes the object, and calls `attach`. That happens again if C kept a pointer, uncounted, to one that has died. */
  protected abstract create(): PyObject;

  /** Frees the memory. */
  protected abstract destroy(): void;

  /** Runs what must see the object whole before it is destroyed. Returns whether there was any. */
  finalize(): boolean {
    return false;
  }

  /** Drops its references, to break a cycle. */
  clear(): void {}

  /** It can tell what it refers to. */
  get isTracked(): boolean {
    return false;
  }

  get count(): number {
    return readInt(this.address);
  }

  get isDead(): boolean {
    return this.target !== null && this.target.deref() === undefined;
  }

  /** What the engine must be able to reach its references from. */
  get body(): PyObject | undefined {
    return this.target?.deref();
  }

  override object(): Value {
    if (this.value !== undefined) return this.value;
    const object = this.handle?.deref() ?? this.target?.deref() ?? this.create();
    if (this.count !== 0) this.value = object;
    return object;
  }

  attach(body: PyObject, handle: PyObject = body): PyObject {
    if (body instanceof CompiledInstance) body.link = this;
    else attached.set(body, this);
    if (handle !== body) attached.set(handle, this);
    this.handle = handle === body ? null : new WeakRef(handle);
    const target = (this.target = new WeakRef(body));
    collector().watch(body, { target, died: () => this.target === target && this.died() });
    return handle;
  }

  override release(): void {
    this.value = undefined;
    if (this.target === null) this.end();
  }

  /** The object has been collected. */
  died(): void {
    crossing.restoreLinks?.();
    this.target = this.handle = null;
    if (!this.isDestroyed && this.count === 0) this.end();
  }

  private end(): void {
    if (this.isDestroyed) return;
    if (destruction.depth >= DEEPEST_DESTRUCTION) return void destruction.waiting.push(this);
    const outer = enter();
    destruction.depth++;
    try {
      this.destroyUnlessRevived();
      while (destruction.depth === 1 && destruction.waiting.length > 0)
        destruction.waiting.pop()!.destroyUnlessRevived();
    } finally {
      destruction.depth--;
      leave(outer);
    }
  }

  private destroyUnlessRevived(): void {
    if (this.isDestroyed || this.count !== 0) return;
    if (this.finalize() && (this.count !== 0 || this.target !== null)) return;
    this.isDestroyed = true;
    this.dropLent();
    try {
      this.destroy();
    } finally {
      this.forget();
    }
  }

  /** Its memory has been freed. A destructor may have shown it to Python, which must not find its way back there. */
  forget(): void {
    this.isDestroyed = true;
    if (residents.get(this.address) === this) residents.delete(this.address);
    const ghost = this.body;
    if (ghost instanceof CompiledInstance) ghost.link = null;
    else if (ghost !== undefined) attached.delete(ghost);
    this.value = undefined;
  }
}

/** Gives a value that never dies its address. */
export function linkForGood(address: Address, value: Value, type: Address): Link {
  const link = new Link(address, value);
  makeImmortal(address);
  writeWord(address + WORD, type);
  residents.set(address, link);
  mirrors.add(value, link);
  return link;
}
