/** What a shared library needs, read from its file without loading it. */
import { closeSync, fstatSync, openSync, readSync } from "node:fs";

const HEADER_SIZE = 64;
const SECTION_SIZE = 64;
const SYMBOL_SIZE = 24;
const DYNAMIC_SYMBOLS = 11;
const WEAK = 2;
/** ELF, 64-bit, little-endian. */
const MAGIC = "\x7fELF\x02\x01";

export interface Needs {
  /** The symbols that it cannot do without. */
  readonly symbols: string[];
  readonly usesCppLibrary: boolean;
  /** Loading it would kill the process. */
  readonly isTruncated: boolean;
}

const NOTHING: Needs = { symbols: [], usesCppLibrary: false, isTruncated: false };

function needsOf(descriptor: number): Needs {
  const { size } = fstatSync(descriptor);
  const read = (position: number, length: number): Buffer => {
    const data = Buffer.alloc(Math.min(length, size));
    return data.subarray(0, readSync(descriptor, data, 0, data.length, position));
  };
  const long = (data: Buffer, at: number): number => Number(data.readBigUInt64LE(at));
  const header = read(0, HEADER_SIZE);
  if (header.toString("latin1", 0, MAGIC.length) !== MAGIC) return NOTHING;
  const tableSize = header.readUInt16LE(60) * SECTION_SIZE;
  if (long(header, 40) + tableSize > size) return { ...NOTHING, isTruncated: true };
  const sections = read(long(header, 40), tableSize);
  const contents = (at: number): Buffer => read(long(sections, at + 24), long(sections, at + 32));
  for (let at = 0; at < tableSize; at += SECTION_SIZE) {
    if (sections.readUInt32LE(at + 4) !== DYNAMIC_SYMBOLS) continue;
    const [table, names] = [contents(at), contents(sections.readUInt32LE(at + 40) * SECTION_SIZE)];
    const symbols: string[] = [];
    for (let entry = SYMBOL_SIZE; entry < table.length; entry += SYMBOL_SIZE) {
      const name = table.readUInt32LE(entry);
      const isNeeded = table.readUInt16LE(entry + 6) === 0 && table[entry + 4] >> 4 !== WEAK;
      if (isNeeded) symbols.push(names.toString("latin1", name, names.indexOf(0, name)));
    }
    return { symbols, usesCppLibrary: names.includes("libstdc++.so"), isTruncated: false };
  }
  return NOTHING;
}

/** Of a file that cannot be understood nothing is known, and the system's loader will say what is wrong with it. */
export function readNeeds(path: string): Needs {
  let descriptor: number | undefined;
  try {
    return needsOf((descriptor = openSync(path, "r")));
  } catch {
    return NOTHING;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
