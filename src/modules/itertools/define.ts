/** What the types of `itertools` have in common. */
import type { PyDict } from "../../objects/dict/dict.ts";
import {
  declareMembers,
  defineType,
  type PyObject,
  type PyType,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import type { NativeBody } from "../../objects/native/builtin.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { checkArgumentCount, refuseKeywords } from "../../objects/native/subclass-arguments.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

type Create = (...args: never[]) => Resumable<PyObject>;

/**
 * Defines an iterator type from the signature of its call, such as `cycle(iterable, /)`.
 * `create` takes the arguments as a native's body does.
 */
export function defineTool(
  signature: string,
  representation: { prototype: PyObject },
  create: Create,
  doc: string,
  declareMore?: (t: TypeBuilder) => void,
): PyType {
  const name = signature.slice(0, signature.indexOf("("));
  const parameters = signature.slice(name.length + 1, -1);
  const type = defineType(`itertools.${name}`, representation, { subclassable: true });
  declareMembers(type, (t) => {
    t.doc(doc);
    if (parameters.endsWith("/") || /^\*\w+$/.test(parameters)) {
      t.classMethod("__new__(cls, /, *args, **kwargs)", positionalOnly(type, parameters, create));
    } else {
      t.classMethod(`__new__(cls, /, ${parameters})`, (cls: PyType, ...args: never[]) =>
        withType(wait(create(...args)), cls),
      );
    }
    t.iterator();
    declareMore?.(t);
  });
  return type;
}

/** Such a type leaves keywords to a subclass's `__init__`. */
function positionalOnly(type: PyType, parameters: string, create: Create): NativeBody {
  const names = parameters.split(", ").slice(0, -1);
  const required = names.filter((name) => !name.includes("=")).length;
  return (cls: PyType, args: Value[], keywords: PyDict | null) => {
    refuseKeywords(cls, type, "__init__", keywords);
    if (names.length > 0) checkArgumentCount(type.name, args, required, names.length);
    return withType(wait(create(...((names.length > 0 ? args : [args]) as never[]))), cls);
  };
}
