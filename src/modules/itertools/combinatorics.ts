/** `product`, `combinations` and `permutations`. Each steps an array of positions in lexicographic order. */
import { checkItemCount, repeatItems } from "../../objects/list/arrays.ts";
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { newTuple, PyIterator } from "../../objects/model/values.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tick } from "../../objects/protocol/ticks.ts";
import { defineTool } from "./define.ts";

abstract class Arrangements extends PyIterator {
  private hasStarted = false;

  /** `items` is the current arrangement, or null when there are no more. */
  constructor(
    protected readonly positions: number[],
    private items: Value[] | null,
  ) {
    super();
  }

  /** Changes `items` and `positions` to the next arrangement, if there is one. */
  protected abstract step(items: Value[]): boolean;

  next(): Resumable<Value | undefined> {
    wait(tick());
    const items = this.items;
    if (items === null || (this.hasStarted && !this.step(items))) return void (this.items = null);
    this.hasStarted = true;
    // A literal is made much faster than a slice.
    if (items.length === 2) return newTuple([items[0], items[1]]);
    return newTuple(items.length === 3 ? [items[0], items[1], items[2]] : items.slice());
  }
}

function firstPositions(count: number): number[] {
  const positions: number[] = [];
  for (let i = 0; i < count; i++) positions.push(i);
  return positions;
}

function checkedSize(size: number): number {
  if (size < 0) throw valueError("r cannot be negative");
  checkItemCount(size);
  return size;
}

class Product extends Arrangements {
  constructor(private readonly pools: Value[][]) {
    super(
      repeatItems([0], pools.length),
      pools.some((pool) => pool.length === 0) ? null : pools.map((pool) => pool[0]),
    );
  }

  protected step(items: Value[]): boolean {
    const { pools, positions } = this;
    for (let i = items.length - 1; i >= 0; i--) {
      if (++positions[i] === pools[i].length) positions[i] = 0;
      items[i] = pools[i][positions[i]];
      if (positions[i] > 0) return true;
    }
    return false;
  }
}

function product(iterables: Value[], repeat: number): Resumable<Product> {
  if (repeat < 0) throw valueError("repeat argument cannot be negative");
  if (iterables.length * repeat >= 2 ** 60) throw overflowError("repeat argument too large");
  return new Product(repeat === 0 ? [] : repeatItems(wait(mapEach(iterables, toArray)), repeat));
}

class Combinations extends Arrangements {
  constructor(
    private readonly pool: Value[],
    size: number,
  ) {
    super(firstPositions(Math.min(size, pool.length)), size > pool.length ? null : pool.slice(0, size));
  }

  protected step(items: Value[]): boolean {
    const { pool, positions } = this;
    let i = items.length - 1;
    while (i >= 0 && positions[i] === i + pool.length - items.length) i--;
    if (i < 0) return false;
    for (let position = positions[i] + 1; i < items.length; i++) items[i] = pool[(positions[i] = position++)];
    return true;
  }
}

class CombinationsWithReplacement extends Arrangements {
  constructor(
    private readonly pool: Value[],
    size: number,
  ) {
    super(repeatItems([0], size), pool.length === 0 && size > 0 ? null : repeatItems(pool.slice(0, 1), size));
  }

  protected step(items: Value[]): boolean {
    const { pool, positions } = this;
    let i = items.length - 1;
    while (i >= 0 && positions[i] === pool.length - 1) i--;
    if (i < 0) return false;
    for (const position = positions[i] + 1; i < items.length; i++) items[i] = pool[(positions[i] = position)];
    return true;
  }
}

/** `positions` orders the whole pool, and those past the chosen ones are kept rising. */
class Permutations extends Arrangements {
  constructor(
    private readonly pool: Value[],
    size: number,
  ) {
    super(firstPositions(pool.length), size > pool.length ? null : pool.slice(0, size));
  }

  protected step(items: Value[]): boolean {
    const { pool, positions } = this;
    const last = positions.length - 1;
    for (let i = items.length - 1; i >= 0; i--) {
      const old = positions[i];
      if (positions[last] <= old) {
        // Nothing greater is left for this place, so it joins the rising tail.
        for (let at = i; at < last; at++) positions[at] = positions[at + 1];
        positions[last] = old;
        continue;
      }
      let greater = i + 1;
      while (positions[greater] < old) greater++;
      positions[i] = positions[greater];
      positions[greater] = old;
      for (; i < items.length; i++) items[i] = pool[positions[i]];
      return true;
    }
    return false;
  }
}

function permutations(iterable: Value, size: Value): Resumable<Permutations> {
  const pool = wait(toArray(iterable));
  if (size !== null && intValue(size) === undefined) throw typeError("Expected int as r");
  return new Permutations(pool, size === null ? pool.length : checkedSize(wait(toSize(size))));
}

export const combinatoricTypes = [
  defineTool("product(*iterables, repeat: size = 1)", Product, product, "Gives the tuples that nested loops would."),
  defineTool(
    "combinations(iterable, r: size)",
    Combinations,
    (iterable: Value, size: number) => new Combinations(wait(toArray(iterable)), checkedSize(size)),
    "Gives each way to choose r of the items, keeping their order.",
  ),
  defineTool(
    "combinations_with_replacement(iterable, r: size)",
    CombinationsWithReplacement,
    (iterable: Value, size: number) => new CombinationsWithReplacement(wait(toArray(iterable)), checkedSize(size)),
    "Gives each way to choose r of the items, where one may be chosen more than once.",
  ),
  defineTool("permutations(iterable, r=None)", Permutations, permutations, "Gives each ordering of r of the items."),
];
