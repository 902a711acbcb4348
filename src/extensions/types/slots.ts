/** The special methods that each slot gives a class. Of two slots with one method, the earlier here wins. */
import type { PyDict } from "../../objects/dict/dict.ts";
import { stopIteration, systemError, typeError } from "../../objects/model/errors.ts";
import { indexErrorType } from "../../objects/model/errors.ts";
import { type PyType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyMethod } from "../../objects/native/descriptors.ts";
import type { NativeBody } from "../../objects/native/builtin.ts";
import { COMPARISON_METHODS } from "../../objects/protocol/compare.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { hasIndex } from "../../objects/protocol/number.ts";
import { length, toSize } from "../../objects/protocol/plain.ts";
import { releaseExport, viewOfExport } from "../buffers.ts";
import { Callback, Returns } from "../calls.ts";
import { allocateText, free } from "../memory.ts";
import type { Address } from "../native.ts";
import { symbol } from "./classes.ts";
import { slotOf, TypeFlag } from "./compiled-class.ts";
import { CallWrapper, SlotWrapper } from "./slot-wrapper.ts";
import { readSlot } from "./type-fields.ts";

/** How a slot is called. thunks.ts goes the other way. */
export type SlotKind = keyof typeof WRAPPERS;
type Methods = Record<string, NativeBody>;
/** `use` gives the slot's function, for a set of parameters that are objects. */
type Wrapper = (use: (objects: number, returns?: Returns) => Callback, name: string) => Methods;

function position(self: Value, key: Value): number {
  if (!hasIndex(key)) throw typeError(`sequence index must be integer, not '${typeName(key)}'`);
  const index = toSize(key, indexErrorType);
  return index < 0 && slotOf(typeOf(self), "sq_length") !== 0 ? index + length(self) : index;
}

function repetitions(count: Value): number {
  if (!hasIndex(count)) throw typeError(`can't multiply sequence by non-int of type '${typeName(count)}'`);
  return toSize(count);
}

function withText<T>(text: string, action: (address: Address) => T): T {
  const address = allocateText(text);
  try {
    return action(address);
  } finally {
    free(address);
  }
}

