/** The members of `type`. */
import { dictType, PyDict } from "../dict/dict.ts";
import { attributeError, typeError } from "../model/errors.ts";
import { declareMembers, objectType, PyType, typeName, typeOf, typeType, type Value } from "../model/object.ts";
import { fromJs, strValue, textValue } from "../model/text.ts";
import { emptyTuple, newTuple, PyList, PyTuple } from "../model/values.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { wrongArgument } from "../native/converters.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { textSignature } from "../native/signature.ts";
import {
  bindDescriptor,
  findAttr,
  getAttr,
  isDataDescriptor,
  missingAttribute,
  setDescriptor,
  typeFindAttr,
} from "../protocol/attribute.ts";
import { call, construct, callWithDict } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { inherits, lookup, typeChanged, typeDict } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { declareUnionOperators } from "../typing/union.ts";
import { declareClassAnnotations, writeClassAttribute } from "./annotations.ts";
import { checkedTypeName, createClass, initSubclass } from "./create.ts";
import { classNames } from "./dir.ts";
import { basicSize, featureOffset, itemSize, typeFlags } from "./flags.ts";
import { isRealInstance, isRealSubclass } from "./instance-check.ts";
import { winningMetaclass } from "./metaclass.ts";
import { isIncomplete, linearize } from "./mro.ts";
import { isHeapType, qualifiedName } from "./names.ts";
import { assignBases, subclassesOf } from "./subclasses.ts";
import { namespaceView } from "./class-descriptors.ts";

function copyNamespace(namespace: Value): Resumable<PyDict> {
  const { layout } = typeOf(namespace);
  if (namespace instanceof PyDict && inherits(typeOf(namespace), layout, "__iter__")) return namespace.copy();
  // An OrderedDict keeps its own order.
  if (namespace instanceof PyDict || layout.name === "frozendict") return wait(call(dictType, [namespace])) as PyDict;
  throw wrongArgument("type.__new__() argument 3", "dict or frozendict", namespace);
}

function newType(metatype: PyType, args: Value[], keywords: PyDict | null): Resumable {
  if (args.length !== 3) {
    if (metatype === typeType && args.length !== 1) throw typeError("type() takes 1 or 3 arguments");
    if (metatype === typeType && keywords !== null) throw typeError("type() takes no keyword arguments");
    throw typeError(`type.__new__() takes exactly 3 arguments (${args.length} given)`);
  }
  const [name, bases] = args;
  if (strValue(name) === undefined) throw wrongArgument("type.__new__() argument 1", "str", name);
  if (!(bases instanceof PyTuple)) throw wrongArgument("type.__new__() argument 2", "tuple", bases);
  const namespace = wait(copyNamespace(args[2]));
  for (const base of bases.items) {
    if (!(base instanceof PyType) && wait(findAttr(base, "__mro_entries__")) !== undefined)
      throw typeError("type() doesn't support MRO entry resolution; use types.new_class()");
  }
  const winner = winningMetaclass(metatype, bases.items);
  if (winner !== metatype && !inherits(winner, typeType, "__new__"))
    return callWithDict(wait(getAttr(winner, "__new__")), [winner, ...args], keywords);
  const type = wait(createClass(winner, name, bases.items, namespace));
  if (bases.shape.type.isHeap && bases.items.length > 0) tuples.set(type.bases, bases);
  return initSubclass(type, keywords);
}

function callType(self: PyType, args: Value[], keywords: PyDict | null): Resumable {
  if (keywords === null) return construct(self, args, undefined);
  const names = keywords.keys().map((key) => textValue(key)!);
  return construct(self, args.concat(keywords.values()), names);
}

function setTypeAttribute(type: PyType, name: string, value: Value | undefined): Resumable<void> {
  const meta = type.isHeap ? lookup(typeOf(type), name) : undefined;
  if (meta !== undefined && isDataDescriptor(meta)) wait(setDescriptor(meta, type, value));
  else if (!writeClassAttribute(type, name, value) && value === undefined) throw missingAttribute(type, name);
}

/** An attribute that every class has: it can be replaced, but not deleted. */
function declareEssential(
  t: TypeBuilder,
  name: string,
  get: (self: PyType) => Resumable<Value | undefined>,
  set: (self: PyType, value: Value) => Resumable<Value | void>,
): void {
  const checkMutable = (self: PyType): void => {
    if (self.isImmutable) throw typeError(`cannot set '${name}' attribute of immutable type '${self.fullName}'`);
  };
  t.property(
    name,
    get,
    (self, value) => {
      checkMutable(self);
      wait(set(self, value));
    },
    (self) => {
      checkMutable(self);
      throw typeError(`cannot delete '${name}' attribute of type '${self.fullName}'`);
    },
  );
}

function assignedText(type: PyType, attribute: string, value: Value): string {
  const text = textValue(value);
  if (text !== undefined) return text;
  throw typeError(`can only assign string to ${type.name}.${attribute}, not '${typeName(value)}'`);
}

function ownAttribute(type: PyType, name: string): Value {
  const value = type === typeType ? undefined : typeDict(type).get(name);
  if (value === undefined) throw attributeError(name);
  return value;
}

function docOf(type: PyType): Resumable {
  if (type.compiled?.type === type && type.compiled.doc) return type.compiled.doc;
  const doc = typeDict(type).get("__doc__") ?? null;
  if (type.isHeap) return bindDescriptor(doc, undefined, type);
  return typeof doc === "string" ? doc : type.doc;
}

