/**
 * Cells: the `PyObject` headers of objects that live in JavaScript (layer.h). A float or a small int is held in its
 * cell, so that C can make and read one without crossing over.
 */
import { memoryError } from "../objects/model/errors.ts";
import { type Address, Field, highHalf, joinHalves, native, word } from "./native.ts";

export const CELL_SIZE = 32;
const MOST_CELLS = 2 ** 26;
const BATCH = 1024;

/** A cell's halves. */
export const enum Part {
  Count = 0,
  Type = 2,
  Content = 4,
  Flags = 6,
  Next = 7,
  All = 8,
}

export const enum CellFlag {
  HoldsInt = 1,
  HoldsFloat = 2,
  IsDying = 4,
  DiedAgain = 8,
}

/** A count with its top bit set never changes. This one is far from both ends, since old binaries count regardless. */
export const IMMORTAL = 0xc0000000 | 0;

export const cells = {
  base: 0,
  /** How many have ever been on the free list. Cell 0 is not used. */
  size: 1,
  halves: new Int32Array(0),
  reals: new Float64Array(0),
};

function addFreeCells(): void {
  if (cells.size + BATCH > MOST_CELLS) throw memoryError();
  cells.base = word(Field.Cells / 2);
  const first = cells.size;
  cells.size += BATCH;
  if (cells.size * Part.All > cells.halves.length) {
    const buffer = native.addon.memoryAt(cells.base, Math.min(2 * cells.size, MOST_CELLS) * CELL_SIZE);
    cells.halves = new Int32Array(buffer);
    cells.reals = new Float64Array(buffer);
  }
  for (let index = cells.size - 1; index >= first; index--) freeCell(index);
}

export function freeCell(index: number): void {
  cells.halves[index * Part.All + Part.Flags] = 0;
  cells.halves[index * Part.All + Part.Next] = native.halves[Field.FreeCells];
  native.halves[Field.FreeCells] = index;
}

/** Returns its number. Its count is 1. */
export function newCell(type: Address, content: number, flags: number): number {
  if (native.halves[Field.FreeCells] === 0) addFreeCells();
  const { halves } = cells;
  const index = native.halves[Field.FreeCells];
  const at = index * Part.All;
  native.halves[Field.FreeCells] = halves[at + Part.Next];
  halves[at + Part.Count] = 1;
  halves[at + Part.Count + 1] = 0;
  halves[at + Part.Type] = type | 0;
  halves[at + Part.Type + 1] = highHalf(type);
  halves[at + Part.Flags] = flags;
  if (flags === CellFlag.HoldsFloat) cells.reals[(at + Part.Content) / 2] = content;
  else setContent(index, content);
  return index;
}

export function setContent(index: number, content: number): void {
  cells.halves[index * Part.All + Part.Content] = content | 0;
  cells.halves[index * Part.All + Part.Content + 1] = highHalf(content);
}

/** What a cell holds, if `flags` says that it holds an int or a float. */
export function numberIn(index: number, flags: number): number {
  const at = index * Part.All + Part.Content;
  return flags & CellFlag.HoldsFloat ? cells.reals[at / 2] : joinHalves(cells.halves[at], cells.halves[at + 1]);
}

export function cellAddress(index: number): Address {
  return cells.base + index * CELL_SIZE;
}

/** 0 for an address that is not a cell's. */
export function cellAt(address: Address): number {
  const index = (address - cells.base) / CELL_SIZE;
  return index > 0 && index < cells.size ? index | 0 : 0;
}

/** Notes that a cell's count has fallen to zero, as `_Py_Dealloc` does. */
export function markDying(index: number): void {
  const at = index * Part.All;
  const flags = cells.halves[at + Part.Flags];
  cells.halves[at + Part.Flags] = flags | (flags & CellFlag.IsDying ? CellFlag.DiedAgain : CellFlag.IsDying);
  if (flags & CellFlag.IsDying) return;
  cells.halves[at + Part.Next] = native.halves[Field.DyingCells];
  native.halves[Field.DyingCells] = index;
  native.halves[Field.DyingWeight]++;
}