const WRAPPERS = {
  unary: (use, name, slot = use(1)) => ({ [`__${name}__(self, /)`]: (self: Value) => slot.call(self) }),
  binary: (use, name, slot = use(3)) => ({
    [`__${name}__(self, value, /)`]: (self: Value, other: Value) => slot.call(self, other),
  }),
  operator: (use, name, slot = use(3)) => ({
    [`__${name}__(self, value, /)`]: (self: Value, other: Value) => slot.call(self, other),
    [`__r${name}__(self, value, /)`]: (self: Value, other: Value) => slot.call(other, self),
  }),
  power: (use, name, slot = use(7)) => ({
    [`__${name}__(self, value, mod=None, /)`]: (self: Value, other: Value, mod: Value) => slot.call(self, other, mod),
    ...(name === "pow" && {
      "__rpow__(self, value, mod=None, /)": (self: Value, other: Value, mod: Value) => slot.call(other, self, mod),
    }),
  }),
  repeat: (use, name, slot = use(1)) => {
    const body = (self: Value, count: Value): Value | undefined => slot.call(self, repetitions(count));
    return { [`__${name}__(self, value, /)`]: body, ...(name === "mul" && { "__rmul__(self, value, /)": body }) };
  },
  truth: (use, _name, slot = use(1, Returns.Int)) => ({
    "__bool__(self, /)": (self: Value) => slot.callChecked(self) !== 0,
  }),
  contains: (use, _name, slot = use(3, Returns.Int)) => ({
    "__contains__(self, key, /)": (self: Value, key: Value) => slot.callChecked(self, key) !== 0,
  }),
  length: (use, _name, slot = use(1, Returns.Long)) => ({
    "__len__(self, /)": (self: Value) => slot.callChecked(self),
  }),
  hash: (use, _name, slot = use(1, Returns.Long)) => ({
    "__hash__(self, /)": (self: Value) => {
      const hash = slot.call(self);
      if (hash === -1) throw systemError("error return without exception set");
      return hash;
    },
  }),
  item: (use, _name, slot = use(1)) => ({
    "__getitem__(self, key, /)": (self: Value, key: Value) => slot.call(self, position(self, key)),
  }),
  assignItem: (use, _name, slot = use(5, Returns.Int)) => ({
    "__setitem__(self, key, value, /)": (self: Value, key: Value, value: Value) =>
      void slot.callChecked(self, position(self, key), value),
    "__delitem__(self, key, /)": (self: Value, key: Value) => void slot.callChecked(self, position(self, key)),
  }),
  assign: (use, name, slot = use(7, Returns.Int)) => ({
    [`__${name}__(self, key, value, /)`]: (self: Value, key: Value, value: Value) =>
      void slot.callChecked(self, key, value),
    [`__${deleterOf(name)}__(self, key, /)`]: (self: Value, key: Value) => void slot.callChecked(self, key),
  }),
  getNamed: (use, _name, slot = use(1)) => ({
    "__getattribute__(self, name: name, /)": (self: Value, name: string) =>
      withText(name, (text) => slot.call(self, text)),
  }),
  assignNamed: (use, _name, slot = use(5, Returns.Int)) => {
    const body = (self: Value, name: string, value?: Value): void =>
      void withText(name, (text) => slot.callChecked(self, text, value));
    return { "__setattr__(self, name: name, value, /)": body, "__delattr__(self, name: name, /)": body };
  },
  getAttribute: (use, _name, slot = use(3)) => ({
    "__getattribute__(self, name: name, /)": (self: Value, name: string) => slot.call(self, fromJs(name)),
  }),
  compare: (use, _name, slot = use(3)) =>
    Object.fromEntries(
      COMPARISON_METHODS.map((name, comparison) => [
        `${name}(self, value, /)`,
        (self: Value, other: Value) => slot.call(self, other, comparison),
      ]),
    ),
  next: (use, _name, slot = use(1, Returns.OptionalObject)) => ({
    "__next__(self, /)": (self: Value) => {
      const item = slot.call(self);
      if (item === undefined) throw stopIteration();
      return item;
    },
  }),
  get: (use, _name, slot = use(7)) => ({
    "__get__(self, instance, owner=None, /)": (self: Value, instance: Value, owner: Value) => {
      if (instance === null && owner === null) throw typeError("__get__(None, None) is invalid");
      return slot.call(self, instance ?? undefined, owner ?? undefined);
    },
  }),
  call: (use, name, slot = use(5)) => ({
    [`__${name}__(self, /, *args, **kwargs)`]: (self: Value, args: Value[], keywords: PyDict | null) =>
      slot.callWithTuple(self, args, keywords ?? undefined),
  }),
  init: (use, _name, slot = use(5, Returns.Int)) => ({
    "__init__(self, /, *args, **kwargs)": (self: Value, args: Value[], keywords: PyDict | null) => {
      if ((slot.callWithTuple(self, args, keywords ?? undefined) as number) < 0)
        throw systemError("error return without exception set");
    },
  }),
  finalize: (use, _name, slot = use(1, Returns.Nothing)) => ({ "__del__(self, /)": (self: Value) => slot.call(self) }),
  getBuffer: (use) => ({
    "__buffer__(self, flags: int32, /)": (self: Value, flags: number) => viewOfExport(self, use(0).address, flags),
  }),
  releaseBuffer: () => ({ "__release_buffer__(self, buffer, /)": releaseExport }),
} satisfies Record<string, (...args: [...Parameters<Wrapper>, Callback?]) => Methods>;

export const deleterOf = (setter: string): string => (setter === "set" ? "delete" : setter.replace("set", "del"));

const OPERATORS = {
  add: "add",
  subtract: "sub",
  multiply: "mul",
  matrix_multiply: "matmul",
  true_divide: "truediv",
  floor_divide: "floordiv",
  remainder: "mod",
  lshift: "lshift",
  rshift: "rshift",
  and: "and",
  or: "or",
  xor: "xor",
};

type Meaning = [kind: SlotKind, method: string];

