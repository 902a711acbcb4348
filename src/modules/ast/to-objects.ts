// Turns the parser's tree into instances of the node classes.

import { constantValue } from "../../objects/code/code.ts";
import { Instance } from "../../objects/model/instance.ts";
import type { Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyList } from "../../objects/model/values.ts";
import { setOwnAttribute } from "../../objects/protocol/attribute.ts";
import type { AnyNode } from "../../syntax/ast.ts";
import type { Constant } from "../../syntax/constant.ts";
import { NODE_SCHEMAS, SPAN_FIELDS } from "../../syntax/schema.ts";
import { type NodeClasses, nodeClasses } from "./classes.ts";

export function treeToObjects(tree: AnyNode): Value {
  return convertNode(nodeClasses(), tree);
}

function convertNode(classes: NodeClasses, node: AnyNode): Value {
  const object = new Instance(classes.byName.get(node.kind)!.rootShape);
  for (const { name, key, type, isList } of NODE_SCHEMAS.get(node.kind)!.fields) {
    const value = (node as unknown as Record<string, unknown>)[key];
    const converted = isList
      ? new PyList((value as unknown[]).map((item) => convert(classes, type, item)))
      : convert(classes, type, value);
    setOwnAttribute(object, name, converted);
  }
  if ("col_offset" in node) for (const name of SPAN_FIELDS) setOwnAttribute(object, name, node[name]);
  return object;
}

function convert(classes: NodeClasses, type: string, value: unknown): Value {
  if (type === "constant") return constantValue(value as Constant);
  if (value === null || typeof value === "number") return value;
  if (typeof value !== "string") return convertNode(classes, value as AnyNode);
  return type === "identifier" || type === "string" ? fromJs(value) : classes.singletons.get(value)!;
}
