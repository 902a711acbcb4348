import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { setItem } from "../../objects/protocol/items.ts";
import { consume, iterate } from "../../objects/protocol/iteration.ts";
import { inherits } from "../../objects/protocol/lookup.ts";
import { add } from "../../objects/protocol/operators.ts";
import { tupleGetterType } from "../../objects/tuple/tuple-getter.ts";
import { defaultDictType } from "./default-dict.ts";
import { dequeIteratorTypes } from "./deque-iterators.ts";
import "./deque-type.ts";
import { dequeType } from "./deque.ts";
import "./ordered-dict-type.ts";
import { orderedDictType } from "./ordered-dict.ts";

function countInDict(counts: PyDict, key: Value): void {
  const position = counts.find(key);
  if (position < 0) return counts.set(key, 1);
  const count = counts.entries[position + 1] as Value;
  // Any other addition may run code that changes the dict.
  if (typeof count === "number") counts.replaceAt(position, add(count, 1));
  else counts.set(key, add(count, 1));
}

/** Resumable. */
function countElements(counts: Value, iterable: Value): Value {
  const iterator = iterate(iterable);
  const type = typeOf(counts);
  if (counts instanceof PyDict && inherits(type, dictType, "get") && inherits(type, dictType, "__setitem__")) {
    return consume(
      iterator,
      (key) => countInDict(counts, key),
      () => null,
    );
  }
  const get = getAttr(counts, "get");
  return consume(
    iterator,
    (key) => setItem(counts, key, add(call(get, [key, 0]), 1)),
    () => null,
  );
}

export default function fill(m: ModuleBuilder): void {
  m.doc("The native parts of collections.");
  m.types(dequeType, ...dequeIteratorTypes, defaultDictType, orderedDictType, tupleGetterType);
  m.function("_count_elements(mapping, iterable, /)", countElements, "Add one to the mapping's count of each item.");
}
