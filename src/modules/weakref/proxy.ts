/** Weak proxies, which pass every operation on to their object. */
import type { PyDict } from "../../objects/dict/dict.ts";
import type { PyWeakReference } from "../../objects/lifetime/weak-references.ts";
import { newError, referenceErrorType, typeError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  intType,
  PyObject,
  typeName,
  typeOf,
  type Value,
} from "../../objects/model/object.ts";
import { floatType } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { deleteAttr, getAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod, importFrom, callWithDict, trySpecial } from "../../objects/protocol/call.ts";
import { compare, isTrue } from "../../objects/protocol/compare.ts";
import { strObject } from "../../objects/protocol/display.ts";
import { address } from "../../objects/protocol/identity.ts";
import { contains, deleteItem, getItem, length, setItem } from "../../objects/protocol/items.ts";
import { getIterator, isIterator } from "../../objects/protocol/iteration.ts";
import { toIndex } from "../../objects/protocol/number.ts";
import { binaryOp, inPlaceOp, Operator, OPERATORS, unaryOp } from "../../objects/protocol/operators.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { describeTarget } from "./reference.ts";

export const proxyType = defineType("weakref.ProxyType", class extends PyObject {});
export const callableProxyType = defineType("weakref.CallableProxyType", class extends PyObject {});

function unwrap(value: Value): Value {
  if (typeOf(value) !== proxyType && typeOf(value) !== callableProxyType) return value;
  const { object } = value as PyWeakReference;
  if (object === undefined) throw newError(referenceErrorType, "weakly-referenced object no longer exists");
  return object;
}

function declareOperators(t: TypeBuilder): void {
  OPERATORS.forEach(({ method, reflected, inPlace }, operator: Operator) => {
    const modulus = operator === Operator.Power ? ", mod=None" : "";
    const apply = (a: Value, b: Value, c: Value = null): Resumable =>
      c === null
        ? binaryOp(unwrap(a), unwrap(b), operator)
        : call(wait(importFrom("builtins", "pow")), [a, b, c].map(unwrap));
    t.method(`${method}(self, value${modulus}, /)`, apply);
    t.method(`${reflected}(self, value${modulus}, /)`, (a: Value, b: Value, c?: Value) => apply(b, a, c));
    if (operator !== Operator.Divmod)
      t.method(`${inPlace}(self, value, /)`, (a: Value, b: Value) => inPlaceOp(unwrap(a), unwrap(b), operator));
  });
  for (const name of ["__neg__", "__pos__", "__invert__", "__abs__"] as const)
    t.method(`${name}(self, /)`, (self: Value) => unaryOp(unwrap(self), name));
  t.comparisons((self: Value, other, comparison) => compare(unwrap(self), unwrap(other), comparison));
}

function declareProxy(t: TypeBuilder): void {
  const forward = (signature: string, body: (object: Value, a: never, b: never) => Resumable<Value | void>): void => {
    t.method(signature, (self: Value, a: never, b: never) => body(unwrap(self), a, b));
  };
  t.method(
    "__repr__(self, /) -> str",
    (self: PyWeakReference) => `<weakproxy at ${address(self)}; ${describeTarget(self)}>`,
  );
  t.getAttribute((self: Value, name) => getAttr(unwrap(self), name));
  forward("__setattr__(self, name: name, value, /)", setAttr);
  forward("__delattr__(self, name: name, /)", deleteAttr);
  forward("__str__(self, /)", strObject);
  forward("__bool__(self, /)", isTrue);
  forward("__int__(self, /)", (object) => call(intType, [object]));
  forward("__float__(self, /)", (object) => call(floatType, [object]));
  forward("__index__(self, /)", toIndex);
  forward("__len__(self, /)", length);
  forward("__getitem__(self, key, /)", getItem);
  forward("__setitem__(self, key, value, /)", setItem);
  forward("__delitem__(self, key, /)", deleteItem);
  forward("__contains__(self, key, /)", contains);
  forward("__iter__(self, /)", getIterator);
  forward("__next__(self, /)", (object) => {
    if (!isIterator(object)) throw typeError(`Weakref proxy referenced a non-iterator '${typeName(object)}' object`);
    return trySpecial(object, "__next__");
  });
  if (t.type === proxyType)
    for (const name of ["__bytes__", "__reversed__"]) forward(`${name}(self, /)`, (object) => callMethod(object, name));
  declareOperators(t);
}

declareMembers(proxyType, declareProxy);

declareMembers(callableProxyType, (t) => {
  declareProxy(t);
  t.method("__call__(self, /, *args, **kwargs)", (self: Value, args: Value[], keywords: PyDict | null) =>
    callWithDict(unwrap(self), args, keywords),
  );
});
