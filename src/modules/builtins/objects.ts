/** The built-in functions that look into objects and classes, the types of the object model, and the exceptions. */
import { exceptionGroupType } from "../../objects/exceptions/group.ts";
import { builtinExceptionTypes, osErrorType } from "../../objects/model/errors.ts";
import { type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { classMethodType, propertyType, staticMethodType } from "../../objects/native/descriptors.ts";
import { deleteAttr, findAttr, getAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { isCallable } from "../../objects/protocol/call.ts";
import { identity } from "../../objects/protocol/identity.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { sentinelType } from "../../objects/sentinel.ts";
import { isInstance, isSubclass } from "../../objects/type/instance-check.ts";
import { superType } from "../../objects/type/super.ts";

export { dirOf } from "../../objects/type/dir.ts";

function getAttrOr(object: Value, name: string, fallback: Value | undefined): Resumable {
  if (fallback === undefined) return getAttr(object, name);
  const found = wait(findAttr(object, name));
  return found === undefined ? fallback : found;
}

export function declareObjectFunctions(m: ModuleBuilder): void {
  m.function("getattr(object, name: name, default=?, /)", getAttrOr, "The named attribute, or the default.");
  m.function("setattr(obj, name: name, value, /)", setAttr, "Set the named attribute.");
  m.function("delattr(obj, name: name, /)", deleteAttr, "Delete the named attribute.");
  m.function(
    "hasattr(obj, name: name, /)",
    (object: Value, name: string) => wait(findAttr(object, name)) !== undefined,
    "Whether reading the named attribute succeeds.",
  );
  m.function("isinstance(obj, class_or_tuple, /)", isInstance, "Whether it is an instance of the class or classes.");
  m.function("issubclass(cls, class_or_tuple, /)", isSubclass, "Whether it derives from the class or classes.");
  m.function("callable(obj, /)", isCallable, "Whether it can be called.");
  m.function("id(obj, /)", identity, "A number that no other living object has.");
  m.types(superType, propertyType, staticMethodType, classMethodType, sentinelType);
  m.types(...builtinExceptionTypes, exceptionGroupType);
  m.values({ EnvironmentError: osErrorType, IOError: osErrorType });
  if (current.interpreter.host.platform === "win32") m.value("WindowsError", osErrorType);
}
