// The methods of `ast.AST`. They go by `_fields`, so they serve a program's own subclasses too.

import { PyDict } from "../../objects/dict/dict.ts";
import { deprecationWarningType, typeError } from "../../objects/model/errors.ts";
import { hasType, type PyObject, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { newTuple, PyList, PyTuple } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { converterNamed } from "../../objects/native/converters.ts";
import { findAttr, getAttr, instanceDict, setAttr } from "../../objects/protocol/attribute.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { callWithDict } from "../../objects/protocol/call.ts";
import { guardRepr, repr, str } from "../../objects/protocol/display.ts";
import { forEach, forEachEntry, mapEach } from "../../objects/protocol/each.ts";
import { contains } from "../../objects/protocol/items.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { PyGenericAlias } from "../../objects/typing/generic-alias.ts";
import { PyUnion } from "../../objects/typing/union.ts";
import type { NodeClasses } from "./classes.ts";

const REPR_DEPTH = 3;

function attributeName(name: Value): Resumable<string> {
  return wait(converterNamed("name")(name, "")) as string;
}

function dottedName(type: PyType): Resumable<string> {
  const module = wait(str(wait(getAttr(type, "__module__"))));
  return module === "builtins" || module === "__main__" ? type.qualname : `${module}.${type.qualname}`;
}

function initialize(classes: NodeClasses, self: Value, args: Value[], keywords: PyDict | null): Resumable<void> {
  const type = typeOf(self);
  if (classes.abstract.has(type)) {
    const message = `Instantiating abstract AST node class ${wait(dottedName(type))} is deprecated.`;
    wait(current.interpreter.warn(deprecationWarningType, `${message} This will become an error in Python 3.20`));
  }
  const fields = wait(toArray(wait(getAttr(type, "_fields"))));
  if (args.length > fields.length) {
    throw typeError(
      `${type.name} constructor takes at most ${fields.length} positional argument${fields.length === 1 ? "" : "s"}`,
    );
  }
  wait(forEach(args, (value, index) => setAttr(self, wait(attributeName(fields[index])), value)));
  wait(
    forEachEntry(keywords, (name, value) => {
      const index = fields.indexOf(name);
      if (index >= 0 && index < args.length)
        throw typeError(`${wait(dottedName(type))} got multiple values for argument ${wait(repr(name))}`);
      if (index < 0 && !wait(contains(wait(getAttr(type, "_attributes")), name))) {
        throw typeError(`${wait(dottedName(type))}.__init__ got an unexpected keyword argument ${wait(repr(name))}`);
      }
      wait(setAttr(self, wait(attributeName(name)), value));
    }),
  );
  const omitted = fields.slice(args.length).filter((name) => !keywords?.has(name));
  if (omitted.length > 0) wait(fillDefaults(classes, self, omitted));
}

function fillDefaults(classes: NodeClasses, self: Value, omitted: Value[]): Resumable<void> {
  const type = typeOf(self);
  const fieldTypes = wait(findAttr(type, "_field_types"));
  if (!(fieldTypes instanceof PyDict)) return;
  const missing: string[] = [];
  for (const name of omitted) {
    const fieldType = fieldTypes.get(name);
    if (fieldType === undefined)
      throw typeError(`Field ${wait(repr(name))} is missing from ${wait(dottedName(type))}._field_types`);
    if (fieldType instanceof PyGenericAlias) wait(setAttr(self, wait(attributeName(name)), new PyList([])));
    else if (fieldType === classes.byName.get("expr_context"))
      wait(setAttr(self, wait(attributeName(name)), classes.singletons.get("Load")!));
    // An optional field finds None in the class.
    else if (!(fieldType instanceof PyUnion)) missing.push(wait(repr(name)));
  }
  if (missing.length === 0) return;
  const names =
    missing.length <= 2 ? missing.join(" and ") : `${missing.slice(0, -1).join(", ")}, and ${missing.at(-1)}`;
  const count = `${missing.length} required positional argument${missing.length === 1 ? "" : "s"}`;
  throw typeError(`${wait(dottedName(type))}.__init__ missing ${count}: ${names}`);
}

/** The fields go in the state, where they may refer back to the node. Placeholders satisfy the constructor. */
function reduce(self: PyObject): Resumable {
  const state = instanceDict(self);
  const placeholders: Value[] = [];
  for (const name of wait(toArray(wait(findAttr(typeOf(self), "_fields")) ?? newTuple([])))) {
    if (!state.has(name)) break;
    placeholders.push(null);
  }
  return newTuple([typeOf(self), newTuple(placeholders), state]);
}

function replace(self: PyObject, args: Value[], changes: PyDict | null): Resumable {
  if (args.length > 0) throw typeError("__replace__() takes no positional arguments");
  const state = instanceDict(self);
  const keywords = new PyDict();
  for (const list of ["_fields", "_attributes"]) {
    for (const name of wait(toArray(wait(findAttr(typeOf(self), list)) ?? newTuple([])))) {
      const value = state.get(name);
      if (value !== undefined) keywords.set(name, value);
    }
  }
  if (changes !== null) keywords.merge(changes);
  return callWithDict(typeOf(self), [], keywords);
}

function describe(base: PyType, value: Value, depth: number): Resumable<string> {
  if (!hasType(value, base)) return repr(value);
  const type = typeOf(value);
  const name = type === base ? "ast.AST" : type.name;
  if (depth <= 0) return `${name}(...)`;
  return guardRepr(value as PyObject, `${name}(...)`, () => {
    const fields = wait(mapEach(wait(toArray(wait(getAttr(type, "_fields")))), attributeName));
    return `${name}(${wait(mapEach(fields, (field) => `${field}=${wait(describeField(base, wait(getAttr(value, field)), depth - 1))}`)).join(", ")})`;
  });
}

/** Of a long list, only the ends are shown. */
function describeField(base: PyType, value: Value, depth: number): Resumable<string> {
  if (!(value instanceof PyList || value instanceof PyTuple) || value.items.length === 0)
    return describe(base, value, depth);
  const { items } = value;
  const ends = wait(
    mapEach(items.length === 1 ? [items[0]] : [items[0], items[items.length - 1]], (item) =>
      describe(base, item, depth),
    ),
  );
  const text = ends.join(items.length > 2 ? ", ..., " : ", ");
  return value instanceof PyList ? `[${text}]` : `(${text})`;
}

export function declareNodeMethods(t: TypeBuilder, classes: NodeClasses): void {
  t.method("__init__(self, /, *args, **kwargs)", (self: Value, args: Value[], keywords: PyDict | null) =>
    initialize(classes, self, args, keywords),
  );
  t.method("__repr__(self, /) -> str", (self: Value) => describe(classes.base, self, REPR_DEPTH));
  t.method("__reduce__(self, /)", reduce);
  t.method("__replace__(self, /, *args, **fields)", replace, "Return a copy of the node with some fields changed.");
}
