/** What an encoding must say about itself. conversion.ts does the rest. */
import type { BytesBuilder } from "../../objects/bytes/builder.ts";
import type { StrBuilder } from "../../objects/str/concatenate.ts";
import type { CodeTable } from "./table.ts";

/** What a stream remembers between characters, such as a shift. It starts as 0. */
export interface Shift {
  state: number;
}

/** What `decode` gives when the input ends in the middle of a character. */
export const INCOMPLETE = 0;

export interface Scheme {
  /** False if it has no way to encode the code point. */
  encode(point: number, output: BytesBuilder, shift: Shift): boolean;
  /** Returns the encoder to its first state. */
  finish?(output: BytesBuilder, shift: Shift): void;
  /** How many bytes it used, or minus how many are illegal, or INCOMPLETE. */
  decode(data: Uint8Array, at: number, output: StrBuilder, shift: Shift): number;
  /** Whether the code point may share one code with the next. `encode` is then first offered their `pairOf`. */
  startsPair?(point: number): boolean;
}

/** Two characters as one number, which is past the last code point. */
export function pairOf(first: number, second: number): number {
  return second > 0xffff ? Infinity : first * 0x10000 + second;
}

/** Writes the bytes of a code, if there is one. */
export function addCode(output: BytesBuilder, code: number | undefined): boolean {
  if (code === undefined) return false;
  if (code > 0xffff) output.addByte(code >> 16);
  if (code > 0xff) output.addByte(code >> 8);
  output.addByte(code);
  return true;
}

/** What `decode` gives for a code of `size` bytes, which is illegal if it has no code point. */
export function addDecoded(output: StrBuilder, point: number | undefined, size: number, illegalSize = 1): number {
  if (point === undefined) return -illegalSize;
  if (point > 0x10ffff) output.addPoint(point >> 16);
  output.addPoint(point > 0x10ffff ? point & 0xffff : point);
  return size;
}

/** An encoding without state: ASCII, and the table's codes. `longLead` is a byte that starts codes of three. */
export function tableScheme(table: Pick<CodeTable, "pointOf" | "codeOf">, longLead = -1): Scheme {
  return {
    encode: (point, output) => addCode(output, point < 0x80 ? point : table.codeOf(point)),
    decode(data, at, output) {
      const single = data[at] < 0x80 ? data[at] : table.pointOf(data[at]);
      if (single !== undefined) return addDecoded(output, single, 1);
      const size = data[at] === longLead ? 3 : 2;
      if (at + size > data.length) return INCOMPLETE;
      const code = (data[at] << 8) | data[at + 1];
      return addDecoded(output, table.pointOf(size === 3 ? (code << 8) | data[at + 2] : code), size);
    },
  };
}
