/** `typing.Union`: what `int | str` evaluates to. */
import { PyDict } from "../dict/dict.ts";
import { PyException, typeError } from "../model/errors.ts";
import { declareMembers, defineType, noneType, PyObject, type PyType, typeOf, type Value } from "../model/object.ts";
import { newTuple, NotImplemented, type PyTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { genericFindAttr } from "../protocol/attribute.ts";
import { call, importFrom } from "../protocol/call.ts";
import { Comparison, sameOrEqual } from "../protocol/compare.ts";
import { repr } from "../protocol/display.ts";
import { every, mapEach, some } from "../protocol/each.ts";
import { hash32 } from "../protocol/hash.ts";
import { barrier, type Resumable, wait } from "../protocol/suspension.ts";
import { collectParameters, showType, subscriptItems, substitute } from "./parameters.ts";

export class PyUnion extends PyObject {
  private knownParameters: PyTuple | null = null;

  /** Each of `args` is a key of `hashable` or an item of `unhashable`. */
  constructor(
    readonly args: PyTuple,
    readonly hashable: PyDict,
    readonly unhashable: readonly Value[],
  ) {
    super();
  }

  get parameters(): PyTuple {
    return (this.knownParameters ??= barrier(() => collectParameters(this.args.items)));
  }
}
export const unionType = defineType("typing.Union", PyUnion, { hasWeakref: true });

/** The native types whose instances `|` takes without asking `typing`. */
const OPERAND_TYPES = ["type", "NoneType", "types.GenericAlias", "typing.Union", "typing.TypeAliasType", "sentinel"];

const isOperand = (value: Value): boolean => OPERAND_TYPES.includes(typeOf(value).layout.fullName);

/** Lets `typing` refuse what is not a type, and turn a string into a forward reference. */
export function checkedType(value: Value, message: string): Resumable {
  if (value === null) return noneType;
  return isOperand(value) ? value : call(wait(importFrom("typing", "_type_check")), [value, message]);
}

function isHashable(value: Value): boolean {
  try {
    hash32(value);
    return true;
  } catch (error) {
    if (error instanceof PyException) return false;
    throw error;
  }
}

/** Flattened and without repeats. A union of one type is that type. */
export function unionOf(members: readonly Value[]): Resumable {
  const args: Value[] = [];
  const hashable = new PyDict();
  const unhashable: Value[] = [];
  for (const member of members.flatMap((item) => (item instanceof PyUnion ? item.args.items : [item]))) {
    const type = wait(checkedType(member, "Union[arg, ...]: each arg must be a type."));
    if (isHashable(type)) {
      if (hashable.has(type)) continue;
      hashable.set(type, null);
    } else {
      if (wait(some(unhashable, (other) => sameOrEqual(other, type)))) continue;
      unhashable.push(type);
    }
    args.push(type);
  }
  if (args.length === 0) throw typeError("Cannot take a Union of no types.");
  return args.length === 1 ? args[0] : new PyUnion(newTuple(args), hashable, unhashable);
}

/** `|` in both directions. `accepts` says which other operands it takes. */
export function declareUnionOperators(t: TypeBuilder, accepts: (other: Value) => boolean = isOperand): void {
  t.method("__or__(self, value, /)", (self: Value, other: Value) =>
    accepts(other) ? unionOf([self, other]) : NotImplemented,
  );
  t.method("__ror__(self, value, /)", (self: Value, other: Value) =>
    accepts(other) ? unionOf([other, self]) : NotImplemented,
  );
}

function areEqual(a: PyUnion, b: PyUnion): Resumable<boolean> {
  const covers = (x: PyUnion, y: PyUnion): Resumable<boolean> =>
    every(x.unhashable, (type) => some(y.unhashable, (other) => sameOrEqual(other, type)));
  return (
    a.hashable.size === b.hashable.size &&
    a.unhashable.length === b.unhashable.length &&
    a.hashable.keys().every((type) => b.hashable.has(type)) &&
    wait(covers(a, b)) &&
    covers(b, a)
  );
}

function hashUnion({ hashable, unhashable }: PyUnion): number {
  unhashable.forEach(hash32);
  const count = unhashable.length;
  if (count > 0) throw typeError(`union contains ${count} unhashable element${count > 1 ? "s" : ""}`);
  return hashable.keys().reduce((sum: number, type) => (sum + Math.imul(hash32(type), 0x9e3779b1)) >>> 0, 0);
}

declareMembers(unionType, (t) => {
  t.doc("A choice of types, such as int | str.");
  t.method("__repr__(self, /) -> str", (self: PyUnion) => wait(mapEach(self.args.items, showType)).join(" | "));
  t.method("__hash__(self, /)", hashUnion);
  t.getAttribute((self: PyUnion, name) => (name === "__module__" ? unionType.module : genericFindAttr(self, name)));
  t.comparisons((self: PyUnion, other, comparison) => {
    if (!(other instanceof PyUnion) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    return wait(areEqual(self, other)) === (comparison === Comparison.Eq);
  });
  declareUnionOperators(t, () => true);
  t.method("__getitem__(self, key, /)", (self: PyUnion, subscript: Value) =>
    unionOf(wait(substitute(self, self.args, self.parameters, subscript))),
  );
  t.method("__mro_entries__(self, object, /)", (self: PyUnion) => {
    throw typeError(`Cannot subclass ${wait(repr(self))}`);
  });
  t.classMethod("__class_getitem__(type, object, /)", (_cls: PyType, subscript: Value) =>
    unionOf(subscriptItems(subscript)),
  );
  t.member("__args__", (self: PyUnion) => self.args);
  t.property("__name__", () => "Union");
  t.property("__qualname__", () => "Union");
  t.property("__origin__", () => unionType);
  t.property("__parameters__", (self: PyUnion) => self.parameters);
});
