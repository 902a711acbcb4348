/** `types.GenericAlias`: what `list[int]` evaluates to. */
import type { PyDict } from "../dict/dict.ts";
import { attributeErrorType, indexError, isError, typeError, typeErrorType } from "../model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { reduceToBuiltin } from "../iterators/pickling.ts";
import { textValue } from "../model/text.ts";
import { emptyTuple, listType, newTuple, PyIterator, PyList, PyTuple, tupleType } from "../model/values.ts";
import { genericFindAttr, getAttr, setAttr } from "../protocol/attribute.ts";
import { callWithDict } from "../protocol/call.ts";
import { Comparison, equals, sameOrEqual } from "../protocol/compare.ts";
import { mapEach } from "../protocol/each.ts";
import { hash32 } from "../protocol/hash.ts";
import { barrier, type Resumable, wait } from "../protocol/suspension.ts";
import { dirOf } from "../type/dir.ts";
import { collectParameters, showType, substitute } from "./parameters.ts";
import { declareUnionOperators } from "./union.ts";

/** All other attributes are the origin's. */
const OWN_ATTRIBUTES = [
  "__class__",
  "__origin__",
  "__args__",
  "__unpacked__",
  "__parameters__",
  "__typing_unpacked_tuple_args__",
  "__mro_entries__",
  "__reduce_ex__",
  "__reduce__",
];
/** Taken from the origin, these would make the alias pass for a class, or be copied as an instance. */
const HIDDEN_ATTRIBUTES = ["__bases__", "__copy__", "__deepcopy__"];

export class PyGenericAlias extends PyObject {
  readonly args: PyTuple;
  private knownParameters: PyTuple | null = null;

  constructor(
    readonly origin: Value,
    subscript: Value,
    readonly isUnpacked = false,
  ) {
    super();
    this.args = subscript instanceof PyTuple ? subscript : newTuple([subscript]);
  }

  get parameters(): PyTuple {
    return (this.knownParameters ??= barrier(() => collectParameters(this.args.items)));
  }
}
export const genericAliasType = defineType("types.GenericAlias", PyGenericAlias, {
  subclassable: true,
  hasWeakref: true,
});

/** Gives the unpacked form once, which is how `*tuple[int]` evaluates. */
class AliasIterator extends PyIterator {
  constructor(public alias: PyGenericAlias | null) {
    super();
  }

  next(): Value | undefined {
    const alias = this.alias;
    this.alias = null;
    return alias === null ? undefined : new PyGenericAlias(alias.origin, alias.args, true);
  }
}
const aliasIteratorType = defineType("generic_alias_iterator", AliasIterator);

function showArgument(arg: Value): Resumable<string> {
  if (typeOf(arg) !== listType) return showType(arg);
  const list = arg as PyList;
  const parts = wait(
    mapEach(list.items, (_, i) => {
      if (i >= list.items.length) throw indexError("list index out of range");
      return showType(list.items[i]);
    }),
  );
  return `[${parts.join(", ")}]`;
}

function instantiate(self: PyGenericAlias, args: Value[], keywords: PyDict | null): Resumable {
  const instance = wait(callWithDict(self.origin, args, keywords));
  try {
    wait(setAttr(instance, "__orig_class__", self));
  } catch (error) {
    if (!isError(error, attributeErrorType) && !isError(error, typeErrorType)) throw error;
  }
  return instance;
}

declareMembers(genericAliasType, (t) => {
  t.doc("A class with type arguments, such as list[int].");
  t.classMethod("__new__(cls, origin, args, /)", (cls: PyType, origin: Value, args: Value) =>
    withType(new PyGenericAlias(origin, args), cls),
  );
  t.method("__repr__(self, /) -> str", ({ origin, args, isUnpacked }: PyGenericAlias) => {
    return `${isUnpacked ? "*" : ""}${wait(showType(origin))}[${wait(mapEach(args.items, showArgument)).join(", ") || "()"}]`;
  });
  t.method("__hash__(self, /)", (self: PyGenericAlias) => (hash32(self.origin) ^ hash32(self.args)) >>> 0);
  t.method("__call__(self, /, *args, **kwargs)", instantiate);
  t.getAttribute((self: PyGenericAlias, name) =>
    OWN_ATTRIBUTES.includes(name) || HIDDEN_ATTRIBUTES.includes(name)
      ? genericFindAttr(self, name)
      : getAttr(self.origin, name),
  );
  t.comparisons((self: PyGenericAlias, other, comparison) => {
    if (!(other instanceof PyGenericAlias) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne))
      return undefined;
    const isEqual =
      self.isUnpacked === other.isUnpacked &&
      wait(sameOrEqual(self.origin, other.origin)) &&
      wait(equals(self.args, other.args));
    return isEqual === (comparison === Comparison.Eq);
  });
  t.method("__iter__(self, /)", (self: PyGenericAlias) => new AliasIterator(self));
  declareUnionOperators(t);
  t.method("__getitem__(self, key, /)", (self: PyGenericAlias, subscript: Value) => {
    const args = wait(substitute(self, self.args, self.parameters, subscript));
    return new PyGenericAlias(self.origin, newTuple(args), self.isUnpacked);
  });
  t.method("__mro_entries__(self, object, /)", (self: PyGenericAlias) => newTuple([self.origin]));
  t.method("__instancecheck__(self, object, /)", () => {
    throw typeError("isinstance() argument 2 cannot be a parameterized generic");
  });
  t.method("__subclasscheck__(self, object, /)", () => {
    throw typeError("issubclass() argument 2 cannot be a parameterized generic");
  });
  t.method("__reduce__(self, /)", (self: PyGenericAlias) => {
    if (self.isUnpacked)
      return reduceToBuiltin("next", () => [[new AliasIterator(new PyGenericAlias(self.origin, self.args))]]);
    return newTuple([typeOf(self), newTuple([self.origin, self.args])]);
  });
  t.method("__dir__(self, /)", (self: PyGenericAlias) => {
    const inherited = wait(dirOf(self.origin)).items.filter(
      (name) => !HIDDEN_ATTRIBUTES.includes(textValue(name) ?? ""),
    );
    return new PyList([...new Set([...inherited, ...OWN_ATTRIBUTES])]);
  });
  t.member("__origin__", (self: PyGenericAlias) => self.origin);
  t.member("__args__", (self: PyGenericAlias) => self.args);
  t.member("__unpacked__", (self: PyGenericAlias) => self.isUnpacked);
  t.property("__parameters__", (self: PyGenericAlias) => self.parameters);
  t.property("__typing_unpacked_tuple_args__", (self: PyGenericAlias) =>
    self.isUnpacked && self.origin === tupleType ? self.args : null,
  );
});

declareMembers(aliasIteratorType, (t) => {
  t.iterator();
  t.method("__reduce__(self, /)", (self: AliasIterator) => reduceToBuiltin("iter", () => [[self.alias ?? emptyTuple]]));
});
