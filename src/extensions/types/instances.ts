/** Instances of C types: a struct for C, and for Python an object that is made when it is first wanted. */
import { PyDict } from "../../objects/dict/dict.ts";
import { needsFinalizer, withFinalizer } from "../../objects/lifetime/finalizers.ts";
import { memoryError, systemError } from "../../objects/model/errors.ts";
import { objectType, type PyObject, PyType, type Value } from "../../objects/model/object.ts";
import { instanceDict } from "../../objects/protocol/attribute.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { call } from "../../objects/protocol/plain.ts";
import { itemSize } from "../../objects/type/flags.ts";
import { Callback, callRaw, callUnraisable, Returns } from "../calls.ts";
import { traverse } from "../cycles.ts";
import { typeAt } from "../declare.ts";
import { CompiledInstance, drop, type Link, newReference, residents, valueAt } from "../links.ts";
import { allocate, free, readInt, readWord, WORD, writeInt, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { noteNewResident } from "../pressure.ts";
import { Resident } from "../residents.ts";
import { structSize } from "./classes.ts";
import { compiledOf, inheritedSlot, ownCompiledOf } from "./compiled-class.ts";
import { SlotWrapper } from "./slot-wrapper.ts";

export const typeOfStruct = (address: Address): PyType => typeAt(readWord(address + WORD));

function newBody(type: PyType, link: Link): PyObject {
  if (type.layout === objectType) return new CompiledInstance(type.rootShape, link);
  return call(
    lookup(
      type.mro.find((base) => !base.isHeap)!,
      "__new__",
    )!,
    [type],
  ) as PyObject;
}

export class InstanceResident extends Resident {
  /** Between `PyObject_GC_Track` and `PyObject_GC_UnTrack`. */
  isInCollector = false;
  isFinalized = false;
  private wasBorn = false;

  get type(): PyType {
    return typeOfStruct(this.address);
  }

  override get isTracked(): boolean {
    return this.isInCollector && !this.isDestroyed;
  }

  protected create(): PyObject {
    const { type } = this;
    const body = newBody(type, this);
    const hasHandle = !this.wasBorn && !this.isDestroyed && needsFinalizer(type);
    return this.bind(body, hasHandle ? withFinalizer(body) : body);
  }

  bind(body: PyObject, handle = body): PyObject {
    this.wasBorn = true;
    const offset = compiledOf(body.shape.type)?.dictOffset;
    if (offset && !this.isDestroyed) this.shareDict(body, this.address + offset);
    noteNewResident();
    return this.attach(body, handle);
  }

  private shareDict(body: PyObject, field: Address): void {
    const own = instanceDict(body);
    const given = readWord(field) === 0 ? undefined : valueAt(readWord(field));
    if (given instanceof PyDict) body.dict = given;
    else if (given === undefined) writeWord(field, newReference(own));
  }

  override references(): Address[] {
    const slot = inheritedSlot(this.type, "tp_traverse");
    return [...super.references(), ...(slot === 0 ? [] : traverse(slot, this.address))];
  }

  override finalize(): boolean {
    const method = this.isFinalized ? undefined : lookup(this.type, "__del__");
    if (!(method instanceof SlotWrapper)) return false;
    this.isFinalized = true;
    // Counted by hand, since dropping the reference would destroy it.
    writeInt(this.address, this.count + 1);
    callUnraisable(method.address, this.address, "tp_finalize");
    writeInt(this.address, this.count - 1);
    if (this.count === 0) this.value = undefined;
    return true;
  }

  override clear(): void {
    const slot = inheritedSlot(this.type, "tp_clear");
    if (slot !== 0) callUnraisable(slot, this.address, "tp_clear");
    this.dropLent();
  }

  protected destroy(): void {
    destroyAs(this.type, this.address);
  }
}

function clearField(field: Address): void {
  const held = readWord(field);
  writeWord(field, 0);
  drop(held);
}

/** The `tp_dealloc` of a type that has none of its own. */
export function destroyAs(type: PyType, address: Address): void {
  for (let base = type; base.compiled !== null; base = base.base!) {
    const compiled = ownCompiledOf(base);
    const destructor = compiled?.slots.get("tp_dealloc");
    if (destructor) return callUnraisable(destructor, address, "tp_dealloc");
    for (const offset of compiled?.objectOffsets ?? []) clearField(address + offset);
  }
  const held = readWord(address + WORD);
  freeAs(typeOfStruct(address), address);
  drop(held);
}

export function freeAs(type: PyType, address: Address): void {
  const slot = inheritedSlot(type, "tp_free");
  if (slot === 0) freeObject(address);
  else callRaw(slot, address);
}

/** `PyObject_Free`. */
export function freeObject(address: Address): void {
  const link = residents.get(address);
  if (link instanceof Resident) link.forget();
  free(address);
}

/** `PyObject_Init`. */
export function initializeStruct(address: Address, type: PyType, items?: number): InstanceResident {
  if (address === 0) throw memoryError();
  writeWord(address, 1);
  writeWord(address + WORD, newReference(type));
  if (items !== undefined) writeWord(address + 2 * WORD, items);
  return new InstanceResident(address);
}

export function sizeFor(type: PyType, items: number): number {
  if (items < 0) throw systemError("bad argument to internal function");
  return structSize(type) + (items + 1) * itemSize(type);
}

export function newStruct(type: PyType, items = 0): InstanceResident {
  return initializeStruct(allocate(sizeFor(type, items)), type, itemSize(type) === 0 ? undefined : items);
}

/** `PyType_GenericAlloc`. */
export function allocateInstance(type: PyType, items: number): InstanceResident {
  const resident = newStruct(type, items);
  resident.isInCollector = compiledOf(type)?.isCollected ?? false;
  return resident;
}

/** Calls `tp_alloc`, and gives a reference. */
export function allocateBySlot(type: PyType): Address {
  const slot = inheritedSlot(type, "tp_alloc");
  if (slot === 0) return allocateInstance(type, 0).address;
  return newReference(new Callback(slot, 1, Returns.Object, () => "tp_alloc").call(type, 0));
}

/** Gives a struct to an instance that a built-in base's `__new__` made. */
export function settleInstance(object: PyObject): Link {
  const resident = allocateInstance(object.shape.type, 0);
  writeInt(resident.address, 0);
  resident.bind(object);
  return resident;
}

/** C has laid an object out in memory of its own. */
export function adoptInstance(address: Address): Link {
  const type: Value | undefined =
    readInt(address) === 0 ? undefined : residents.get(readWord(address + WORD))?.object();
  if (type instanceof PyType && type.compiled !== null) return new InstanceResident(address);
  throw systemError(
    "an extension passed an object that is not initialized, or a static type, which the Limited API does not have",
  );
}
