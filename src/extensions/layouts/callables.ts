/** The layouts of functions, methods, descriptors and code. Cython and pybind11 look inside all of these. */
import { codeType, type PyCode } from "../../objects/code/code.ts";
import { PyCallable } from "../../objects/model/callable.ts";
import {
  declareMembers,
  defineType,
  type KeywordNames,
  nativeType,
  type PyType,
  type Value,
} from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import * as builtin from "../../objects/native/builtin.ts";
import * as descriptors from "../../objects/native/descriptors.ts";
import { declareCall } from "../../objects/callables/call-method.ts";
import { Comparison, isSame } from "../../objects/protocol/compare.ts";
import { address as shownAddress } from "../../objects/protocol/identity.ts";
import type { Resumable } from "../../objects/protocol/suspension.ts";
import { call, findAttr, getAttr, str } from "../../objects/protocol/plain.ts";
import type { PyFunction } from "../../vm/function.ts";
import { CFunction, MethodFlag } from "../functions.ts";
import type { Link } from "../links.ts";
import { constantText, findSymbol, WORD, writeInt, writeWord } from "../memory.ts";
import { type Address, native } from "../native.ts";
import { definitions } from "../types/members.ts";
import { BODY } from "./builtins.ts";
import { defineLayout } from "./layout.ts";

/** Room after a structure for the `PyMethodDef`, or its like, of something that C did not define. */
const SPARE = 8;

function writeFields(address: Address, link: Link, fields: (Value | undefined)[]): void {
  fields.forEach((field, i) => writeWord(address + BODY + i * WORD, link.keep(field)));
}

/** `PyInstanceMethod_New`: any callable, made to bind as a function does. */
export class InstanceMethod extends PyCallable {
  readonly bindsSelf = true;

  constructor(readonly callable: Value) {
    super();
  }

  get(instance: Value | undefined): Value {
    return instance === undefined ? this.callable : new descriptors.PyMethod(this.callable, instance);
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    return call(this.callable, args, names);
  }
}
export const instanceMethodType = defineType("instancemethod", InstanceMethod);

declareMembers(instanceMethodType, (t) => {
  declareCall(t);
  t.descriptor();
  t.member("__func__", (self: InstanceMethod) => self.callable);
  t.property("__doc__", (self: InstanceMethod) => getAttr(self.callable, "__doc__"));
  t.method("__getattr__(self, name: name, /)", (self: InstanceMethod, name: string) => getAttr(self.callable, name));
  t.method(
    "__repr__(self, /) -> str",
    (self: InstanceMethod) =>
      `<instancemethod ${str(findAttr(self.callable, "__name__") ?? "?")} at ${shownAddress(self)}>`,
  );
  t.comparisons((self: InstanceMethod, other, comparison) =>
    other instanceof InstanceMethod && (comparison === Comparison.Eq || comparison === Comparison.Ne)
      ? isSame(self.callable, other.callable) === (comparison === Comparison.Eq)
      : undefined,
  );
});

defineLayout<InstanceMethod>(instanceMethodType, {
  size: 32,
  write: ({ callable }, address, link) => writeFields(address, link, [callable]),
});
defineLayout<descriptors.PyMethod>(descriptors.methodType, {
  size: 48,
  write: ({ callable, self }, address, link) => writeFields(address, link, [callable, self]),
});

export const enum CFunctionField {
  Definition = 16,
  Self = 24,
  Module = 32,
  Vectorcall = 48,
  Class = 56,
  End = 64,
}

const entry = { intoPython: 0 };

/** One that is written in TypeScript poses as a C function whose `self` is itself. */
defineLayout<builtin.PyBuiltin | builtin.PyBoundBuiltin>(builtin.builtinFunctionType, {
  size: CFunctionField.Class,
  itemSize: WORD,
  count: () => SPARE,
  write(callee, address, link) {
    const unbound = callee instanceof builtin.PyBoundBuiltin ? callee.builtin : callee;
    writeWord(address + CFunctionField.Vectorcall, native.addon.callFunction);
    if (unbound instanceof CFunction) {
      writeWord(address + CFunctionField.Definition, unbound.definition);
      writeWord(
        address + CFunctionField.Self,
        link.keep(callee instanceof builtin.PyBoundBuiltin ? callee.self : unbound.self),
      );
      writeWord(address + CFunctionField.Module, link.keep(unbound.moduleName ?? undefined));
      writeWord(address + CFunctionField.Class, link.keep(unbound.definingClass ?? undefined));
      return;
    }
    const definition = address + CFunctionField.End;
    writeWord(address + CFunctionField.Definition, definition);
    writeWord(address + CFunctionField.Self, address);
    writeWord(definition, constantText(unbound.name));
    writeWord(definition + WORD, (entry.intoPython ||= findSymbol("_Py_CallInPython")));
    writeInt(definition + 2 * WORD, MethodFlag.FastCall | MethodFlag.Keywords);
  },
});

export const enum DescriptorField {
  Definition = 40,
  Vectorcall = 48,
  End = 56,
}

type Descriptor = builtin.PyBuiltin | descriptors.PyGetSet | descriptors.PySlotMember;

/** The definition of one that C did not define has a name and no function, which makes Cython call it the usual way. */
function writeDescriptor(descriptor: Descriptor, address: Address, link: Link): void {
  writeFields(address, link, [descriptor.owner as PyType, fromJs(descriptor.name)]);
  const given = descriptor instanceof CFunction ? descriptor.definition : definitions.get(descriptor);
  writeWord(address + DescriptorField.Definition, given ?? address + DescriptorField.End);
  writeWord(address + DescriptorField.End, constantText(descriptor.name));
  if (descriptor instanceof CFunction && descriptor.kind === "method")
    writeWord(address + DescriptorField.Vectorcall, native.addon.callMethodDescriptor);
}

for (const type of [
  builtin.methodDescriptorType,
  builtin.classMethodDescriptorType,
  builtin.wrapperDescriptorType,
  descriptors.getSetDescriptorType,
  descriptors.memberDescriptorType,
])
  defineLayout(type, { size: DescriptorField.End, itemSize: WORD, count: () => SPARE, write: writeDescriptor });

defineLayout<PyFunction>(nativeType("function"), {
  size: 152,
  write(fn, address, link) {
    const [globals, name, qualname] = ["__globals__", "__name__", "__qualname__"].map((field) => getAttr(fn, field));
    writeFields(address, link, [globals, undefined, name, qualname, fn.code, fn.defaults ?? undefined]);
  },
});

defineLayout<PyCode>(codeType, {
  size: 216,
  write(code, address, link) {
    [
      code.flags,
      code.argCount,
      code.posOnlyArgCount,
      code.kwOnlyArgCount,
      code.stackSize,
      code.firstLineNumber,
    ].forEach((field, i) => writeInt(address + 48 + 4 * i, field));
    [code.filename, code.name, code.qualname].forEach((text, i) =>
      writeWord(address + 112 + i * WORD, link.keep(fromJs(text))),
    );
  },
});

/** Cython writes a line number into a frame that it has made. */
defineLayout(nativeType("frame"), { size: 96 });
