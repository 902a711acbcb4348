/** Tables between codes (a character's bytes, read as one number) and code points. */

/** As iconv-lite stores one: rows of a first code in hexadecimal, then characters, or counts of consecutive ones. */
export type PackedTable = readonly (readonly (string | number)[])[];

/** Where Python's version of a character set differs from the web's. Each is a list of `first[-last][:value]`. */
export interface Amendments {
  readonly keeps?: (code: number) => boolean;
  readonly removed?: string;
  /** Codes, and the code point of the first. */
  readonly changed?: string;
  /** Code points and their codes, where that is not the lowest code that decodes to them. */
  readonly encoded?: string;
}

/** Marks a code that stands for two characters, in a packed table. */
const PAIR = 0xfff;

function forEachListed(list: string | undefined, visit: (key: number, value: number) => void): void {
  for (const [, first, last = first, value] of list?.matchAll(/(\w+)(?:-(\w+))?(?::(\w+))?/g) ?? []) {
    const start = parseInt(first, 16);
    for (let key = start; key <= parseInt(last, 16); key++) visit(key, parseInt(value, 16) + key - start);
  }
}

function unpack(packed: PackedTable, points: Map<number, number>): void {
  for (const [start, ...parts] of packed) {
    let code = parseInt(start as string, 16);
    for (const part of parts) {
      if (typeof part === "number") {
        for (let i = 0; i < part; i++, code++) points.set(code, points.get(code - 1)! + 1);
        continue;
      }
      const chars = Array.from(part, (char) => char.codePointAt(0)!);
      for (let i = 0; i < chars.length; i++, code++) {
        if (chars[i] === PAIR) i += 2;
        else points.set(code, chars[i]);
      }
    }
  }
}

/** Each direction is built when first needed. */
export class CodeTable {
  private points: Map<number, number> | null = null;
  private codes: Map<number, number> | null = null;

  constructor(
    private readonly sources: readonly PackedTable[],
    private readonly amendments: Amendments = {},
  ) {}

  pointOf(code: number): number | undefined {
    return this.decoding().get(code);
  }

  codeOf(point: number): number | undefined {
    return (this.codes ?? this.encoding()).get(point);
  }

  private decoding(): Map<number, number> {
    if (this.points !== null) return this.points;
    const { keeps, removed, changed } = this.amendments;
    const points = new Map<number, number>();
    for (const source of this.sources) unpack(source, points);
    if (keeps) for (const code of points.keys()) if (!keeps(code)) points.delete(code);
    forEachListed(removed, (code) => points.delete(code));
    forEachListed(changed, (code, point) => points.set(code, point));
    return (this.points = points);
  }

  private encoding(): Map<number, number> {
    const codes = new Map<number, number>();
    for (const [code, point] of this.decoding()) if (code < (codes.get(point) ?? Infinity)) codes.set(point, code);
    forEachListed(this.amendments.encoded, (point, code) => codes.set(point, code));
    return (this.codes = codes);
  }
}

/** Whether both bytes are in the 94 by 94 square that the EUC encodings use. */
export function isEucCode(code: number): boolean {
  return code >> 8 >= 0xa1 && code >> 8 <= 0xfe && (code & 0xff) >= 0xa1;
}
