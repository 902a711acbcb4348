/** The `class` statement. */
import { PyDict } from "../../objects/dict/dict.ts";
import { runtimeError, typeError } from "../../objects/model/errors.ts";
import { PyType, typeName, typeOf, typeType, type Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { newTuple, PyCell, PyTuple } from "../../objects/model/values.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { call1, callWithDict } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { setItem } from "../../objects/protocol/items.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { winningMetaclass } from "../../objects/type/metaclass.ts";
import { runInNamespace } from "../../vm/evaluate.ts";
import { PyFunction } from "../../vm/function.ts";

/** The same tuple if no base has `__mro_entries__`. */
function resolveBases(written: PyTuple): Resumable<PyTuple> {
  let isChanged = false;
  const bases: Value[] = [];
  for (const base of written.items) {
    const method = base instanceof PyType ? undefined : wait(findAttr(base, "__mro_entries__"));
    const entries = method === undefined ? new PyTuple([base]) : wait(call1(method, written));
    if (!(entries instanceof PyTuple)) throw typeError("__mro_entries__ must return a tuple");
    isChanged ||= method !== undefined;
    bases.push(...entries.items);
  }
  return isChanged ? newTuple(bases) : written;
}

function prepare(metaclass: Value, name: Value, bases: PyTuple, keywords: PyDict | null): Resumable {
  const method = metaclass === typeType ? undefined : wait(findAttr(metaclass, "__prepare__"));
  const namespace = method === undefined ? new PyDict() : wait(callWithDict(method, [name, bases], keywords));
  if (lookup(typeOf(namespace), "__getitem__") !== undefined) return namespace;
  throw typeError(
    `${metaclass instanceof PyType ? metaclass.fullName : "<metaclass>"}.__prepare__() must return a mapping, not ${typeName(namespace)}`,
  );
}

function checkClassCell(cell: Value, name: Value, type: Value): Resumable {
  if (!(cell instanceof PyCell) || !(type instanceof PyType) || cell.value === type) return type;
  if (cell.value !== undefined)
    throw typeError(`__class__ set to ${wait(repr(cell.value))} defining ${wait(repr(name))} as ${wait(repr(type))}`);
  throw runtimeError(
    `__class__ not set defining ${wait(repr(name))} as ${wait(repr(type))}. Was __classcell__ propagated to type.__new__?`,
  );
}

export function buildClass(args: Value[], keywords: PyDict | null): Resumable {
  const [body, name] = args;
  if (args.length < 2) throw typeError("__build_class__: not enough arguments");
  if (!(body instanceof PyFunction)) throw typeError("__build_class__: func must be a function");
  if (strValue(name) === undefined) throw typeError("__build_class__: name is not a string");
  const written = newTuple(args.slice(2));
  const bases = wait(resolveBases(written));
  let chosen = keywords?.delete("metaclass");
  if (chosen === undefined) chosen = bases.items.length > 0 ? typeOf(bases.items[0]) : typeType;
  const metaclass = chosen instanceof PyType ? winningMetaclass(chosen, bases.items) : chosen;
  const namespace = wait(prepare(metaclass, name, bases, keywords));
  const cell = wait(runInNamespace(body, namespace));
  if (bases !== written) wait(setItem(namespace, "__orig_bases__", written));
  const type = wait(callWithDict(metaclass, [name, bases, namespace], keywords));
  return checkClassCell(cell, name, type);
}
