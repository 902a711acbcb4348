/** The instructions of `match` statements. Each gives the values to match further, or None. */
import { typeError, valueError } from "../../objects/model/errors.ts";
import { PyType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { newTuple, PyList, type PyTuple, tupleType } from "../../objects/model/values.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newSet } from "../../objects/set/set.ts";
import { isInstance } from "../../objects/type/instance-check.ts";

export function matchKeys(subject: Value, keys: PyTuple): Resumable {
  if (keys.items.length === 0) return keys;
  const get = wait(getAttr(subject, "get"));
  const missing = new PyList([]);
  const seen = newSet([]);
  const values: Value[] = [];
  for (const key of keys.items) {
    if (seen.has(key)) throw valueError(`mapping pattern checks duplicate key (${wait(repr(key))})`);
    seen.add(key);
    const value = wait(call(get, [key, missing]));
    if (value === missing) return null;
    values.push(value);
  }
  return newTuple(values);
}

export function matchClass(subject: Value, type: Value, positional: number, keywords: PyTuple): Resumable {
  if (!(type instanceof PyType)) throw typeError("called match pattern must be a class");
  if (!wait(isInstance(subject, type))) return null;
  const values: Value[] = [];
  let names = keywords.items;
  if (positional > 0) {
    const declared = wait(findAttr(type, "__match_args__"));
    if (declared !== undefined && typeOf(declared) !== tupleType)
      throw typeError(`${type.fullName}.__match_args__ must be a tuple (got ${typeName(declared)})`);
    const allowed = declared === undefined ? Number(type.matchesSelf) : (declared as PyTuple).items.length;
    if (positional > allowed)
      throw typeError(
        `${type.fullName}() accepts ${allowed} positional sub-pattern${allowed === 1 ? "" : "s"} (${positional} given)`,
      );
    if (declared === undefined) values.push(subject);
    else names = [...(declared as PyTuple).items.slice(0, positional), ...names];
  }
  for (const [index, name] of names.entries()) {
    const text = textValue(name);
    if (text === undefined) throw typeError(`__match_args__ elements must be strings (got ${typeName(name)})`);
    if (names.indexOf(name) < index)
      throw typeError(`${type.fullName}() got multiple sub-patterns for attribute ${wait(repr(name))}`);
    const value = wait(findAttr(subject, text));
    if (value === undefined) return null;
    values.push(value);
  }
  return newTuple(values);
}
