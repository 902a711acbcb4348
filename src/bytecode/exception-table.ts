// `co_exceptiontable`: for each protected range, four numbers (start, length, handler, depth * 2 + lasti). A number is
// written in groups of six bits, highest first; 0x40 says that a group follows, and 0x80 marks the start of an entry.

/** Offsets count 16-bit units. */
export interface ExceptionEntry {
  readonly start: number;
  /** Exclusive. */
  readonly end: number;
  readonly target: number;
  /** The depth to which the stack is cut before the handler runs. */
  readonly depth: number;
  /** Whether the offset of the raising instruction is pushed beneath the exception. */
  readonly lasti: boolean;
}

export function encodeExceptionTable(entries: readonly ExceptionEntry[]): Uint8Array {
  const bytes: number[] = [];
  const write = (value: number, mark: number): void => {
    for (let shift = 24; shift > 0; shift -= 6) {
      if (value < 1 << shift) continue;
      bytes.push(((value >> shift) & 0x3f) | 0x40 | mark);
      mark = 0;
    }
    bytes.push((value & 0x3f) | mark);
  };
  for (const { start, end, target, depth, lasti } of entries) {
    write(start, 0x80);
    write(end - start, 0);
    write(target, 0);
    write(depth * 2 + Number(lasti), 0);
  }
  return new Uint8Array(bytes);
}

export function decodeExceptionTable(table: Uint8Array): ExceptionEntry[] {
  const entries: ExceptionEntry[] = [];
  let at = 0;
  const read = (): number => {
    let value = 0;
    let byte: number;
    do {
      byte = at < table.length ? table[at++] : 0;
      value = (value << 6) | (byte & 0x3f);
    } while (byte & 0x40);
    return value;
  };
  while (at < table.length) {
    const start = read();
    const end = start + read();
    const target = read();
    const depthAndLasti = read();
    entries.push({ start, end, target, depth: depthAndLasti >> 1, lasti: (depthAndLasti & 1) === 1 });
  }
  return entries;
}
