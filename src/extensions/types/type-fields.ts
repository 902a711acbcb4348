/** Where the fields of a `PyTypeObject` are, by name. Some are in tables that it points to. */
import { allocate, readWord, WORD, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";

const words = (text: string): string[] => text.trim().split(/\s+/);

/** From the fourth word. */
const FIELDS = words(`
  name basicsize itemsize dealloc vectorcall_offset getattr setattr as_async repr as_number as_sequence as_mapping hash
  call str getattro setattro as_buffer flags doc traverse clear richcompare weaklistoffset iter iternext methods members
  getset base dict descr_get descr_set dictoffset init alloc new free is_gc bases mro - - - del - finalize vectorcall`);

/** In the order in which a heap type holds them. */
const TABLES: [pointer: string, prefix: string, slots: string[]][] = [
  ["as_async", "am", words("await aiter anext send")],
  [
    "as_number",
    "nb",
    words(`
      add subtract multiply remainder divmod power negative positive absolute bool invert lshift rshift and xor or int -
      float inplace_add inplace_subtract inplace_multiply inplace_remainder inplace_power inplace_lshift inplace_rshift
      inplace_and inplace_xor inplace_or floor_divide true_divide inplace_floor_divide inplace_true_divide index
      matrix_multiply inplace_matrix_multiply`),
  ],
  ["as_mapping", "mp", words("length subscript ass_subscript")],
  ["as_sequence", "sq", words("length concat repeat item - ass_item - contains inplace_concat inplace_repeat")],
  ["as_buffer", "bf", words("getbuffer releasebuffer")],
];

export const enum HeapType {
  Tables = 424,
  Name = 864,
  QualifiedName = 880,
  Module = 896,
  Token = 912,
  End = 944,
}

interface Place {
  /** Where the type points to its table; 0 if it is a field of the type itself. */
  readonly table: number;
  readonly offset: number;
}

const PLACES = new Map<string, Place>(FIELDS.map((name, i) => [`tp_${name}`, { table: 0, offset: (3 + i) * WORD }]));

export const TABLE_POINTERS = TABLES.map(([pointer]) => `tp_${pointer}`);
export const TABLE_SLOTS = TABLES.flatMap(([pointer, prefix, slots]) =>
  slots.flatMap((name, i) => {
    PLACES.set(`${prefix}_${name}`, { table: PLACES.get(`tp_${pointer}`)!.offset, offset: i * WORD });
    return name === "-" ? [] : `${prefix}_${name}`;
  }),
);

export const isField = (name: string): boolean => PLACES.has(name);

/** 0 if the type has no such table. */
export function placeOf(type: Address, name: string): Address {
  const { table, offset } = PLACES.get(name)!;
  const holder = table === 0 ? type : readWord(type + table);
  return holder && holder + offset;
}

export function readSlot(type: Address, name: string): number {
  const place = placeOf(type, name);
  return place && readWord(place);
}

/** Does nothing if the type has no such table. */
export function writeSlot(type: Address, name: string, value: number): void {
  const place = placeOf(type, name);
  if (place !== 0 && readWord(place) !== value) writeWord(place, value);
}

/** Points a type to tables: its own, or with `isStatic` new ones. */
export function addTables(type: Address, isStatic = false): void {
  let table = isStatic ? allocate(HeapType.Name - HeapType.Tables) : type + HeapType.Tables;
  for (const [pointer, , slots] of TABLES) {
    writeSlot(type, `tp_${pointer}`, table);
    table += slots.length * WORD;
  }
}
