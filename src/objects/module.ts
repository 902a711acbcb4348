/** The members of `module`. */
import { PyDict } from "./dict/dict.ts";
import { attributeError, attributeErrorType, importCycleErrorType, isError, typeError } from "./model/errors.ts";
import { PyLazyImport } from "./model/lazy-import.ts";
import { declareMembers, type PyType, type Value, withType } from "./model/object.ts";
import { current } from "./model/state.ts";
import { fromJs, strValue } from "./model/text.ts";
import { moduleType, PyList, PyModule } from "./model/values.ts";
import { wrongArgument } from "./native/converters.ts";
import { findAttr, genericFindAttr, getAttr } from "./protocol/attribute.ts";
import { call, call1, importFrom } from "./protocol/call.ts";
import { isTrue } from "./protocol/compare.ts";
import { type Resumable, wait } from "./protocol/suspension.ts";
import { checkAnnotate, evaluateAnnotations, refuseDeletingAnnotate } from "./type/annotations.ts";

/** An attribute whose own import is asking for it is not there yet. */
function resolveAttribute(module: PyModule, name: string, placeholder: PyLazyImport): Resumable<Value | undefined> {
  try {
    const value = wait(placeholder.resolve());
    module.dict.set(name, value);
    return value;
  } catch (error) {
    if (isError(error, importCycleErrorType)) return undefined;
    throw error;
  }
}

function findModuleAttribute(module: PyModule, name: string): Resumable<Value | undefined> {
  let found: Value | undefined;
  try {
    found = wait(genericFindAttr(module, name));
  } catch (error) {
    if (!isError(error, attributeErrorType)) throw error;
  }
  if (found instanceof PyLazyImport) found = wait(resolveAttribute(module, name, found));
  else if (found === undefined) found = wait(current.interpreter.importPromisedSubmodule(module, name));
  if (found !== undefined) return found;
  const fallback = module.dict.get("__getattr__");
  return fallback === undefined ? undefined : call1(fallback, fromJs(name));
}

/** A subclass may have replaced `__dict__`. */
function namespaceOf(module: PyModule): Resumable<PyDict> {
  const namespace = wait(getAttr(module, "__dict__"));
  if (namespace instanceof PyDict) return namespace;
  throw typeError("<module>.__dict__ is not a dictionary");
}

function annotationsOf(module: PyModule): Resumable {
  const namespace = wait(namespaceOf(module));
  const known = namespace.get("__annotations__");
  if (known !== undefined) return known;
  // While its body still runs, more annotations may come.
  const isInitializing = wait(isTrue(wait(findAttr(namespace.get("__spec__") ?? null, "_initializing")) ?? false));
  const annotations = wait(evaluateAnnotations(namespace.get("__annotate__")));
  if (!isInitializing) namespace.set("__annotations__", annotations);
  return annotations;
}

declareMembers(moduleType, (t) => {
  t.doc("A namespace that import makes from a file.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyModule(new PyDict()), cls));
  t.method("__init__(self, /, name, doc=None)", ({ dict }: PyModule, name: Value, doc: Value) => {
    if (strValue(name) === undefined) throw wrongArgument("module() argument 'name'", "str", name);
    dict.set("__name__", name);
    dict.set("__doc__", doc);
    for (const key of ["__package__", "__loader__", "__spec__"]) dict.set(key, null);
  });
  t.method("__repr__(self, /)", (self: PyModule) => call1(wait(importFrom("_frozen_importlib", "_module_repr")), self));
  t.getAttribute(findModuleAttribute);
  t.method("__dir__(self, /)", (self: PyModule) => {
    const namespace = wait(namespaceOf(self));
    const custom = namespace.get("__dir__");
    return custom === undefined ? new PyList(namespace.keys()) : call(custom);
  });
  t.member("__dict__", (self: PyModule) => self.dict);
  t.property(
    "__annotations__",
    annotationsOf,
    (self, annotations) => {
      wait(namespaceOf(self)).set("__annotations__", annotations);
      wait(namespaceOf(self)).delete("__annotate__");
    },
    (self) => {
      if (wait(namespaceOf(self)).delete("__annotations__") === undefined) throw attributeError("__annotations__");
      wait(namespaceOf(self)).delete("__annotate__");
    },
  );
  t.property(
    "__annotate__",
    (self: PyModule) => {
      const namespace = wait(namespaceOf(self));
      if (!namespace.has("__annotate__")) namespace.set("__annotate__", null);
      return namespace.get("__annotate__");
    },
    (self, annotate) => {
      checkAnnotate(annotate);
      wait(namespaceOf(self)).set("__annotate__", annotate);
      if (annotate !== null) wait(namespaceOf(self)).delete("__annotations__");
    },
    refuseDeletingAnnotate,
  );
});
