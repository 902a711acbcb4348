/** Looking up the methods of `with` statements and of `super()`. Each leaves its receiver, if any, in `methodCall`. */
import { SpecialMethod } from "../../bytecode/operands.ts";
import { PyCallable } from "../../objects/model/callable.ts";
import { typeError } from "../../objects/model/errors.ts";
import { PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { bindDescriptor, getAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { lookup, typeDict } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { superType } from "../../objects/type/super.ts";
import { qualifiedTypeName } from "../type-names.ts";
import { methodCall } from "../attribute-cache.ts";
import type { Routine } from "../routine.ts";

export const SPECIAL_METHODS = ["__enter__", "__exit__", "__aenter__", "__aexit__"];

function unbound(method: Value, self: Value): Resumable {
  const isUnbound = method instanceof PyCallable && method.bindsSelf;
  const callee = isUnbound ? method : wait(bindDescriptor(method, self, typeOf(self)));
  methodCall.self = isUnbound ? self : undefined;
  return callee;
}

export function loadSpecial(manager: Value, which: SpecialMethod): Resumable {
  const type = typeOf(manager);
  const method = lookup(type, SPECIAL_METHODS[which]);
  if (method !== undefined) return unbound(method, manager);
  const isAsync = which >= SpecialMethod.AsyncEnter;
  const protocols = ["context manager protocol", "asynchronous context manager protocol"];
  const hasOther = SPECIAL_METHODS.slice(isAsync ? 0 : 2, isAsync ? 2 : 4).every(
    (name) => lookup(type, name) !== undefined,
  );
  const hint = hasOther
    ? ` but it supports the ${protocols[Number(!isAsync)]}. Did you mean to use '${isAsync ? "" : "async "}with'?`
    : "";
  throw typeError(
    `'${qualifiedTypeName(type)}' object does not support the ${protocols[Number(isAsync)]} (missed ${SPECIAL_METHODS[which]} method)${hint}`,
  );
}

/** What `super(start, instance of type).name` finds, unbound; undefined if that takes a real super object. */
export function superLookup(start: Value, type: PyType, name: string): Value | undefined {
  const mro = type.mro;
  const index = mro.indexOf(start as PyType);
  if (index < 0 || name === "__class__") return undefined;
  for (let i = index + 1; i < mro.length; i++) {
    const found = typeDict(mro[i]).get(name);
    if (found !== undefined) return found;
  }
  return undefined;
}

export function loadSuperAttribute(
  routine: Routine,
  arg: number,
  builtin: Value,
  start: Value,
  self: Value,
): Resumable {
  const name = routine.code.names[arg >> 2];
  const isType = self instanceof PyType;
  const found = builtin === superType && !isType ? superLookup(start, typeOf(self), name) : undefined;
  if (found !== undefined && arg & 1) return unbound(found, self);
  const args = arg & 2 || builtin === superType ? [start, self] : [];
  const value =
    found === undefined
      ? wait(getAttr(wait(call(builtin, args)), name))
      : wait(bindDescriptor(found, self, typeOf(self)));
  methodCall.self = undefined;
  return value;
}

export const MOST_SUPER_TYPES = 8;
