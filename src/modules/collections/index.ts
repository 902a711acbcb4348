import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { setItem } from "../../objects/protocol/items.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { inherits } from "../../objects/protocol/lookup.ts";
import { add } from "../../objects/protocol/operators.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tupleGetterType } from "../../objects/tuple/tuple-getter.ts";
import { defaultDictType } from "./default-dict.ts";
import { dequeIteratorTypes } from "./deque-iterators.ts";
import "./deque-type.ts";
import { dequeType } from "./deque.ts";
import "./ordered-dict-type.ts";
import { orderedDictType } from "./ordered-dict.ts";

function countInDict(counts: PyDict, key: Value): Resumable<void> {
  const position = counts.find(key);
  if (position < 0) return counts.set(key, 1);
  const count = counts.entries[position + 1] as Value;
  // Any other addition may run code that changes the dict.
  if (typeof count === "number") counts.replaceAt(position, wait(add(count, 1)));
  else counts.set(key, wait(add(count, 1)));
}

function countElements(counts: Value, iterable: Value): Resumable<void> {
  const iterator = wait(iterate(iterable));
  const type = typeOf(counts);
  if (counts instanceof PyDict && inherits(type, dictType, "get") && inherits(type, dictType, "__setitem__")) {
    for (let key; (key = wait(iterator.next())) !== undefined;) wait(countInDict(counts, key));
    return;
  }
  const get = wait(getAttr(counts, "get"));
  for (let key; (key = wait(iterator.next())) !== undefined;)
    wait(setItem(counts, key, wait(add(wait(call(get, [key, 0])), 1))));
}

export default function fill(m: ModuleBuilder): void {
  m.doc("The native parts of collections.");
  m.types(dequeType, ...dequeIteratorTypes, defaultDictType, orderedDictType, tupleGetterType);
  m.function("_count_elements(mapping, iterable, /)", countElements, "Add one to the mapping's count of each item.");
}
