/** The sizes that `sys.getsizeof` and `tracemalloc` give. They are near CPython's, since programs compare them. */
import { type PyType, typeOf, type Value } from "../model/object.ts";
import { typeDict } from "../protocol/lookup.ts";
import { basicSize } from "../type/flags.ts";

/** What CPython puts before an object that its cycle collector can track. */
const CONTAINER_HEADER = 16;
const CONTAINERS = /^(list|tuple|dict|set|frozenset|frozendict|function|frame|generator|coroutine|deque|module)$/;

export function headerSize(type: PyType): number {
  return type.isHeap || CONTAINERS.test(type.name) ? CONTAINER_HEADER : 0;
}

/** What its native type declares, whatever a subclass says in `__sizeof__`. Undefined if there is no declaration. */
export function declaredSize(value: Value): number | undefined {
  for (let type: PyType | null = typeOf(value).layout; type !== null; type = type.base) {
    if (type.declarations !== null) typeDict(type);
    if (type.sizeOf !== null) return type.sizeOf(value as never);
  }
  return undefined;
}

/** `sys.getsizeof`, without running any Python code. */
export function nominalSize(value: Value): number {
  return (declaredSize(value) ?? basicSize(typeOf(value))) + headerSize(typeOf(value));
}
