/** `super`. */
import { PyDescriptor } from "../model/callable.ts";
import { typeError } from "../model/errors.ts";
import {
  declareMembers,
  defineType,
  isSubtype,
  PyType,
  typeName,
  typeOf,
  type Value,
  withType,
} from "../model/object.ts";
import { current } from "../model/state.ts";
import type { PyDict } from "../dict/dict.ts";
import { bindDescriptor, findAttr, genericFindAttr } from "../protocol/attribute.ts";
import { call } from "../protocol/call.ts";
import { typeDict } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export class PySuper extends PyDescriptor {
  /** The search starts after this class... */
  thisClass: PyType | null = null;
  self: Value = null;
  /** ...in the MRO of this one. Null while unbound. */
  selfClass: PyType | null = null;

  get(instance: Value | undefined): Resumable {
    if (instance === undefined || this.selfClass !== null) return this;
    return call(this.shape.type, [this.thisClass, instance]);
  }

  bind(start: Value, self: Value): Resumable<this> {
    const thisClass = checkedStart(start);
    this.selfClass = self === null ? null : wait(classToSearch(thisClass, self));
    this.thisClass = thisClass;
    this.self = self;
    return this;
  }
}
export const superType = defineType("super", PySuper, { subclassable: true });

function checkedStart(start: Value): PyType {
  if (start instanceof PyType) return start;
  throw typeError(`super() argument 1 must be a type, not ${typeName(start)}`);
}

function classToSearch(start: PyType, self: Value): Resumable<PyType> {
  if (self instanceof PyType && isSubtype(self, start)) return self;
  const type = typeOf(self);
  if (isSubtype(type, start)) return type;
  // A proxy passes for an instance of the class that it claims.
  const claimed = wait(findAttr(self, "__class__"));
  if (claimed instanceof PyType && isSubtype(claimed, start)) return claimed;
  const subject = self instanceof PyType ? `type ${self.fullName}` : `instance of ${type.fullName}`;
  throw typeError(`super(type, obj): obj (${subject}) is not an instance or subtype of type (${start.fullName}).`);
}

/** What the classes after `start` in the MRO of `type` have under this name, unbound. */
export function lookupAfter(start: PyType, type: PyType, name: string): Value | undefined {
  const mro = type.mro;
  for (let i = mro.indexOf(start) + 1; i > 0 && i < mro.length; i++) {
    const found = typeDict(mro[i]).get(name);
    if (found !== undefined) return found;
  }
  return undefined;
}

function findInherited(start: PyType, self: Value, type: PyType, name: string): Resumable<Value | undefined> {
  const found = name === "__class__" ? undefined : lookupAfter(start, type, name);
  return found === undefined ? undefined : bindDescriptor(found, self === type ? undefined : self, type);
}

/** `super(startType, self).name`, or undefined if it is missing. */
export function superFindAttr(startType: Value, self: Value, name: string): Resumable<Value | undefined> {
  const start = checkedStart(startType);
  const found = self === null ? undefined : wait(findInherited(start, self, wait(classToSearch(start, self)), name));
  return found === undefined ? genericFindAttr(wait(new PySuper().bind(start, self)), name) : found;
}

declareMembers(superType, (t) => {
  t.doc("A view of an object that finds attributes in the classes after a given one in its MRO.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PySuper(), cls));
  t.method("__init__(self, /, *args, **kwargs)", (self: PySuper, args: Value[], keywords: PyDict | null) => {
    if (keywords !== null) throw typeError("super() takes no keyword arguments");
    if (args.length > 2) throw typeError(`super() expected at most 2 arguments, got ${args.length}`);
    const [start, object = null] = args.length === 0 ? wait(current.interpreter.superArguments()) : args;
    wait(self.bind(start, object));
  });
  t.method("__repr__(self, /) -> str", ({ thisClass, selfClass }: PySuper) => {
    const object = selfClass === null ? "NULL" : `<${selfClass.fullName} object>`;
    return `<super: <class '${thisClass?.fullName ?? "NULL"}'>, ${object}>`;
  });
  t.getAttribute((self: PySuper, name) => {
    const found =
      self.selfClass === null ? undefined : wait(findInherited(self.thisClass!, self.self, self.selfClass, name));
    return found === undefined ? genericFindAttr(self, name) : found;
  });
  t.descriptor();
  t.member("__thisclass__", (self: PySuper) => self.thisClass);
  t.member("__self__", (self: PySuper) => self.self);
  t.member("__self_class__", (self: PySuper) => self.selfClass);
});
