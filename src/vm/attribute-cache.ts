/**
 * Inline caches for attributes. An Access says how one name is read or written on objects of one shape, and holds
 * until the type's version changes. A site keeps the few that it has met, and the JIT compiles from those.
 */
import type { DictCell } from "../objects/dict/dict.ts";
import { PyCallable, PyDescriptor } from "../objects/model/callable.ts";
import { Instance, readField, writeField } from "../objects/model/instance.ts";
import { PyLazyImport } from "../objects/model/lazy-import.ts";
import { objectType, PyObject, PyType, Shape, typeOf, typeType, type Value } from "../objects/model/object.ts";
import { perInterpreter } from "../objects/model/state.ts";
import { moduleType, PyModule } from "../objects/model/values.ts";
import {
  PyClassMethod,
  PyGetSet,
  PyMethod,
  PyProperty,
  PySlotMember,
  PyStaticMethod,
} from "../objects/native/descriptors.ts";
import {
  getAttr,
  hasGenericSetAttr,
  instanceDict,
  isDataDescriptor,
  overridesInstance,
  setAttr,
} from "../objects/protocol/attribute.ts";
import { inherits, lookup } from "../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { shapeOf } from "./feedback.ts";
import { PyFunction } from "./function.ts";

export const enum AccessKind {
  Field,
  /** One of `__slots__`, which may be empty. */
  Slot,
  /** A new field, which moves the instance to `nextShape`. */
  NewField,
  /** In the object's `__dict__`, with nothing in its type. */
  InDict,
  /** `value` is a callable that takes the object first. */
  Method,
  /** `value` is a callable that takes the class first. */
  ClassMethod,
  Constant,
  /** `value` is a native descriptor. */
  Descriptor,
  /** `value` is the getter, a Python function. */
  Property,
  /** A global of the module `owner`. */
  Global,
  Generic,
}

export class Access {
  readonly version: number;
  /** That of the owner's own type: a metaclass can hide what its classes hold. */
  private readonly ownerVersion: number;
  field = 0;
  value: Value = null;
  nextShape: Shape | null = null;
  cell: DictCell | null = null;
  /** The object's `__dict__` may hide `value`. */
  checksDict = false;
  /** Where the name last was in such a `__dict__`. */
  position = 0;

  constructor(
    public kind: AccessKind,
    readonly shape: Shape,
    /** The type whose version matters. */
    readonly type: PyType,
    /** It holds for this one class or module only. */
    readonly owner: PyObject | null = null,
  ) {
    this.version = type.version;
    this.ownerVersion = shape.type.version;
  }

  get isValid(): boolean {
    return this.version === this.type.version && this.ownerVersion === this.shape.type.version;
  }

  as(kind: AccessKind, value: Value = null, field = 0): Access {
    this.kind = kind;
    this.value = value;
    this.field = field;
    return this;
  }
}

const MOST_ACCESSES = 5;
const NO_ACCESS = new Access(AccessKind.Generic, new Shape(objectType, 0, false), objectType);

/** By the hash of a shape. The sites of one name that meet many shapes share it. */
type AccessTable = (Access | undefined)[];
const TABLE_SIZE = 256;
const tables = perInterpreter(() => new Map<string, AccessTable>());

function tableFor(name: string, isStore: boolean): AccessTable {
  const key = isStore ? `=${name}` : `.${name}`;
  if (!tables().has(key)) tables().set(key, Array.from({ length: TABLE_SIZE }));
  return tables().get(key)!;
}

export function forgetSharedAccesses(): void {
  for (const table of tables().values()) table.fill(undefined);
}

function isNative<T extends PyObject>(
  value: Value | undefined,
  kind: abstract new (...args: never[]) => T,
): value is T {
  return value instanceof kind && !value.shape.type.isHeap;
}

/** How an attribute found in a class behaves, when no instance attribute hides it. */
function classAttribute(access: Access, attribute: Value, hasInstance: boolean): Access {
  if (isNative(attribute, PyClassMethod)) return access.as(AccessKind.ClassMethod, attribute.callable);
  if (isNative(attribute, PyStaticMethod)) return access.as(AccessKind.Constant, attribute.callable);
  if (attribute instanceof PyCallable && attribute.bindsSelf)
    return access.as(hasInstance ? AccessKind.Method : AccessKind.Constant, attribute);
  if (lookup(typeOf(attribute), "__get__") === undefined) return access.as(AccessKind.Constant, attribute);
  return hasInstance && isNative(attribute, PyDescriptor) ? access.as(AccessKind.Descriptor, attribute) : access;
}