export const SLOTS = new Map<string, Meaning>([
  ...Object.entries(OPERATORS).flatMap(([slot, name]): [string, Meaning][] => [
    [`nb_${slot}`, ["operator", name]],
    [`nb_inplace_${slot}`, ["binary", `i${name}`]],
  ]),
  ...Object.entries<Meaning>({
    nb_divmod: ["operator", "divmod"],
    nb_power: ["power", "pow"],
    nb_inplace_power: ["power", "ipow"],
    nb_negative: ["unary", "neg"],
    nb_positive: ["unary", "pos"],
    nb_absolute: ["unary", "abs"],
    nb_invert: ["unary", "invert"],
    nb_int: ["unary", "int"],
    nb_float: ["unary", "float"],
    nb_index: ["unary", "index"],
    nb_bool: ["truth", "bool"],
    mp_length: ["length", "len"],
    mp_subscript: ["binary", "getitem"],
    mp_ass_subscript: ["assign", "setitem"],
    sq_length: ["length", "len"],
    sq_concat: ["binary", "add"],
    sq_inplace_concat: ["binary", "iadd"],
    sq_repeat: ["repeat", "mul"],
    sq_inplace_repeat: ["repeat", "imul"],
    sq_item: ["item", "getitem"],
    sq_ass_item: ["assignItem", "setitem"],
    sq_contains: ["contains", "contains"],
    tp_repr: ["unary", "repr"],
    tp_str: ["unary", "str"],
    tp_hash: ["hash", "hash"],
    tp_call: ["call", "call"],
    tp_new: ["call", "new"],
    tp_init: ["init", "init"],
    tp_finalize: ["finalize", "del"],
    tp_getattro: ["getAttribute", "getattribute"],
    tp_setattro: ["assign", "setattr"],
    tp_getattr: ["getNamed", "getattribute"],
    tp_setattr: ["assignNamed", "setattr"],
    tp_richcompare: ["compare", "eq"],
    tp_iter: ["unary", "iter"],
    tp_iternext: ["next", "next"],
    tp_descr_get: ["get", "get"],
    tp_descr_set: ["assign", "set"],
    am_await: ["unary", "await"],
    am_aiter: ["unary", "aiter"],
    am_anext: ["unary", "anext"],
    bf_getbuffer: ["getBuffer", "buffer"],
    bf_releasebuffer: ["releaseBuffer", "release_buffer"],
  }),
]);

/** What `object` has in these slots. */
export const GENERIC_SLOTS: Record<string, string> = {
  tp_getattro: "PyObject_GenericGetAttr",
  tp_setattro: "PyObject_GenericSetAttr",
};

/** Its instances bind as functions do, so C need not be asked. */
function bindAsFunction(self: Value, instance: Value): Value {
  return instance === null ? self : new PyMethod(self, instance);
}

/** For the slots of the type at `struct`, before it has inherited any. */
export function addSlotWrappers(type: PyType, namespace: PyDict, struct: Address): void {
  const flags = readSlot(struct, "tp_flags");
  for (const [slot, [kind, name]] of SLOTS) {
    const address = readSlot(struct, slot);
    if (address === 0) continue;
    if (slot === "tp_hash" && address === symbol("PyObject_HashNotImplemented")) namespace.setDefault("__hash__", null);
    // Leaving these to `object` keeps attribute access on its fast paths.
    const isInherited = (): boolean => (lookup(type.base!, `__${name}__`) as SlotWrapper).owner?.base === null;
    if (slot in GENERIC_SLOTS && address === symbol(GENERIC_SLOTS[slot]) && isInherited()) continue;
    const describe = (): string =>
      slot === "tp_new" ? `<class '${type.fullName}'>` : `slot ${slot} of type ${type.fullName}`;
    const use = (objects: number, returns = Returns.Object): Callback =>
      new Callback(address, objects, returns, describe);
    // NumPy gives some static types another `tp_new` once they are ready.
    const renew = (cls: Value, args: Value[], keywords: PyDict | null): Value | undefined =>
      new Callback(readSlot(struct, slot), 5, Returns.Object, describe).callWithTuple(cls, args, keywords ?? undefined);
    const isRenewed = slot === "tp_new" && flags & TypeFlag.Immutable;
    const bindsAsFunction = slot === "tp_descr_get" && flags & TypeFlag.MethodDescriptor;
    const vectorcallOffset =
      slot === "tp_call" && flags & TypeFlag.HaveVectorcall ? readSlot(struct, "tp_vectorcall_offset") : 0;
    for (const [declaration, body] of Object.entries((WRAPPERS[kind] as Wrapper)(use, name))) {
      const wrapper =
        vectorcallOffset > 0
          ? new CallWrapper(declaration, body, type, address, vectorcallOffset)
          : new SlotWrapper(
              declaration,
              bindsAsFunction ? bindAsFunction : isRenewed ? renew : body,
              type,
              slot,
              address,
            );
      wrapper.isLastResort = /^sq_.*(concat|repeat)$/.test(slot);
      namespace.setDefault(wrapper.name, wrapper);
    }
  }
}

/** The special methods that lead to a slot. */
export function methodsOf(slot: string): string[] {
  const [kind, name] = SLOTS.get(slot)!;
  const unused = (): Callback => new Callback(0, 0, Returns.Nothing, String);
  const names = Object.keys((WRAPPERS[kind] as Wrapper)(unused, name)).map((text) => text.slice(0, text.indexOf("(")));
  return kind === "getAttribute" ? [...names, "__getattr__"] : names;
}
