// Turns instances of the node classes into the tree that the compiler reads, checking the type of each field.

import { overflowError, runtimeError, typeError, valueError } from "../../objects/model/errors.ts";
import { hasType, typeOf, type Value } from "../../objects/model/object.ts";
import { PyWideStr, toJs } from "../../objects/model/text.ts";
import { PyBytes, PyList } from "../../objects/model/values.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { repr } from "../../objects/protocol/display.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { type Anything, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Mod } from "../../syntax/ast.ts";
import type { ParseMode } from "../../syntax/parse.ts";
import { CATEGORIES, type Category, type FieldSchema, NODE_SCHEMAS, type NodeSchema } from "../../syntax/schema.ts";
import { type NodeClasses, nodeClasses } from "./classes.ts";
import { valueToConstant } from "./constants.ts";

const ROOTS: Readonly<Record<ParseMode, string>> = {
  exec: "Module",
  eval: "Expression",
  single: "Interactive",
  func_type: "FunctionType",
};

export function treeFromObjects(root: Value, mode: ParseMode): Resumable<Mod> {
  const classes = nodeClasses();
  if (!hasType(root, classes.byName.get(ROOTS[mode])!))
    throw typeError(`expected ${ROOTS[mode]} node, got ${typeOf(root).name}`);
  return wait(convert(classes, "mod", root)) as Mod;
}

function convert(classes: NodeClasses, type: string, value: Value): Resumable<Anything> {
  switch (type) {
    case "constant":
      return valueToConstant(value);
    case "int":
      return convertInt(value);
    case "identifier":
    case "string":
      if (typeof value === "string" || value instanceof PyWideStr) return toJs(value);
      if (type === "identifier" && value === null) return null;
      if (type === "string" && value instanceof PyBytes) return new TextDecoder().decode(value.data);
      throw typeError(`AST ${type} must be of type str`);
    default:
      return convertNode(classes, CATEGORIES.get(type)!, value);
  }
}

function convertInt(value: Value): Resumable<number> {
  const integer = intValue(value);
  if (integer === undefined) throw valueError(`invalid integer value: ${wait(repr(value))}`);
  if (typeof integer === "bigint" || (integer | 0) !== integer)
    throw overflowError("Python int too large to convert to C int");
  return integer;
}

function schemaOf(classes: NodeClasses, category: Category, value: Value): NodeSchema | undefined {
  const exact = NODE_SCHEMAS.get(typeOf(value).name);
  if (exact !== undefined && classes.byName.get(exact.name) === typeOf(value) && category.nodes.includes(exact))
    return exact;
  return category.nodes.find((node) => hasType(value, classes.byName.get(node.name)!));
}

function convertNode(classes: NodeClasses, category: Category, value: Value): Resumable<Anything> {
  // Any object with the right attributes will do for a category that has one form.
  const isSingle = category.nodes[0].name === category.name;
  if (value === null && !isSingle && !category.isEnumeration) return null;
  const span = category.hasSpan && !isSingle ? wait(readSpan(category, value)) : null;
  const schema = isSingle ? category.nodes[0] : schemaOf(classes, category, value);
  if (schema === undefined) throw typeError(`expected some sort of ${category.name}, but got ${wait(repr(value))}`);
  if (category.isEnumeration) return schema.name;

  const node: Record<string, unknown> = { kind: schema.name };
  for (const field of schema.fields) node[field.key] = wait(readField(classes, schema, field, value));
  if (category.hasSpan) Object.assign(node, span ?? wait(readSpan(category, value)));
  for (const { name, key, type, isOptional } of schema.fields) {
    if (node[key] === null && !isOptional && type !== "constant")
      throw valueError(`field '${name}' is required for ${schema.name}`);
  }
  return node;
}

function required(object: Value, name: string, owner: string): Resumable {
  const value = wait(findAttr(object, name));
  if (value === undefined) throw typeError(`required field "${name}" missing from ${owner}`);
  return value;
}

function readSpan({ name: owner }: Category, object: Value): Resumable<Record<string, number>> {
  const lineno = wait(convertInt(wait(required(object, "lineno", owner))));
  const col_offset = wait(convertInt(wait(required(object, "col_offset", owner))));
  const end = (name: string, start: number): Resumable<number> =>
    convertInt(
      owner === "pattern" || owner === "type_param"
        ? wait(required(object, name, owner))
        : (wait(findAttr(object, name)) ?? start),
    );
  return {
    lineno,
    col_offset,
    end_lineno: wait(end("end_lineno", lineno)),
    end_col_offset: wait(end("end_col_offset", col_offset)),
  };
}

function readField(classes: NodeClasses, owner: NodeSchema, field: FieldSchema, object: Value): Resumable<Anything> {
  const { name, type } = field;
  if (!field.isList) {
    if (!field.isOptional) return convert(classes, type, wait(required(object, name, owner.name)));
    const value = wait(findAttr(object, name)) ?? null;
    return value !== null ? convert(classes, type, value) : type === "int" ? 0 : null;
  }
  const list = wait(findAttr(object, name));
  if (list === undefined) return [];
  if (!(list instanceof PyList))
    throw typeError(`${owner.name} field "${name}" must be a list, not a ${typeOf(list).name}`);
  const { length } = list.items;
  const items: unknown[] = [];
  for (let index = 0; index < length; index++) {
    items.push(wait(convert(classes, type, list.items[index])));
    if (list.items.length !== length) throw runtimeError(`${owner.name} field "${name}" changed size during iteration`);
  }
  return items;
}