function resolveOwnedLoad(owner: PyType | PyModule, name: string): Access | undefined {
  const { shape } = owner;
  if (owner instanceof PyModule) {
    if (shape.type !== moduleType || lookup(moduleType, name) !== undefined) return undefined;
    const access = new Access(AccessKind.Global, shape, moduleType, owner);
    access.cell = owner.dict.cell(name);
    return access;
  }
  const attribute = lookup(owner, name);
  if (attribute === undefined || !inherits(shape.type, typeType, "__getattribute__")) return undefined;
  const meta = lookup(shape.type, name);
  if (meta !== undefined && (!isNative(meta, PyObject) || overridesInstance(meta))) return undefined;
  return classAttribute(new Access(AccessKind.Generic, shape, owner, owner), attribute, false);
}

/** Such as `__name__`: every class of this metaclass has it, whatever its own namespace holds. */
function isClassProperty(metatype: PyType, name: string): boolean {
  if (metatype.layout !== typeType || !(lookup(metatype, name) instanceof PyGetSet)) return false;
  return inherits(metatype, typeType, "__getattribute__") && lookup(metatype, "__getattr__") === undefined;
}

function resolveLoad(shape: Shape, name: string): Access {
  const type = shape.type;
  const access = new Access(AccessKind.Generic, shape, type);
  const attribute = lookup(type, name);
  if (!inherits(type, objectType, "__getattribute__"))
    return isClassProperty(type, name) ? access.as(AccessKind.Descriptor, attribute) : access;
  if (attribute !== undefined && overridesInstance(attribute)) {
    if (attribute instanceof PySlotMember && type.layout === objectType && type.mro.includes(attribute.owner)) {
      return access.as(AccessKind.Slot, null, attribute.slot);
    }
    // An AttributeError from a descriptor must reach `__getattr__`.
    if (lookup(type, "__getattr__") !== undefined || !isNative(attribute, PyDescriptor)) return access;
    if (attribute instanceof PyProperty && attribute.getter instanceof PyFunction)
      return access.as(AccessKind.Property, attribute.getter);
    return access.as(AccessKind.Descriptor, attribute);
  }
  const field = shape.usesDict ? undefined : shape.layout().get(name);
  if (field !== undefined) return access.as(AccessKind.Field, null, field);
  access.checksDict = shape.usesDict && type.hasDict;
  if (attribute !== undefined) return classAttribute(access, attribute, true);
  return access.checksDict ? access.as(AccessKind.InDict) : access;
}

function resolveStore(shape: Shape, name: string): Access {
  const type = shape.type;
  const access = new Access(AccessKind.Generic, shape, type);
  if (!hasGenericSetAttr(type)) return access;
  const attribute = lookup(type, name);
  if (attribute instanceof PySlotMember && type.layout === objectType && type.mro.includes(attribute.owner)) {
    return access.as(AccessKind.Slot, null, attribute.slot);
  }
  if (!type.hasDict || (attribute !== undefined && isDataDescriptor(attribute))) return access;
  if (shape.usesDict) return access.as(AccessKind.InDict);
  const field = shape.layout().get(name);
  if (field !== undefined) return access.as(AccessKind.Field, null, field);
  access.nextShape = shape.transitions?.get(name) ?? null;
  return access.nextShape === null ? access : access.as(AccessKind.NewField, null, shape.size);
}

/** The second result of `loadMethod`: the first argument, or undefined if there is none. */
export const methodCall: { self: Value | undefined } = { self: undefined };

export class AttributeSite {
  readonly accesses: Access[] = [];
  private latest = NO_ACCESS;
  /** Once it has met more shapes than it keeps. */
  private table: AccessTable | null = null;

  constructor(
    readonly name: string,
    private readonly isStore: boolean,
  ) {}

  get isMegamorphic(): boolean {
    return this.table !== null;
  }

  load(object: Value): Resumable {
    const access = this.find(object);
    if (access.kind !== AccessKind.Field) return this.loadBy(access, object);
    return readField(object as Instance, access.field) as Value;
  }

  /** Like `load`, but leaves a method unbound and its receiver in `methodCall`. @unwinds */
  loadMethod(object: Value): Resumable {
    const access = this.find(object);
    if (
      (access.kind === AccessKind.Method || access.kind === AccessKind.ClassMethod) &&
      !(access.checksDict && (object as PyObject).dict?.has(this.name))
    ) {
      methodCall.self = access.kind === AccessKind.Method ? object : access.type;
      return access.value;
    }
    const value = this.loadBy(access, object);
    methodCall.self = undefined;
    return value;
  }

