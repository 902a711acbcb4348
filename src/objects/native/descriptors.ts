/** The built-in descriptors, as the protocols and the VM's caches see them. */
import { PyCallable, PyDataDescriptor, PyDescriptor } from "../model/callable.ts";
import { attributeError, typeError } from "../model/errors.ts";
import { readSlot, writeSlot } from "../model/instance.ts";
import {
  defineType,
  hasType,
  type KeywordNames,
  type PyObject,
  type PyType,
  typeName,
  typeOf,
  type Value,
} from "../model/object.ts";
import { findAttr, missingAttribute } from "../protocol/attribute.ts";
import { call, call1, prepend } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function checkInstance(descriptor: { name: string; owner: PyType }, instance: Value): void {
  if (hasType(instance, descriptor.owner)) return;
  const { name, owner } = descriptor;
  throw typeError(
    `descriptor '${name}' for '${owner.fullName}' objects doesn't apply to a '${typeName(instance)}' object`,
  );
}

/** An attribute that a native computes. A getter that returns undefined means that it is missing. */
export class PyGetSet extends PyDataDescriptor {
  doc: Value = null;

  constructor(
    readonly owner: PyType,
    readonly name: string,
    readonly getter: (self: never) => Resumable<Value | undefined>,
    readonly setter: ((self: never, value: Value) => Resumable<Value | void>) | null = null,
    readonly deleter: ((self: never) => Resumable<Value | void>) | null = null,
  ) {
    super();
  }

  get(instance: Value | undefined): Resumable {
    if (instance === undefined) return this;
    checkInstance(this, instance);
    const value = wait(this.getter(instance as never));
    if (value === undefined) throw missingAttribute(instance, this.name);
    return value;
  }

  set(instance: Value, value: Value | undefined): Resumable<void> {
    checkInstance(this, instance);
    if (this.setter === null) {
      if (this.shape.type === memberDescriptorType) throw attributeError("readonly attribute");
      throw attributeError(`attribute '${this.name}' of '${this.owner.fullName}' objects is not writable`);
    }
    if (value !== undefined) wait(this.setter(instance as never, value));
    else if (this.deleter !== null) wait(this.deleter(instance as never));
    else throw typeError(`cannot delete '${this.name}' attribute`);
  }
}
export const getSetDescriptorType = defineType("getset_descriptor", PyGetSet);

/** One of a class's `__slots__`. */
export class PySlotMember extends PyDataDescriptor {
  constructor(
    readonly owner: PyType,
    readonly name: string,
    readonly slot: number,
  ) {
    super();
  }

  get(instance: Value | undefined): Value {
    if (instance === undefined) return this;
    checkInstance(this, instance);
    const value = readSlot(instance as PyObject, this.slot);
    if (value === undefined) throw missingAttribute(instance, this.name);
    return value;
  }

  set(instance: Value, value: Value | undefined): void {
    checkInstance(this, instance);
    if (value === undefined && readSlot(instance as PyObject, this.slot) === undefined) throw attributeError(this.name);
    writeSlot(instance as PyObject, this.slot, value);
  }
}
/** Represented by both PySlotMember and PyGetSet. */
export const memberDescriptorType = defineType("member_descriptor", PySlotMember);

export class PyProperty extends PyDataDescriptor {
  getter: Value = null;
  setter: Value = null;
  deleter: Value = null;
  doc: Value = null;
  /** The doc was taken from the getter. */
  hasGetterDoc = false;
  name: Value | undefined = undefined;

  get(instance: Value | undefined): Resumable {
    if (instance === undefined) return this;
    return call1(this.getter ?? wait(this.refuse(instance, "getter")), instance);
  }

  set(instance: Value, value: Value | undefined): Resumable<void> {
    if (value === undefined) wait(call1(this.deleter ?? wait(this.refuse(instance, "deleter")), instance));
    else wait(call(this.setter ?? wait(this.refuse(instance, "setter")), [instance, value]));
  }

  private refuse(instance: Value, role: string): Resumable {
    const name = this.name ?? wait(findAttr(this.getter, "__name__"));
    const subject = name === undefined ? "property" : `property ${wait(repr(name))}`;
    throw attributeError(`${subject} of '${typeOf(instance).qualname}' object has no ${role}`);
  }
}
export const propertyType = defineType("property", PyProperty, { subclassable: true });

export class PyStaticMethod extends PyDescriptor {
  constructor(public callable: Value) {
    super();
  }

  get(): Value {
    return this.callable;
  }
}
export const staticMethodType = defineType("staticmethod", PyStaticMethod, { subclassable: true, hasDict: true });

export class PyClassMethod extends PyDescriptor {
  constructor(public callable: Value) {
    super();
  }

  get(_instance: Value | undefined, owner: PyType): Value {
    return new PyMethod(this.callable, owner);
  }
}
export const classMethodType = defineType("classmethod", PyClassMethod, { subclassable: true, hasDict: true });

export class PyMethod extends PyCallable {
  readonly bindsSelf = false;

  constructor(
    readonly callable: Value,
    readonly self: Value,
  ) {
    super();
  }

  get(): Value {
    return this;
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    return call(this.callable, prepend(this.self, args), names);
  }

  override invoke1(a: Value): Resumable {
    return this.callable instanceof PyCallable ? this.callable.invoke2(this.self, a) : this.invoke([a], undefined);
  }
}
export const methodType = defineType("method", PyMethod, { hasWeakref: true });
