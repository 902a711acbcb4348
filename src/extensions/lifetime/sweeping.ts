/**
 * Finding the links that C no longer needs: those whose count is back at 1. New links are looked at after every
 * thousand. Those that C still holds then are *old*, and are looked at as their number doubles.
 */
import type { PyObject } from "../../objects/model/object.ts";
import { crossing, enter, leave } from "../calls.ts";
import { countOf, freeBlock, isInArena, typeFieldOf } from "../heap.ts";
import { drop, fresh, type Link, links } from "../links.ts";
import { readInt } from "../memory.ts";
import { Field, native, word } from "../native.ts";

const CREDIT = 1024;
/** Only large mirrors use this much credit up between two sweeps. */
const HEAVY = 9000;
const FEWEST_OLD = 16_384;
const MOST_NUMBERS = 16_384;

const old = { links: [] as Link[], limit: FEWEST_OLD };

/** Ends a link, and gives its reference up. */
export function release(link: Link): void {
  link.undo();
  const { address } = link;
  if (link.isPlain && countOf(address) === 1 && isInArena(address)) {
    const type = typeFieldOf(address);
    freeBlock(address);
    drop(type);
  } else drop(address);
  // The destructor may still have read the fields that these are for.
  link.dropReferences();
}

/** Returns how many it has loosened or freed. The rest become old. */
function sweepLinks(listed: readonly Link[], isInC: boolean): number {
  let swept = 0;
  for (const link of listed) {
    const count = link.value === undefined ? -1 : countOf(link.address);
    // Once it has an `id`, that must stay the same.
    const isHeld = count > 1 && !(link.isReplaceable && (link.value as PyObject).id === 0);
    const mayBeInUse = isInC && !link.isResident && link.stamp >= fresh.since && fresh.clock - link.stamp < link.grace;
    if (isHeld || (count === 1 && mayBeInUse)) {
      old.links.push(link);
      continue;
    }
    link.isListed = false;
    if (count < 0) continue;
    swept++;
    if (link.isResident) link.weaken();
    else {
      link.retire();
      release(link);
    }
  }
  return swept;
}

export function sweep(includesOld = false): number {
  const isInC = crossing.depth > 0;
  const outer = enter();
  try {
    const { numbers } = fresh;
    if (!isInC) numbers.splice(0).forEach(drop);
    else if (numbers.length > MOST_NUMBERS) numbers.splice(0, numbers.length - MOST_NUMBERS / 2).forEach(drop);
    const isFull = includesOld || old.links.length >= old.limit || fresh.credit < -HEAVY;
    const listed = isFull ? old.links.concat(fresh.links) : fresh.links;
    if (isFull) old.links = [];
    fresh.links = [];
    fresh.credit = CREDIT;
    const swept = sweepLinks(listed, isInC);
    if (isFull) old.limit = Math.max(FEWEST_OLD, 2 * old.links.length);
    return swept;
  } finally {
    leave(outer);
  }
}

/** Sweeps until that finds no more: a mirror that is freed may have held others. */
export function sweepAll(): number {
  let total = 0;
  for (let round = 0, swept = 1; swept > 0 && round < 8; round++) total += swept = sweep(true);
  return total;
}

/** Lets go of the memory of the objects that the engine has collected, which runs their destructors. */
export function reap(): number {
  const { halves } = native;
  if (halves[Field.DeadCount] === 0) return 0;
  const outer = enter();
  let count = 0;
  try {
    while (halves[Field.DeadCount] > 0) {
      const link = links[readInt(word(Field.Dead / 2) + 4 * --halves[Field.DeadCount])];
      if (link === undefined || !link.isWatched || !link.hasDied) continue;
      release(link);
      count++;
    }
  } finally {
    leave(outer);
  }
  return count;
}

/** The object of a link, without making it strong. */
export const peek = (link: Link): PyObject | undefined => (link.value ?? link.watched()) as PyObject | undefined;
