import type { PyType } from "../objects/model/object.ts";
import { textValue } from "../objects/model/text.ts";
import { typeDict } from "../objects/protocol/lookup.ts";

/** With its module, unless that is `builtins` or `__main__`. */
export function qualifiedTypeName(type: PyType): string {
  const module = type.isHeap ? textValue(typeDict(type).get("__module__")) : type.module;
  return module === undefined || module === "builtins" || module === "__main__"
    ? type.qualname
    : `${module}.${type.qualname}`;
}
