/** `__annotations__` and `__annotate__` of classes, computed when first read. */
import { PyDict } from "../dict/dict.ts";
import { attributeError, typeError } from "../model/errors.ts";
import { type PyType, typeName, type Value } from "../model/object.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { bindDescriptor, getAttr } from "../protocol/attribute.ts";
import { call, isCallable } from "../protocol/call.ts";
import { typeChanged, typeDict } from "../protocol/lookup.ts";
import { isHeapType } from "./names.ts";
import { fromJs } from "../model/text.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** Calls an `__annotate__` function for the values; no function means no annotations. */
export function evaluateAnnotations(annotate: Value | undefined): Resumable<PyDict> {
  if (annotate === undefined || !isCallable(annotate)) return new PyDict();
  const annotations = wait(call(annotate, [1]));
  if (annotations instanceof PyDict) return annotations;
  throw typeError(`__annotate__() must return a dict, not ${typeName(annotations)}`);
}

export function checkAnnotate(annotate: Value): void {
  if (annotate !== null && !isCallable(annotate)) throw typeError("__annotate__ must be callable or None");
}

export function refuseDeletingAnnotate(): never {
  throw typeError("cannot delete __annotate__ attribute");
}

/** Sets or deletes a name in a class's own dict, and returns whether it was there. */
export function writeClassAttribute(type: PyType, name: string, value: Value | undefined): boolean {
  if (type.isImmutable) throw typeError(`cannot set '${name}' attribute of immutable type '${type.fullName}'`);
  const namespace = typeDict(type);
  const key = namespace.has(name) ? name : fromJs(name);
  const existed = namespace.has(key);
  if (value === undefined) namespace.delete(key);
  else namespace.set(key, value);
  typeChanged(type, name);
  return existed;
}

/** The class body's own entry wins over the cache, which is kept under another name so that it is not inherited. */
function readCached(
  type: PyType,
  name: string,
  cacheName: string,
  compute: () => Resumable,
): Resumable<Value | undefined> {
  if (!isHeapType(type)) return undefined;
  const namespace = typeDict(type);
  const found = namespace.get(namespace.has(name) ? name : cacheName);
  if (found !== undefined) return bindDescriptor(found, undefined, type);
  const value = wait(compute());
  if (!type.isImmutable) writeClassAttribute(type, cacheName, value);
  return value;
}

function writeAnnotations(type: PyType, value: Value | undefined): void {
  const isExplicit = !type.isHeap || typeDict(type).has("__annotations__");
  const existed = writeClassAttribute(type, isExplicit ? "__annotations__" : "__annotations_cache__", value);
  if (value === undefined && !existed) throw attributeError("__annotations__");
  if (isExplicit) writeClassAttribute(type, "__annotations_cache__", undefined);
  writeClassAttribute(type, "__annotate_func__", undefined);
  writeClassAttribute(type, "__annotate__", undefined);
}

export function declareClassAnnotations(t: TypeBuilder): void {
  t.property(
    "__annotations__",
    (self: PyType) =>
      readCached(self, "__annotations__", "__annotations_cache__", () =>
        evaluateAnnotations(wait(getAttr(self, "__annotate__"))),
      ),
    writeAnnotations,
    (self) => writeAnnotations(self, undefined),
  );
  t.property(
    "__annotate__",
    (self: PyType) => readCached(self, "__annotate__", "__annotate_func__", () => null),
    (self, annotate) => {
      checkAnnotate(annotate);
      writeClassAttribute(self, self.isHeap ? "__annotate_func__" : "__annotate__", annotate);
      if (annotate !== null) writeClassAttribute(self, "__annotations_cache__", undefined);
    },
    refuseDeletingAnnotate,
  );
}
