/** Declaring the members of native types and modules. signature.ts describes the signatures. */
import type { PyDict } from "../dict/dict.ts";
import { type PyDataDescriptor, type PyDescriptor } from "../model/callable.ts";
import { stopIteration, typeError } from "../model/errors.ts";
import { nativeType, PyType, typeName, typeOf, type Value, withType } from "../model/object.ts";
import { NotImplemented, type PyIterator, type PyModule } from "../model/values.ts";
import { missingAttribute } from "../protocol/attribute.ts";
import { call } from "../protocol/call.ts";
import { type Comparison, COMPARISON_METHODS } from "../protocol/compare.ts";
import { type BuiltinKind, type NativeBody, PyBuiltin } from "./builtin.ts";
import { memberDescriptorType, PyGetSet, PyStaticMethod } from "./descriptors.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function nextOrStop(iterator: PyIterator): Resumable {
  const item = wait(iterator.next());
  if (item === undefined) throw stopIteration();
  return item;
}

/** The `__len__` of a native that keeps it in a field, which the protocols then read for themselves. */
export function sizeField(self: { size: number }): number {
  return self.size;
}

export function itself(self: Value): Value {
  return self;
}

function document(namespace: PyDict, docs: Record<string, string>): void {
  for (const name in docs) (namespace.get(name) as PyBuiltin | PyGetSet).doc = docs[name];
}

export class TypeBuilder {
  constructor(
    readonly type: PyType,
    private readonly namespace: PyDict,
  ) {}

  value(name: string, value: Value): void {
    this.namespace.set(name, value);
  }

  /** `signature` is for a constructor that takes `*args` and checks them itself. */
  doc(text: string, signature: string | null = null): void {
    this.type.doc = text;
    this.type.signature = signature;
  }

  /** The docstrings of methods and properties that have been declared, by name. */
  docs(docs: Record<string, string>): void {
    document(this.namespace, docs);
  }

  /** A method, special ones included: `append(self, object, /)`. `self` has been checked to be an instance. */
  method(signature: string, body: NativeBody, doc?: string): PyBuiltin {
    return this.add(signature, body, "method", doc);
  }

  /** `fromkeys(cls, iterable, value=None, /)`, and `__new__(cls, ...)`, whose body ends in `withType(..., cls)`. */
  classMethod(signature: string, body: NativeBody, doc?: string): PyBuiltin {
    return this.add(signature, body, signature.startsWith("__new__(") ? "new" : "class", doc);
  }

  staticMethod(signature: string, body: NativeBody, doc?: string): void {
    const builtin = new PyBuiltin(signature, body, "function", this.type, doc);
    this.value(builtin.name, new PyStaticMethod(builtin));
  }

  /** A sequence's `__add__`, `__mul__` and their kin, which may raise: the other operand has had its turn. */
  sequenceOperator(signature: string, body: NativeBody): void {
    this.method(signature, body).isLastResort = true;
  }

  property<T>(
    name: string,
    get: (self: T) => Resumable<Value | undefined>,
    set?: (self: T, value: Value) => Resumable<Value | void>,
    remove?: (self: T) => Resumable<Value | void>,
  ): PyGetSet {
    const descriptor = new PyGetSet(this.type, name, get, set, remove);
    this.value(name, descriptor);
    return descriptor;
  }

  /** A `property` that Python sees as a member descriptor. */
  member<T>(
    name: string,
    get: (self: T) => Value | undefined,
    set?: (self: T, value: Value) => Resumable<Value | void>,
    remove?: (self: T) => void,
  ): void {
    withType(this.property(name, get, set, remove), memberDescriptorType);
  }

  /** An instance's size in bytes, without what it refers to: for `__sizeof__`, `tracemalloc` and limits on memory. */
  size<T>(measure: (self: T) => number): void {
    this.type.sizeOf = measure;
    this.method("__sizeof__(self, /)", measure);
  }

  /** What an instance refers to, where its fields hold more than that: for `gc.get_referents` and a census. */
  referents<T>(list: (self: T) => Value[]): void {
    this.type.referents = list;
  }

