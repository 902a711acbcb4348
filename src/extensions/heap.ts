/** The memory of objects, and their counts. TypeScript takes blocks from the arena's free lists as C does (heap.c). */
import { memoryError } from "../objects/model/errors.ts";
import { bytesAt, readInt, readInteger, readWord, WORD, writeInt, writeWord } from "./memory.ts";
import { type Address, callNative, Field, native } from "./native.ts";

const ARENA_SIZE = 2 ** 30;
const LARGEST_CLASS = 64;
/** A block's header, which comes before the object. */
const enum Block {
  Link = -8,
  SizeClass = -4,
}

/** A count with its top bit set never changes. This one is far from both ends, since old binaries count regardless. */
const IMMORTAL = 0xc0000000 | 0;

export const arena = { start: 0 };

export function isInArena(address: Address): boolean {
  const offset = address - arena.start;
  return offset >= 0 && offset < ARENA_SIZE;
}

/** The number of the link of an object in the arena, or 0. */
export const linkNumberAt = (address: Address): number => readInt(address + Block.Link);
export const setLinkNumber = (address: Address, number: number): void => writeInt(address + Block.Link, number);

function takeBlock(size: number): Address {
  const sizeClass = size > 16 * LARGEST_CLASS ? Infinity : (size + 23) >> 4;
  const offset = sizeClass > LARGEST_CLASS ? 0 : native.halves[Field.FreeBlocks + sizeClass];
  if (offset === 0) {
    const address = callNative(native.addon.allocateObject, size);
    if (address === 0) throw memoryError();
    return address;
  }
  const address = arena.start + offset;
  native.halves[Field.FreeBlocks + sizeClass] = linkNumberAt(address);
  setLinkNumber(address, 0);
  return address;
}

/** Its count is 1, and anything may follow its header. It takes no reference to its type. */
export function newObject(type: Address, size: number): Address {
  const address = takeBlock(size);
  writeWord(address, 1);
  writeWord(address + WORD, type);
  return address;
}

export function newZeroedObject(type: Address, size: number): Address {
  const address = newObject(type, size);
  if (size > 8 * WORD) bytesAt(address + 2 * WORD, size - 2 * WORD).fill(0);
  else for (let at = 2 * WORD; at < size; at += WORD) writeWord(address + at, 0);
  return address;
}

/** For an object in the arena that owns nothing. */
export function freeBlock(address: Address): void {
  const list = Field.FreeBlocks + (readInteger(address + Block.SizeClass, 1, false) as number);
  setLinkNumber(address, native.halves[list]);
  native.halves[list] = address - arena.start;
}

export const typeFieldOf = (address: Address): Address => readWord(address + WORD);
/** `ob_size`. */
export const sizeFieldOf = (address: Address): number => readWord(address + 2 * WORD);
/** Negative if the object is immortal. */
export const countOf = readInt;

export function makeImmortal(address: Address): Address {
  writeInt(address, IMMORTAL);
  return address;
}

/** Where the objects that are met most often are. */
export const known = { none: 0, true: 0, false: 0, int: 0, float: 0, str: 0, bytes: 0, tuple: 0 };

/** The bits of `tp_flags` that say which built-in a type derives from. */
export const enum Family {
  List = 1 << 25,
  Tuple = 1 << 26,
  Bytes = 1 << 27,
  Str = 1 << 28,
}

const TYPE_FLAGS = 168;

export const isOfFamily = (address: Address, family: Family): boolean =>
  address !== 0 && (readInt(typeFieldOf(address) + TYPE_FLAGS) & family) !== 0;
