/** The `_weakref` module. */
import type { PyDict } from "../../objects/dict/dict.ts";
import { newWeakReference, PyWeakReference, weakReferencesTo } from "../../objects/lifetime/weak-references.ts";
import { typeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { PyList } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { isCallable } from "../../objects/protocol/call.ts";
import { callableProxyType, proxyType } from "./proxy.ts";
import { referenceType } from "./reference.ts";

export default function fill(m: ModuleBuilder): void {
  m.doc("Weak references.");
  m.value("ref", referenceType);
  m.types(referenceType, proxyType, callableProxyType);
  m.function("getweakrefcount(object, /)", (object: Value) => weakReferencesTo(object).length);
  m.function("getweakrefs(object, /)", (object: Value) => new PyList(weakReferencesTo(object)));
  m.function(
    "proxy(object, callback=None, /)",
    (object: Value, callback: Value) =>
      newWeakReference(isCallable(object) ? callableProxyType : proxyType, object, callback),
    "A stand-in for the object that does not keep it alive.",
  );
  m.function("_remove_dead_weakref(dct: dict, key, /)", (dict: PyDict, key: Value) => {
    const position = dict.find(key);
    if (position < 0) return;
    const reference = dict.entries[position + 1];
    if (!(reference instanceof PyWeakReference)) throw typeError("not a weakref");
    if (reference.object === undefined) dict.deleteAt(position);
  });
}
