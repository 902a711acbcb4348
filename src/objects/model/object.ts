/**
 * The object model. A Python value is a JavaScript primitive where one fits, and a PyObject otherwise:
 *
 *   None: null     bool: boolean     str: string (no surrogate in it), else PyWideStr
 *   int: number while it is a safe integer (never -0), else bigint     float: PyFloat
 *
 * `undefined` is never a value: it means unbound, missing or exhausted.
 * An object's shape names its type. Exact built-ins inherit the shape from their JavaScript prototype.
 *
 * Files in model/ import only each other, so they can be extended at load time from anywhere.
 */
import type { TypeBuilder } from "../native/declare.ts";
import type { Assumption } from "./assumption.ts";
import type { PyDict } from "../dict/dict.ts";
import type { Resumable } from "../protocol/suspension.ts";

export type Int = number | bigint;
export type Value = null | boolean | Int | string | PyObject;
/** The names of a call's keyword arguments, whose values end its argument list. */
export type KeywordNames = readonly string[] | undefined;
/** Looks an attribute up, giving undefined instead of raising where it can. */
export type AttributeFinder = (self: never, name: string) => Resumable<Value | undefined>;

export class PyObject {
  declare shape: Shape;
  /** `__dict__`, once there is one. */
  declare dict: PyDict | undefined;
  /** Values of `__slots__`, and of an Instance's attributes past its inline fields. */
  declare more: (Value | undefined)[] | undefined;
  /** What `id()` gave; 0 or absent until asked. */
  declare id: number | undefined;
}

const shapes = { made: 0 };

/** A type, and which attribute an Instance keeps in which field. Adding an attribute moves to a child shape. */
export class Shape {
  /** Spreads shapes over the VM's tables. */
  readonly hash = (shapes.made = (shapes.made + 1) & 0xffff);
  transitions: Map<string, Shape> | null = null;
  /** The VM's caches of how attributes are read and written, by name. */
  loads: Map<string, unknown> | null = null;
  stores: Map<string, unknown> | null = null;
  private fields: Map<string, number> | null = null;
  private entries: Value[] | null = null;

  constructor(
    readonly type: PyType,
    /** Fields in use, `__slots__` first. */
    readonly size: number,
    /** Attributes are in `dict`, not in fields. */
    readonly usesDict: boolean,
    readonly parent: Shape | null = null,
    readonly lastName: string = "",
  ) {}

  /** Attribute names and their fields, in the order in which they were added. */
  layout(): Map<string, number> {
    if (this.fields === null) {
      const added: Shape[] = this.parent ? [this] : [];
      for (let shape = this.parent; shape?.parent; shape = shape.parent) added.push(shape);
      this.fields = new Map(added.reverse().map((shape) => [shape.lastName, shape.size - 1]));
    }
    return this.fields;
  }

  /** Each attribute's name and a None, as a dict keeps its entries. Their fields are the last ones, in order. */
  blankEntries(): readonly Value[] {
    if (this.entries === null) {
      this.entries = [];
      for (const name of this.layout().keys()) this.entries.push(name, null);
    }
    return this.entries;
  }

  adding(name: string): Shape {
    let next = this.transitions?.get(name);
    if (next === undefined) {
      next = new Shape(this.type, this.size + 1, false, this, name);
      (this.transitions ??= new Map()).set(name, next);
    }
    return next;
  }
}

/** In a type's cache, a name that it does not have. */
export const ABSENT = Symbol();

/** Is told when a container that C holds has changed size, since C reads that from memory. */
export interface SizeObserver {
  resized(): void;
}

/** A class that a C extension made, as the rest of Python must know it. */
export interface CompiledType {
  readonly type: PyType;
  /** With its module, as messages give it. */
  readonly name: string;
  readonly basicSize: number;
  readonly itemSize: number;
  readonly textSignature: Value;
  readonly isImmutable: boolean;
  readonly isCollected: boolean;
  /** To Python it is a built-in type, with no `__module__` in its dict. */
  readonly isStatic?: boolean;
  /** Its `__doc__`, where the dict has something else by that name. */
  readonly doc?: Value;
  /** Its instances have fields that only C knows of. */
  readonly hasFields: boolean;
  /** `object.__new__`, for it or a subclass. */
  allocate(cls: PyType): Value;
}