  store(object: Value, value: Value): Resumable<void> {
    const access = this.find(object);
    switch (access.kind) {
      case AccessKind.NewField:
        (object as Instance).shape = access.nextShape!;
        return writeField(object as Instance, access.field, value);
      case AccessKind.Field:
      case AccessKind.Slot:
        return writeField(object as Instance, access.field, value);
      case AccessKind.InDict:
        return instanceDict(object as PyObject).set(this.name, value);
      default:
        return this.storeGenerally(access, object, value);
    }
  }

  private storeGenerally(access: Access, object: Value, value: Value): Resumable<void> {
    wait(setAttr(object, this.name, value));
    // The first store of a name makes the transition that later ones can take.
    if (access.shape !== shapeOf(object)) this.forget(access);
  }

  private loadBy(access: Access, object: Value): Resumable {
    let value = access.checksDict ? (object as PyObject).dict?.getHinted(this.name, access) : undefined;
    if (value !== undefined) return value;
    switch (access.kind) {
      case AccessKind.Field:
      case AccessKind.Slot:
        value = readField(object as Instance, access.field);
        break;
      case AccessKind.Constant:
        return access.value;
      case AccessKind.Method:
      case AccessKind.Descriptor:
        return (access.value as PyDescriptor).get(object, access.type);
      case AccessKind.ClassMethod:
        return new PyMethod(access.value, access.type);
      case AccessKind.Property:
        return (access.value as PyFunction).invoke1(object);
      case AccessKind.Global:
        if (!(access.cell!.value instanceof PyLazyImport)) value = access.cell!.value;
        break;
    }
    if (value !== undefined) return value;
    return getAttr(object, this.name);
  }

  private find(object: Value): Access {
    const shape = object instanceof Instance ? object.shape : shapeOf(object);
    const { latest } = this;
    if (latest.shape === shape && latest.owner === null && latest.version === latest.type.version) return latest;
    return (this.latest = this.search(object, shape));
  }

  private search(object: Value, shape: Shape): Access {
    const { accesses, table } = this;
    if (table !== null) {
      const slot = (shape.type.layout === typeType ? (object as PyType).dictShape : shape).hash & (TABLE_SIZE - 1);
      const access = table[slot];
      const applies = access !== undefined && access.shape === shape && (access.owner ?? object) === object;
      return applies && access.isValid ? access : (table[slot] = this.resolve(object, shape));
    }
    for (let i = 0; i < accesses.length; i++) {
      const access = accesses[i];
      if (access.shape !== shape || (access.owner !== null && access.owner !== object)) continue;
      if (access.isValid) return access;
      return (accesses[i] = this.resolve(object, shape));
    }
    const access = this.resolve(object, shape);
    if (accesses.length < MOST_ACCESSES) accesses.push(access);
    else this.table = tableFor(this.name, this.isStore);
    return access;
  }

  resolve(object: Value, shape: Shape): Access {
    const isOwned = object instanceof PyType || object instanceof PyModule;
    if (!this.isStore && isOwned && !isClassProperty(shape.type, this.name)) {
      const loads = (object instanceof PyType ? (object.classLoads ??= new Map()) : undefined) as
        | Map<string, Access>
        | undefined;
      let access = loads?.get(this.name);
      if (access === undefined || !access.isValid || access.shape !== shape) {
        // An instance of a subclass of module is never special, and being named here would keep it alive.
        const owner = object instanceof PyModule && shape.type !== moduleType ? null : object;
        access = resolveOwnedLoad(object, this.name) ?? new Access(AccessKind.Generic, shape, shape.type, owner);
        loads?.set(this.name, access);
      }
      return access;
    }
    const known = (this.isStore ? (shape.stores ??= new Map()) : (shape.loads ??= new Map())) as Map<string, Access>;
    let access = known.get(this.name);
    if (access === undefined || !access.isValid) {
      access = this.isStore ? resolveStore(shape, this.name) : resolveLoad(shape, this.name);
      known.set(this.name, access);
    }
    return access;
  }

  private forget(access: Access): void {
    this.latest = NO_ACCESS;
    access.shape.stores?.delete(this.name);
    if (this.table !== null) this.table[access.shape.hash & (TABLE_SIZE - 1)] = undefined;
    const index = this.accesses.indexOf(access);
    if (index >= 0) this.accesses.splice(index, 1);
  }
}