  /** All six comparisons. `body` returns undefined for NotImplemented. */
  comparisons<T>(body: (self: T, other: Value, comparison: Comparison) => Resumable<Value | undefined>): void {
    this.type.compareDirectly = body;
    COMPARISON_METHODS.forEach((name, comparison) => {
      this.method(`${name}(self, value, /)`, (self: T, other: Value) => {
        const result = wait(body(self, other, comparison));
        return result === undefined ? NotImplemented : result;
      });
    });
  }

  /** `__getattribute__`, from a function that returns undefined for a missing attribute. */
  getAttribute<T extends Value>(find: (self: T, name: string) => Resumable<Value | undefined>): void {
    this.method("__getattribute__(self, name: name, /)", (self: T, name: string) => {
      const found = wait(find(self, name));
      if (found === undefined) throw missingAttribute(self, name);
      return found;
    }).finder = find;
  }

  /** `__iter__` and `__next__`, for a PyIterator. */
  iterator(): void {
    this.method("__iter__(self, /)", itself);
    this.method("__next__(self, /)", nextOrStop);
  }

  /** `__get__`, for a PyDescriptor. */
  descriptor(): void {
    this.method("__get__(self, instance, owner=None, /)", (self: PyDescriptor, instance: Value, owner: Value) => {
      if (instance === null && owner === null) throw typeError("__get__(None, None) is invalid");
      if (instance === null && !(owner instanceof PyType) && self instanceof PyBuiltin && self.kind === "class") {
        throw typeError(`descriptor '${self.name}' needs a type, not a '${typeName(owner)}' as arg 2`);
      }
      return self.get(instance ?? undefined, owner instanceof PyType ? owner : typeOf(instance));
    });
  }

  /** `__get__`, `__set__` and `__delete__`, for a PyDataDescriptor. */
  dataDescriptor(): void {
    this.descriptor();
    this.method("__set__(self, instance, value, /)", (self: PyDataDescriptor, instance: Value, value: Value) =>
      self.set(instance, value),
    );
    this.method("__delete__(self, instance, /)", (self: PyDataDescriptor, instance: Value) =>
      self.set(instance, undefined),
    );
  }

  /** `__class_getitem__`, so that `T[int]` works. */
  generic(): void {
    this.classMethod("__class_getitem__(cls, object, /)", (cls: PyType, item: Value) =>
      call(nativeType("types.GenericAlias"), [cls, item]),
    );
  }

  /** As in a class, `__eq__` without `__hash__` makes instances unhashable. */
  finish(): void {
    if (this.namespace.has("__eq__") && !this.namespace.has("__hash__")) this.value("__hash__", null);
    if (!this.namespace.has("__doc__")) this.value("__doc__", this.type.doc);
  }

  private add(signature: string, body: NativeBody, kind: BuiltinKind, doc: string | undefined): PyBuiltin {
    const builtin = new PyBuiltin(signature, body, kind, this.type, doc);
    this.value(builtin.name, builtin);
    return builtin;
  }
}

export class ModuleBuilder {
  constructor(
    readonly name: string,
    readonly module: PyModule,
  ) {}

  value(name: string, value: Value): void {
    this.module.dict.set(name, value);
  }

  values(values: Record<string, Value>): void {
    for (const name in values) this.value(name, values[name]);
  }

  /** Adds types under their own names. */
  types(...types: PyType[]): void {
    for (const type of types) this.value(type.name, type);
  }

  doc(text: string): void {
    this.value("__doc__", text);
  }

  /** The docstrings of functions that have been declared, by name. */
  docs(docs: Record<string, string>): void {
    document(this.module.dict, docs);
  }

  function(signature: string, body: NativeBody, doc?: string): PyBuiltin {
    const builtin = new PyBuiltin(signature, body, "function", null, doc);
    builtin.module = this.module;
    builtin.moduleName = this.name;
    this.value(builtin.name, builtin);
    return builtin;
  }
}

/** A native module is a file whose default export fills the module. It runs once in each interpreter. */
export type NativeModule = (module: ModuleBuilder) => Resumable<Value | void>;