export class PyType extends PyObject {
  qualname: string;
  /** A native type's module. A class keeps its own in its dict. */
  module = "builtins";
  bases: PyType[];
  mro: PyType[];
  /** The nearest native type among its bases, which decides what class represents instances. */
  layout: PyType = this;
  /** Made by a class statement or `type()`: mutable, and owned by one interpreter. */
  isHeap = false;
  /** The nearest class that an extension made, among itself and its bases. */
  compiled: CompiledType | null = null;
  isFinal = false;
  isAbstract = false;
  hasDict = false;
  hasWeakref = false;
  /** How many `__slots__` it has, inherited ones included. */
  slotCount = 0;
  /** Its own `__slots__`, mangled and sorted. */
  slotNames: readonly string[] = [];
  /** A native type's docstring, which its dict cannot hold if instances have a `__doc__` of their own. */
  doc: string | null = null;
  /** A native type's `__text_signature__`, where its constructor's declaration does not show it. */
  signature: string | null = null;
  /** A class that a native module made, which errors name with `module` before it. */
  isQualified = false;
  /** What a `match` statement takes its instances for. */
  collection: "sequence" | "mapping" | null = null;
  /** `case T(x)` binds the subject itself. */
  matchesSelf = false;
  /** Calls exactly this type with no keywords, as `__new__` and `__init__` would; undefined declines. */
  constructDirectly: ((args: readonly Value[]) => Resumable<Value | undefined>) | null = null;
  /** A native type's six comparisons, for two objects of exactly this type; undefined is NotImplemented. */
  compareDirectly: ((self: never, other: Value, comparison: number) => Resumable<Value | undefined>) | null = null;
  /** A native type's declarations of an instance's size, and of what that refers to. */
  sizeOf: ((self: never) => number) | null = null;
  referents: ((self: never) => Value[]) | null = null;
  /** The shape of a new instance. Set again after changing `slotCount` or `layout`: see `resetShapes`. */
  rootShape: Shape;
  dictShape: Shape;
  subclasses: WeakRef<PyType>[] = [];
  /** The interpreter that made a heap type, so that shared bases do not show it to others. */
  owner: object | null = null;

  /** Read through `typeDict`, which runs the pending declarations first. */
  namespace: PyDict | null = null;
  declarations: ((builder: TypeBuilder) => void)[] | null = null;

  // Everything below derives from the dicts along the MRO, and `typeChanged` resets it.
  version = 0;
  readonly cache = new Map<string, Value | typeof ABSENT>();
  finder: AttributeFinder | null = null;
  comparesByIdentity: boolean | null = null;
  specials: (Value | typeof ABSENT | undefined)[] | null = null;
  /** The VM's cache of how attributes are read from the class itself. */
  classLoads: Map<string, unknown> | null = null;
  /** Read through `hasTrait`. */
  traits = 0;
  /** Compiled code that relies on a name's lookup. */
  dependents: Map<string, Assumption[]> | null = null;

  constructor(
    public name: string,
    public base: PyType | null,
  ) {
    super();
    this.id = 0;
    this.qualname = name;
    this.bases = base ? [base] : [];
    this.mro = base ? [this, ...base.mro] : [this];
    this.rootShape = this.dictShape = new Shape(this, 0, true);
    if (base) {
      this.compiled = base.compiled;
      this.hasDict = base.hasDict;
      this.hasWeakref = base.hasWeakref;
      this.collection = base.collection;
      this.matchesSelf = base.matchesSelf;
    }
  }

  resetShapes(): void {
    this.dictShape = new Shape(this, this.slotCount, true);
    this.rootShape = this.layout === objectType ? new Shape(this, this.slotCount, false) : this.dictShape;
  }

  get isImmutable(): boolean {
    return !this.isHeap || (this.compiled?.type === this && this.compiled.isImmutable);
  }

