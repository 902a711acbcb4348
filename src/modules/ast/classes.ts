// The node classes of `ast`. Programs change them, so each interpreter has its own, made as a class statement would.

import { PyDict } from "../../objects/dict/dict.ts";
import { Instance } from "../../objects/model/instance.ts";
import { intType, objectType, type PyType, strType, typeType, type Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { listType, newTuple } from "../../objects/model/values.ts";
import { TypeBuilder } from "../../objects/native/declare.ts";
import { setAttr } from "../../objects/protocol/attribute.ts";
import { getItem } from "../../objects/protocol/items.ts";
import { typeChanged, typeDict } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { createClass } from "../../objects/type/create.ts";
import { unionOf } from "../../objects/typing/union.ts";
import {
  CATEGORIES,
  type Category,
  type FieldSchema,
  NODE_SCHEMAS,
  type NodeSchema,
  SPAN_FIELDS,
} from "../../syntax/schema.ts";
import { declareNodeMethods } from "./node.ts";

export interface NodeClasses {
  readonly base: PyType;
  /** Categories and nodes, in the order in which the module lists them. */
  readonly byName: ReadonlyMap<string, PyType>;
  /** The one instance of each operator and context that parsed trees share. */
  readonly singletons: ReadonlyMap<string, Value>;
  readonly abstract: ReadonlySet<PyType>;
}

const PRIMITIVE_TYPES: Readonly<Record<string, PyType>> = {
  identifier: strType,
  string: strType,
  int: intType,
  constant: objectType,
};

function makeClass(name: string, base: PyType, fields: readonly FieldSchema[], doc: string | null): PyType {
  const names = newTuple(fields.map((field) => field.name));
  const namespace = PyDict.from([
    ["_fields", names],
    ["__match_args__", names],
    ["__module__", "ast"],
    ["__doc__", doc],
  ]);
  for (const field of fields) if (field.isOptional && !field.isList) namespace.set(field.name, null);
  return barrier(() => createClass(typeType, name, [base], namespace));
}

function categoryDoc({ name, nodes, isEnumeration }: Category): string {
  const separator = isEnumeration ? " | " : `\n${" ".repeat(name.length)} | `;
  return `${name} = ${nodes.map((node) => node.declaration).join(separator)}`;
}

function fieldTypes({ fields }: NodeSchema, byName: ReadonlyMap<string, PyType>): PyDict {
  const typeOfField = ({ type, isList, isOptional }: FieldSchema): Value => {
    const item = PRIMITIVE_TYPES[type] ?? byName.get(type);
    return isList ? barrier(() => getItem(listType, item)) : isOptional ? barrier(() => unionOf([item, null])) : item;
  };
  return PyDict.from(fields.map((field) => [field.name, typeOfField(field)]));
}

function createNodeClasses(): NodeClasses {
  const base = makeClass("AST", objectType, [], null);
  base.module = "ast";
  base.isQualified = true;
  const byName = new Map([["AST", base]]);
  const singletons = new Map<string, Value>();
  const abstract = new Set([base]);
  const classes = { base, byName, singletons, abstract };
  barrier(() => setAttr(base, "_attributes", newTuple([])));
  declareNodeMethods(new TypeBuilder(base, typeDict(base)), classes);
  typeChanged(base);

  for (const category of CATEGORIES.values()) {
    const [first] = category.nodes;
    const isSingle = first.name === category.name;
    const parent = isSingle
      ? makeClass(first.name, base, first.fields, first.declaration)
      : makeClass(category.name, base, [], categoryDoc(category));
    byName.set(category.name, parent);
    barrier(() => setAttr(parent, "_attributes", newTuple(category.hasSpan ? SPAN_FIELDS : [])));
    // A pattern or a type parameter must say where it ends.
    if (category.hasSpan && category.name !== "pattern" && category.name !== "type_param") {
      for (const name of SPAN_FIELDS.slice(2)) barrier(() => setAttr(parent, name, null));
    }
    if (isSingle) continue;
    abstract.add(parent);
    for (const node of category.nodes) {
      const type = makeClass(node.name, parent, node.fields, node.declaration);
      byName.set(node.name, type);
      if (category.isEnumeration) singletons.set(node.name, new Instance(type.rootShape));
    }
  }
  for (const node of NODE_SCHEMAS.values()) {
    const types = fieldTypes(node, byName);
    for (const name of ["_field_types", "__annotations__"]) barrier(() => setAttr(byName.get(node.name)!, name, types));
  }
  return classes;
}

export const nodeClasses: () => NodeClasses = perInterpreter(createNodeClasses);
