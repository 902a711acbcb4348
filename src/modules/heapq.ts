/** `_heapq`. Programs see the layout of a heap, so items end up where the library's own `heapq` would put them. */
import { checkItemCount } from "../objects/list/arrays.ts";
import { precedes } from "../objects/list/sort.ts";
import { indexError, runtimeError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import type { PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

/** Whether `a` belongs above `b`. */
function outranks(heap: PyList, a: Value, b: Value, isMax: boolean): Resumable<boolean> {
  if (typeof a === "number" && typeof b === "number") return isMax ? b < a : a < b;
  const items = heap.items;
  const size = items.length;
  const result = isMax ? wait(precedes(b, a)) : wait(precedes(a, b));
  if (heap.items.length !== size) throw runtimeError("list changed size during iteration");
  return result;
}

/** Items are swapped, not shifted, so that a comparison that raises loses none. */
function swap(items: Value[], a: number, b: number): void {
  const item = items[a];
  items[a] = items[b];
  items[b] = item;
}

function rise(heap: PyList, position: number, top: number, isMax: boolean): Resumable<void> {
  while (position > top) {
    const parent = (position - 1) >> 1;
    if (!wait(outranks(heap, heap.items[position], heap.items[parent], isMax))) return;
    swap(heap.items, position, parent);
    position = parent;
  }
}

/** Takes an item all the way down and then lets it rise, which needs fewer comparisons than stopping on the way. */
function sink(heap: PyList, top: number, isMax: boolean): Resumable<void> {
  const size = heap.items.length;
  let position = top;
  for (let child; (child = 2 * position + 1) < size; position = child) {
    if (child + 1 < size && !wait(outranks(heap, heap.items[child], heap.items[child + 1], isMax))) child++;
    swap(heap.items, position, child);
  }
  return rise(heap, position, top, isMax);
}

function push(heap: PyList, item: Value, isMax: boolean): Resumable<void> {
  checkItemCount(heap.items.length + 1);
  return rise(heap, heap.items.push(item) - 1, 0, isMax);
}

function replace(heap: PyList, item: Value, isMax: boolean): Resumable {
  if (heap.items.length === 0) throw indexError("index out of range");
  const top = heap.items[0];
  heap.items[0] = item;
  wait(sink(heap, 0, isMax));
  return top;
}

function pop(heap: PyList, isMax: boolean): Resumable {
  const last = heap.items.pop();
  if (last === undefined) throw indexError("index out of range");
  return heap.items.length === 0 ? last : replace(heap, last, isMax);
}

function pushPop(heap: PyList, item: Value, isMax: boolean): Resumable {
  if (heap.items.length === 0) return item;
  return (isMax ? wait(precedes(item, heap.items[0])) : wait(precedes(heap.items[0], item)))
    ? replace(heap, item, isMax)
    : item;
}

function heapify(heap: PyList, isMax: boolean): Resumable<void> {
  for (let position = (heap.items.length >> 1) - 1; position >= 0; position--) wait(sink(heap, position, isMax));
}

export default function fill(m: ModuleBuilder): void {
  m.doc("Priority queues kept in lists, where no item is less than its parent.");
  m.value("__about__", "In a heap, a[k] <= a[2*k+1] and a[k] <= a[2*k+2], so a[0] is the smallest item.");
  for (const isMax of [false, true]) {
    const [suffix, top] = isMax ? ["_max", "largest"] : ["", "smallest"];
    m.function(
      `heappush${suffix}(heap: list, item, /)`,
      (heap: PyList, item: Value) => push(heap, item, isMax),
      "Add an item to the heap.",
    );
    m.function(`heappop${suffix}(heap: list, /)`, (heap: PyList) => pop(heap, isMax), `Take out the ${top} item.`);
    m.function(
      `heapreplace${suffix}(heap: list, item, /)`,
      (heap: PyList, item: Value) => replace(heap, item, isMax),
      `Take out the ${top} item, and then add one.`,
    );
    m.function(
      `heappushpop${suffix}(heap: list, item, /)`,
      (heap: PyList, item: Value) => pushPop(heap, item, isMax),
      `Add an item, and then take out the ${top}.`,
    );
    m.function(`heapify${suffix}(heap: list, /)`, (heap: PyList) => heapify(heap, isMax), "Make a list a heap.");
  }
}