  /** The name that C would print: `collections.deque` for a native type, the bare name for a class. */
  get fullName(): string {
    if (this.compiled?.type === this) return this.compiled.name;
    return (this.isHeap && !this.isQualified) || this.module === "builtins" ? this.name : `${this.module}.${this.name}`;
  }
}

export interface TypeOptions {
  base?: PyType;
  /** Python code may subclass it. */
  subclassable?: boolean;
  hasDict?: boolean;
  hasWeakref?: boolean;
  collection?: "sequence" | "mapping";
  matchesSelf?: boolean;
}

const FIRST_TYPE_ID = 0x1000;
/** Every native type loaded so far; `__subclasses__` needs them. */
export const nativeTypes: PyType[] = [];
export const objectType = new PyType("object", null);
objectType.resetShapes();
objectType.id = FIRST_TYPE_ID;

/**
 * Makes a native type, such as "list" or "collections.deque", shared by all interpreters.
 * Objects of the class `representation` have this type unless `withType` gives them a subclass.
 * With no representation of its own, it is represented as its base is.
 */
export function defineType(
  dottedName: string,
  representation: { prototype: PyObject } | null,
  options: TypeOptions = {},
): PyType {
  const dot = dottedName.lastIndexOf(".");
  const type = new PyType(dottedName.slice(dot + 1), options.base ?? objectType);
  if (dot > 0) type.module = dottedName.slice(0, dot);
  type.isFinal = !options.subclassable;
  type.hasDict = options.hasDict ?? type.hasDict;
  type.hasWeakref = options.hasWeakref ?? type.hasWeakref;
  type.collection = options.collection ?? type.collection;
  type.matchesSelf = options.matchesSelf ?? type.matchesSelf;
  if (representation) representation.prototype.shape = type.rootShape;
  else type.layout = (options.base ?? objectType).layout;
  if (type.layout === objectType) type.resetShapes();
  type.id = FIRST_TYPE_ID + nativeTypes.push(type);
  return type;
}

const namedTypes = new Map<string, PyType>();

/** A loaded native type by its full name, for a file that could not import it without a cycle. */
export function nativeType(fullName: string): PyType {
  if (!namedTypes.has(fullName))
    namedTypes.set(
      fullName,
      nativeTypes.find((type) => type.fullName === fullName)!,
    );
  return namedTypes.get(fullName)!;
}

/** Gives a native type members. `declare` runs when the type is first looked into, so start-up pays nothing. */
export function declareMembers(type: PyType, declare: (builder: TypeBuilder) => void): void {
  (type.declarations ??= []).push(declare);
}

/** Makes a freshly built native object an instance of `type`, which may be a subclass. */
export function withType<T extends PyObject>(object: T, type: PyType): T {
  if (object.shape !== type.rootShape) object.shape = type.rootShape;
  return object;
}

/** An instance of a subclass of int. */
export class PyIntObject extends PyObject {
  constructor(readonly value: Int) {
    super();
  }
}

export const typeType = defineType("type", PyType, { subclassable: true, hasDict: true, hasWeakref: true });
export const noneType = defineType("NoneType", class extends PyObject {});
export const intType = defineType("int", PyIntObject, { subclassable: true, matchesSelf: true });
export const boolType = defineType("bool", null, { base: intType });
export const strType = defineType("str", class extends PyObject {}, { subclassable: true, matchesSelf: true });

export function typeOf(value: Value): PyType {
  if (typeof value === "object") return value === null ? noneType : value.shape.type;
  if (typeof value === "string") return strType;
  return typeof value === "boolean" ? boolType : intType;
}

/** The type's name as error messages give it. */
export function typeName(value: Value): string {
  return typeOf(value).fullName;
}

export function isSubtype(type: PyType, base: PyType): boolean {
  if (type === base) return true;
  const mro = type.mro;
  for (let i = 1; i < mro.length; i++) if (mro[i] === base) return true;
  // A metaclass may have put another type first.
  return mro[0] === base;
}

/** By real type alone; `isInstance` is Python's `isinstance`. */
export function hasType(value: Value, type: PyType): boolean {
  return isSubtype(typeOf(value), type);
}
