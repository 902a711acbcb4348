/** How Python sees natives: built-in functions, their bound forms, and the descriptors of native types. */
import { typeError } from "../model/errors.ts";
import { declareMembers, PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { fromJs, textValue } from "../model/text.ts";
import {
  builtinFunctionType,
  classMethodDescriptorType,
  methodDescriptorType,
  methodWrapperType,
  PyBoundBuiltin,
  type PyBuiltin,
  wrapperDescriptorType,
} from "../native/builtin.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { getSetDescriptorType, memberDescriptorType, type PyGetSet, type PySlotMember } from "../native/descriptors.ts";
import { textSignature } from "../native/signature.ts";
import { specialMethodDoc } from "../native/special-docs.ts";
import { getAttr } from "../protocol/attribute.ts";
import { Comparison, isSame } from "../protocol/compare.ts";
import { address, objectId } from "../protocol/identity.ts";
import { dictDescriptor, weakrefDescriptor } from "../type/class-descriptors.ts";
import { declareCall, reduceToAttribute } from "./call-method.ts";
import { receiverHash } from "./method.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

type Native = PyBuiltin | PyBoundBuiltin;
type Member = PyBuiltin | PyGetSet | PySlotMember;

const builtinOf = (native: Native): PyBuiltin => (native instanceof PyBoundBuiltin ? native.builtin : native);

/** What it was found on: an object, a type, or for a module's function undefined. */
function holderOf(native: Native): Value | undefined {
  return native instanceof PyBoundBuiltin ? native.self : (native.owner ?? undefined);
}

function docOf(native: Native): Value {
  const { doc, owner, name } = builtinOf(native);
  return doc ?? (owner && specialMethodDoc(name));
}

function signatureText(native: Native): Value {
  const { kind, signature, module, signatureText: given } = builtinOf(native);
  if (given !== undefined) return given;
  if (kind === "new") return "($type, *args, **kwargs)";
  return textSignature(signature, kind === "function" ? 0 : 1, module === null ? null : "$module");
}

function qualify(type: PyType, name: string): Resumable {
  const prefix = textValue(wait(getAttr(type, "__qualname__")));
  if (prefix === undefined) throw typeError("<method>.__class__.__qualname__ is not a unicode object");
  return fromJs(`${prefix}.${name}`);
}

function declareFunction(t: TypeBuilder): void {
  declareCall(t);
  t.method("__hash__(self, /)", (self: Native) => {
    const receiver = self instanceof PyBoundBuiltin ? receiverHash(self.self) : 0;
    return (receiver ^ objectId(builtinOf(self))) >>> 0;
  });
  t.comparisons((self: Native, other, comparison) => {
    if (typeOf(other) !== typeOf(self) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne))
      return undefined;
    const isEqual =
      builtinOf(self) === builtinOf(other as Native) &&
      isSame(holderOf(self) ?? null, holderOf(other as Native) ?? null);
    return isEqual === (comparison === Comparison.Eq);
  });
  t.method("__reduce__(self, /)", (self: Native) => {
    const holder = holderOf(self);
    return holder === undefined ? builtinOf(self).name : reduceToAttribute(holder, builtinOf(self).name);
  });
  t.property("__doc__", docOf);
  t.property("__name__", (self: Native) => builtinOf(self).name);
  t.property("__text_signature__", signatureText);
}

declareMembers(builtinFunctionType, (t) => {
  declareFunction(t);
  t.method("__repr__(self, /) -> str", (self: Native) => {
    const holder = holderOf(self);
    const { name } = builtinOf(self);
    if (holder === undefined) return `<built-in function ${name}>`;
    return `<built-in method ${name} of ${typeName(holder)} object at ${address(holder)}>`;
  });
  t.member(
    "__module__",
    (self: Native) => (self instanceof PyBoundBuiltin ? null : self.moduleName),
    (self, name) => {
      // A native type's members are shared between interpreters.
      if (self instanceof PyBoundBuiltin || self.owner !== null)
        throw typeError(`cannot set '__module__' of the built-in method '${builtinOf(self).name}'`);
      self.moduleName = name;
    },
  );
  t.property("__qualname__", (self: Native) => {
    const holder = holderOf(self);
    const { name } = builtinOf(self);
    return holder === undefined ? name : qualify(holder instanceof PyType ? holder : typeOf(holder), name);
  });
  t.property("__self__", (self: Native) => {
    if (self instanceof PyBoundBuiltin) return self.self;
    return self.kind === "new" ? self.owner : self.module;
  });
});

declareMembers(methodWrapperType, (t) => {
  declareFunction(t);
  t.method(
    "__repr__(self, /) -> str",
    ({ builtin, self }: PyBoundBuiltin) =>
      `<method-wrapper '${builtin.name}' of ${typeName(self)} object at ${address(self)}>`,
  );
  t.member("__self__", (self: PyBoundBuiltin) => self.self);
  t.property("__objclass__", (self: PyBoundBuiltin) => self.builtin.owner);
  t.property("__qualname__", ({ builtin }: PyBoundBuiltin) => qualify(builtin.owner!, builtin.name));
});

function declareMember(t: TypeBuilder, noun: string): void {
  t.method("__repr__(self, /) -> str", (self: Member) => {
    const isShared = self === dictDescriptor || self === weakrefDescriptor;
    return `<${noun} '${self.name}'${isShared ? "" : ` of '${self.owner!.fullName}' objects`}>`;
  });
  t.member("__objclass__", (self: Member) => self.owner);
  t.member("__name__", (self: Member) => fromJs(self.name));
  t.property("__qualname__", (self: Member) => qualify(self.owner!, self.name));
  if (t.type !== classMethodDescriptorType && t.type !== getSetDescriptorType)
    t.method("__reduce__(self, /)", (self: Member) => reduceToAttribute(self.owner, self.name));
}

for (const type of [methodDescriptorType, classMethodDescriptorType, wrapperDescriptorType]) {
  declareMembers(type, (t) => {
    declareMember(t, type === wrapperDescriptorType ? "slot wrapper" : "method");
    declareCall(t);
    t.descriptor();
    t.property("__doc__", docOf);
    t.property("__text_signature__", signatureText);
  });
}

for (const type of [getSetDescriptorType, memberDescriptorType]) {
  declareMembers(type, (t) => {
    declareMember(t, type === memberDescriptorType ? "member" : "attribute");
    t.dataDescriptor();
    t.property("__doc__", (self: PyGetSet | PySlotMember) => ("doc" in self ? self.doc : null));
  });
}
