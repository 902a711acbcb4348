/** The `_abc` module: the registry and the caches behind `ABCMeta`. */
import { isAbstractMethod } from "../objects/callables/property.ts";
import { assertionErrorType, newError, runtimeError, typeError } from "../objects/model/errors.ts";
import { defineType, isSubtype, PyObject, PyType, typeOf, type Value } from "../objects/model/object.ts";
import { perInterpreter } from "../objects/model/state.ts";
import { textValue } from "../objects/model/text.ts";
import { newTuple, NotImplemented, PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { findAttr, getAttr, setAttr } from "../objects/protocol/attribute.ts";
import { call1, callMethod, importFrom } from "../objects/protocol/call.ts";
import { isTrue } from "../objects/protocol/compare.ts";
import { forEachEntry, mapEach, some } from "../objects/protocol/each.ts";
import { getItem } from "../objects/protocol/items.ts";
import { toArray } from "../objects/protocol/iteration.ts";
import { lookup, typeChanged, typeDict } from "../objects/protocol/lookup.ts";
import { intValue } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { writeClassAttribute } from "../objects/type/annotations.ts";
import { MAPPING_FLAG, SEQUENCE_FLAG } from "../objects/type/flags.ts";
import { newFrozenSet, newSet } from "../objects/set/set.ts";
import { claimedClass, isSubclass } from "../objects/type/instance-check.ts";
import { subclassesOf } from "../objects/type/subclasses.ts";

/** Does not keep its classes alive. */
class ClassSet {
  private members: WeakSet<PyType> | null = null;
  private links: WeakRef<PyType>[] = [];

  has(cls: Value): boolean {
    return this.members !== null && this.members.has(cls as PyType);
  }

  add(cls: PyType): void {
    if (this.has(cls)) return;
    (this.members ??= new WeakSet()).add(cls);
    const count = this.links.push(new WeakRef(cls));
    if (count >= 256 && (count & (count - 1)) === 0)
      this.links = this.links.filter((link) => link.deref() !== undefined);
  }

  list(): PyType[] {
    return this.links.flatMap((link) => link.deref() ?? []);
  }

  clear(): void {
    this.members = null;
    this.links = [];
  }
}

/** Counts registrations, each of which may make an earlier "no" wrong. */
const registrations = perInterpreter(() => ({ count: 0 }));

class AbcData extends PyObject {
  readonly registry = new ClassSet();
  readonly accepted = new ClassSet();
  readonly refused = new ClassSet();
  readonly registrations = registrations();
  refusedVersion = this.registrations.count;

  hasRefused(cls: Value): boolean {
    return this.refusedVersion === this.registrations.count && this.refused.has(cls);
  }
}
defineType("_abc._abc_data", AbcData);

function dataOf(abc: Value): Resumable<AbcData> {
  const data = (abc instanceof PyType && lookup(abc, "_abc_impl")) || wait(getAttr(abc, "_abc_impl"));
  if (data instanceof AbcData) return data;
  throw typeError("_abc_impl is set to a wrong type");
}

function abstractNames(abc: Value): Resumable<Value[]> {
  const names: Value[] = [];
  if (abc instanceof PyType) {
    wait(forEachEntry(typeDict(abc), (name, value) => wait(isAbstractMethod(value)) && names.push(name)));
  } else {
    for (const item of wait(toArray(wait(callMethod(wait(getAttr(abc, "__dict__")), "items")))))
      if (wait(isAbstractMethod(wait(getItem(item, 1))))) names.push(wait(getItem(item, 0)));
  }
  for (const base of wait(toArray(wait(getAttr(abc, "__bases__"))))) {
    const inherited = wait(findAttr(base, "__abstractmethods__"));
    for (const name of inherited === undefined ? [] : wait(toArray(inherited))) {
      const text = textValue(name);
      if (text === undefined) throw typeError("attribute name must be string");
      if (wait(isAbstractMethod(wait(findAttr(abc, text)) ?? null))) names.push(name);
    }
  }
  return names;
}

/** `collections.abc` marks Sequence and Mapping for `match` with this attribute. */
function takeCollectionFlag(abc: PyType): void {
  const marker = typeDict(abc).get("__abc_tpflags__");
  if (marker === undefined) return;
  writeClassAttribute(abc, "__abc_tpflags__", undefined);
  const flags = Number(intValue(marker) ?? 0) & (SEQUENCE_FLAG | MAPPING_FLAG);
  if (flags === (SEQUENCE_FLAG | MAPPING_FLAG))
    throw typeError("__abc_tpflags__ cannot be both Py_TPFLAGS_SEQUENCE and Py_TPFLAGS_MAPPING");
  if (flags !== 0) abc.collection = flags === SEQUENCE_FLAG ? "sequence" : "mapping";
}

function initialize(abc: Value): Resumable<void> {
  wait(setAttr(abc, "__abstractmethods__", newFrozenSet(wait(abstractNames(abc)))));
  wait(setAttr(abc, "_abc_impl", new AbcData()));
  if (abc instanceof PyType) takeCollectionFlag(abc);
}

function markCollection(cls: PyType, kind: PyType["collection"]): void {
  if (!cls.isHeap || cls.collection === kind) return;
  cls.collection = kind;
  typeChanged(cls);
  for (const subclass of subclassesOf(cls)) markCollection(subclass, kind);
}

function register(abc: Value, cls: Value): Resumable {
  if (!(cls instanceof PyType)) throw typeError("Can only register classes");
  if (wait(isSubclass(cls, abc))) return cls;
  if (wait(isSubclass(abc, cls))) throw runtimeError("Refusing to create an inheritance cycle");
  wait(dataOf(abc)).registry.add(cls);
  registrations().count++;
  if (abc instanceof PyType && abc.collection !== null) markCollection(cls, abc.collection);
  return cls;
}

function checkInstance(abc: Value, instance: Value): Resumable {
  const data = wait(dataOf(abc));
  const type = typeOf(instance);
  const claimed = wait(claimedClass(instance)) ?? wait(getAttr(instance, "__class__"));
  if (data.accepted.has(claimed)) return true;
  if (claimed === type && data.hasRefused(type)) return false;
  const verdict = wait(callMethod(abc, "__subclasscheck__", [claimed]));
  return claimed === type || wait(isTrue(verdict)) ? verdict : callMethod(abc, "__subclasscheck__", [type]);
}

function derives(abc: Value, data: AbcData, cls: PyType): Resumable<boolean> {
  const verdict = wait(callMethod(abc, "__subclasshook__", [cls]));
  if (typeof verdict === "boolean") return verdict;
  if (verdict !== NotImplemented)
    throw newError(assertionErrorType, "__subclasshook__ must return either False, True, or NotImplemented");
  if (isSubtype(cls, abc as PyType) || data.registry.has(cls)) return true;
  if (wait(some(data.registry.list(), (registered) => isSubclass(cls, registered)))) return true;
  const subclasses = wait(callMethod(abc, "__subclasses__"));
  if (!(subclasses instanceof PyList)) throw typeError("__subclasses__() must return a list");
  return some(subclasses.items, (subclass) => isSubclass(cls, subclass));
}

function checkSubclass(abc: Value, cls: Value): Resumable<boolean> {
  if (!(cls instanceof PyType)) throw typeError("issubclass() arg 1 must be a class");
  const data = wait(dataOf(abc));
  if (data.accepted.has(cls)) return true;
  if (data.hasRefused(cls)) return false;
  if (data.refusedVersion !== data.registrations.count) {
    data.refused.clear();
    data.refusedVersion = data.registrations.count;
  }
  const verdict = wait(derives(abc, data, cls));
  (verdict ? data.accepted : data.refused).add(cls);
  return verdict;
}

function dump(abc: Value): Resumable {
  const { registry, accepted, refused, refusedVersion } = wait(dataOf(abc));
  const sets = wait(
    mapEach([registry, accepted, refused], (classes) => {
      const references = wait(mapEach(classes.list(), (cls) => call1(wait(importFrom("_weakref", "ref")), cls)));
      return newSet(references);
    }),
  );
  return newTuple([...sets, refusedVersion]);
}

export default function fill(m: ModuleBuilder): void {
  m.function("get_cache_token()", () => registrations().count, "A value that changes with each register().");
  m.function("_abc_init(self, /)", initialize);
  m.function("_abc_register(self, subclass, /)", register);
  m.function("_abc_instancecheck(self, instance, /)", checkInstance);
  m.function("_abc_subclasscheck(self, subclass, /)", checkSubclass);
  m.function("_get_dump(self, /)", dump);
  m.function("_reset_registry(self, /)", (abc: Value) => wait(dataOf(abc)).registry.clear());
  m.function("_reset_caches(self, /)", (abc: Value) => {
    wait(dataOf(abc)).accepted.clear();
    wait(dataOf(abc)).refused.clear();
  });
}
