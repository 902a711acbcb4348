/** The methods of arrays and dicts that take a callback, for a callback that is resumable. */
import type { PyDict } from "../dict/dict.ts";
import type { Value } from "../model/object.ts";
import { type Anything, type Resumable, wait } from "./suspension.ts";

export function mapEach<T, U>(items: readonly T[], apply: (item: T, index: number) => Resumable<U>): Resumable<U[]> {
  const results: unknown[] = items.slice();
  for (let i = 0; i < results.length; i++) results[i] = wait(apply(results[i] as T, i));
  return results as U[];
}

export function forEach<T>(
  items: readonly T[],
  visit: (item: T, index: number) => Resumable<Anything>,
): Resumable<void> {
  for (let i = 0; i < items.length; i++) wait(visit(items[i], i));
}

export function forEachEntry(
  dict: PyDict | null,
  visit: (key: Value, value: Value) => Resumable<Anything>,
): Resumable<void> {
  if (dict === null) return;
  for (let at = dict.first; at < dict.entries.length; at += 2) {
    const key = dict.entries[at];
    if (key !== undefined) wait(visit(key, dict.entries[at + 1] as Value));
  }
}

type Test<T> = (item: T, index: number) => Resumable<boolean>;

export function findIndex<T>(items: readonly T[], test: Test<T>): Resumable<number> {
  for (let i = 0; i < items.length; i++) if (wait(test(items[i], i))) return i;
  return -1;
}

export function some<T>(items: readonly T[], test: Test<T>): Resumable<boolean> {
  return wait(findIndex(items, test)) >= 0;
}

export function every<T>(items: readonly T[], test: Test<T>): Resumable<boolean> {
  for (let i = 0; i < items.length; i++) if (!wait(test(items[i], i))) return false;
  return true;
}

export function filter<T>(items: readonly T[], test: Test<T>): Resumable<T[]> {
  const kept: T[] = [];
  for (const [i, item] of items.entries()) if (wait(test(item, i))) kept.push(item);
  return kept;
}
