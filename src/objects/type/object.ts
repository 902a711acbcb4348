/** The members of `object`. */
import type { PyDict } from "../dict/dict.ts";
import { needsFinalizer, withFinalizer } from "../lifetime/finalizers.ts";
import { type PyException, typeError } from "../model/errors.ts";
import { Instance } from "../model/instance.ts";
import {
  declareMembers,
  isSubtype,
  objectType,
  type PyObject,
  PyType,
  typeName,
  typeOf,
  type Value,
} from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { moduleType, NotImplemented, PyList } from "../model/values.ts";
import type { PyBuiltin } from "../native/builtin.ts";
import { genericFindAttr, genericSetAttr, getAttr } from "../protocol/attribute.ts";
import { callMethod, trySpecial } from "../protocol/call.ts";
import { isSame, isTrue } from "../protocol/compare.ts";
import { reprObject, str, strObject } from "../protocol/display.ts";
import { mapEach } from "../protocol/each.ts";
import { identityHash } from "../protocol/hash.ts";
import { address } from "../protocol/identity.ts";
import { toArray } from "../protocol/iteration.ts";
import { descriptorsChanged, hasDescriptorMethods, typeChanged, inherits, lookup } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { objectNames } from "./dir.ts";
import { basicSize } from "./flags.ts";
import { checkSameLayout } from "./layout.ts";
import { qualifiedName } from "./names.ts";
import { defaultState, reduceByDefault, reduceEx } from "./reduce.ts";

function abstractClassError(cls: PyType): Resumable<PyException> {
  const methods = new PyList(wait(toArray(wait(getAttr(cls, "__abstractmethods__")))));
  wait(callMethod(methods, "sort"));
  const names = wait(mapEach(methods.items, (name) => `'${wait(str(name))}'`)).join(", ");
  const noun = methods.items.length > 1 ? "methods" : "method";
  return typeError(
    `Can't instantiate abstract class ${cls.name} without an implementation for abstract ${noun} ${names}`,
  );
}

function newObject(cls: PyType, args: Value[], keywords: PyDict | null): Resumable {
  if (args.length > 0 || keywords !== null) {
    if (!inherits(cls, objectType, "__new__"))
      throw typeError("object.__new__() takes exactly one argument (the type to instantiate)");
    if (inherits(cls, objectType, "__init__")) throw typeError(`${cls.fullName}() takes no arguments`);
  }
  if (cls.isAbstract) throw wait(abstractClassError(cls));
  if (cls.compiled !== null) return cls.compiled.allocate(cls);
  const instance = new Instance(cls.rootShape);
  return needsFinalizer(cls) ? withFinalizer(instance) : instance;
}

function initObject(self: Value, args: Value[], keywords: PyDict | null): void {
  if (args.length === 0 && keywords === null) return;
  const type = typeOf(self);
  const isOverridden = !inherits(type, objectType, "__init__");
  if (!isOverridden && !inherits(type, objectType, "__new__")) return;
  const name = isOverridden ? "object" : type.fullName;
  throw typeError(`${name}.__init__() takes exactly one argument (the instance to initialize)`);
}

function assignClass(self: Value, cls: Value): void {
  if (!(cls instanceof PyType)) throw typeError(`__class__ must be set to a class, not '${typeName(cls)}' object`);
  const old = typeOf(self);
  if ((old.isImmutable || cls.isImmutable) && !(isSubtype(old, moduleType) && isSubtype(cls, moduleType)))
    throw typeError("__class__ assignment only supported for mutable types or ModuleType subclasses");
  checkSameLayout(old, cls, "__class__");
  const object = self as PyObject;
  let shape = object.shape.usesDict ? cls.dictShape : cls.rootShape;
  for (const name of object.shape.layout().keys()) shape = shape.adding(name);
  object.shape = shape;
  if (object instanceof PyType) typeChanged(object);
  if (hasDescriptorMethods(old) || hasDescriptorMethods(cls)) descriptorsChanged();
}

/** A native type with a `__setattr__` of its own, such as `type`, must not be gone around. */
function setAttribute(self: Value, name: string, value: Value | undefined): Resumable<void> {
  const { layout } = typeOf(self);
  if (layout !== objectType && (lookup(layout, "__setattr__") as PyBuiltin).owner !== objectType) {
    const method = value === undefined ? "__delattr__" : "__setattr__";
    throw typeError(`can't apply this ${method} to ${typeName(self)} object`);
  }
  return genericSetAttr(self, name, value);
}

declareMembers(objectType, (t) => {
  t.doc("The base of all classes. Its own instances have no attributes and take none.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", newObject);
  t.method("__repr__(self, /) -> str", (self: Value) => `<${qualifiedName(typeOf(self))} object at ${address(self)}>`);
  t.method("__hash__(self, /)", identityHash);
  t.method("__str__(self, /)", reprObject);
  t.getAttribute(genericFindAttr);
  t.method("__setattr__(self, name: name, value, /)", setAttribute);
  t.method("__delattr__(self, name: name, /)", (self: Value, name: string) => setAttribute(self, name, undefined));
  for (const name of ["lt", "le", "gt", "ge"]) t.method(`__${name}__(self, value, /)`, () => NotImplemented);
  t.method("__eq__(self, value, /)", (self: Value, other: Value) => isSame(self, other) || NotImplemented);
  t.method("__ne__(self, value, /)", (self: Value, other: Value) => {
    const result = wait(trySpecial(self, "__eq__", other)) as Value;
    return result === NotImplemented ? result : !wait(isTrue(result));
  });
  t.method("__init__(self, /, *args, **kwargs)", initObject);
  t.method("__reduce_ex__(self, protocol: int32, /)", reduceEx, "Take the object apart for pickle.");
  t.method("__reduce__(self, /)", (self: Value) => reduceByDefault(self, 0), "Take the object apart for pickle.");
  t.method("__getstate__(self, /)", defaultState, "The state that pickle saves.");
  t.classMethod("__subclasshook__(type, object, /)", () => NotImplemented, "Lets an ABC decide issubclass().");
  t.classMethod(
    "__init_subclass__(type, /, *args, **kwargs)",
    (cls: PyType, args: Value[], keywords: PyDict | null) => {
      const name = `${cls.qualname}.__init_subclass__()`;
      if (keywords !== null) throw typeError(`${name} takes no keyword arguments`);
      if (args.length > 0) throw typeError(`${name} takes no arguments (${args.length} given)`);
    },
    "Called when the class is subclassed. This one does nothing.",
  );
  t.method("__format__(self, format_spec: str, /)", (self: Value, spec: Value) => {
    if (textValue(spec) !== "") throw typeError(`unsupported format string passed to ${typeName(self)}.__format__`);
    return strObject(self);
  });
  t.method("__sizeof__(self, /)", (self: Value) => basicSize(typeOf(self)), "An estimate of its size in bytes.");
  t.method("__dir__(self, /)", objectNames, "The names of its attributes.");
  t.property("__class__", typeOf, assignClass, () => {
    throw typeError("can't delete __class__ attribute");
  });
});