/** A native type's comes from its constructor, and a class's from a docstring that starts with one. */
function signatureOf(type: PyType): Value {
  if (type === objectType) return "()";
  if (type.compiled?.type === type) return type.compiled.textSignature;
  const namespace = typeDict(type);
  if (type.isHeap) {
    const doc = textValue(namespace.get("__doc__")) ?? "";
    const end = doc.indexOf(")\n--\n\n");
    const isSigned = doc.startsWith(`${type.name}(`) && end > 0 && doc.indexOf("\n\n") > end;
    return isSigned ? fromJs(doc.slice(type.name.length, end + 1)) : null;
  }
  if (type.signature !== null) return type.signature;
  for (const name of ["__init__", "__new__"]) {
    const constructor = namespace.get(name);
    if (!(constructor instanceof PyBuiltin)) continue;
    const { signature } = constructor;
    if (signature.parameters.length === 1 && signature.varargs !== null) continue;
    return textSignature(signature, 1, null).replace(/^\(\$\w+(?:, \/)?(?:, )?/, "(");
  }
  return null;
}

/** The same tuple each time, as `cls.__mro__ is cls.__mro__` expects. */
const tuples = new WeakMap<readonly PyType[], PyTuple>();

function tupleOf(types: readonly PyType[]): PyTuple {
  let tuple = tuples.get(types);
  if (tuple === undefined) tuples.set(types, (tuple = newTuple(types)));
  return tuple;
}

function declareAttributes(t: TypeBuilder): void {
  t.member("__basicsize__", basicSize);
  t.member("__itemsize__", itemSize);
  t.member("__flags__", typeFlags);
  t.member("__weakrefoffset__", (self: PyType) => featureOffset(self, "hasWeakref"));
  t.member("__base__", (self: PyType) => self.base);
  t.member("__dictoffset__", (self: PyType) => featureOffset(self, "hasDict"));
  declareEssential(
    t,
    "__name__",
    (self) => fromJs(self.name),
    (self, name) => (self.name = wait(checkedTypeName(fromJs(assignedText(self, "__name__", name))))),
  );
  declareEssential(
    t,
    "__qualname__",
    (self) => fromJs(self.qualname),
    (self, name) => (self.qualname = assignedText(self, "__qualname__", name)),
  );
  declareEssential(t, "__bases__", (self) => tupleOf(self.bases), assignBases);
  t.property("__mro__", (self: PyType) => (isIncomplete(self) ? null : tupleOf(self.mro)));
  declareEssential(
    t,
    "__module__",
    (self) => (isHeapType(self) ? ownAttribute(self, "__module__") : self.module),
    (self, module) => {
      writeClassAttribute(self, "__firstlineno__", undefined);
      writeClassAttribute(self, "__module__", module);
    },
  );
  t.property(
    "__abstractmethods__",
    (self: PyType) => ownAttribute(self, "__abstractmethods__"),
    (self, names) => {
      const isAbstract = wait(isTrue(names));
      writeClassAttribute(self, "__abstractmethods__", names);
      setAbstract(self, isAbstract);
    },
    (self) => {
      if (!writeClassAttribute(self, "__abstractmethods__", undefined)) throw attributeError("__abstractmethods__");
      setAbstract(self, false);
    },
  );
  t.property("__dict__", namespaceView);
  declareEssential(t, "__doc__", docOf, (self, doc) => writeClassAttribute(self, "__doc__", doc));
  t.property("__text_signature__", signatureOf);
  declareClassAnnotations(t);
  declareEssential(
    t,
    "__type_params__",
    (self) =>
      self.isHeap && typeDict(self).has("__type_params__") ? typeDict(self).get("__type_params__") : emptyTuple,
    (self, parameters) => writeClassAttribute(self, "__type_params__", parameters),
  );
}

/** Code that makes instances without calling `object.__new__` relies on its lookup, so that is invalidated. */
function setAbstract(type: PyType, isAbstract: boolean): void {
  if (type.isAbstract === isAbstract) return;
  type.isAbstract = isAbstract;
  typeChanged(type, "__new__");
}

declareMembers(typeType, (t) => {
  t.doc("type(object) is the object's type, and type(name, bases, namespace) makes a class.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", newType);
  t.method("__repr__(self, /) -> str", (self: PyType) => `<class '${qualifiedName(self)}'>`);
  t.method("__call__(self, /, *args, **kwargs)", callType);
  t.getAttribute(typeFindAttr);
  t.method("__setattr__(self, name: name, value, /)", setTypeAttribute);
  t.method("__delattr__(self, name: name, /)", (self: PyType, name: string) => setTypeAttribute(self, name, undefined));
  t.method("__init__(self, /, *args, **kwargs)", (_self: PyType, args: Value[], keywords: PyDict | null) => {
    if (args.length === 1 && keywords !== null) throw typeError("type.__init__() takes no keyword arguments");
    if (args.length !== 1 && args.length !== 3) throw typeError("type.__init__() takes 1 or 3 arguments");
  });
  declareUnionOperators(t);
  t.method("mro(self, /)", (self: PyType) => new PyList(linearize(self)), "Compute the method resolution order.");
  t.method("__subclasses__(self, /)", (self: PyType) => new PyList(subclassesOf(self)), "Its direct subclasses.");
  t.classMethod("__prepare__(cls, /, *args, **kwds)", () => new PyDict(), "The namespace for a class body.");
  t.method("__instancecheck__(self, instance, /)", (self: PyType, value: Value) => isRealInstance(value, self));
  t.method("__subclasscheck__(self, subclass, /)", (self: PyType, derived: Value) => isRealSubclass(derived, self));
  t.method("__dir__(self, /)", classNames, "The names of its attributes.");
  t.size((self: PyType) => 936 + 8 * self.slotNames.length);
  declareAttributes(t);
});
