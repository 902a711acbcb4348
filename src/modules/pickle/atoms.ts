/** Writing numbers and text. */
import { encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { floatRepr } from "../../objects/float/text.ts";
import { bitLength, intInvert } from "../../objects/int/arithmetic.ts";
import { intToBytes } from "../../objects/int/bytes.ts";
import { intText } from "../../objects/int/text.ts";
import type { Int } from "../../objects/model/object.ts";
import { pointsOf, type Str } from "../../objects/model/text.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { Op } from "./format.ts";
import type { Output } from "./output.ts";

/** The form of protocol 0: an opcode, text and a newline. */
export function writeLine(output: Output, op: Op, text: string): void {
  output.byte(op);
  output.latin1(`${text}\n`);
}

export function writeBool(output: Output, value: boolean, protocol: number): void {
  if (protocol >= 2) output.byte(value ? Op.True : Op.False);
  else writeLine(output, Op.Int, value ? "01" : "00");
}

export function writeInt(output: Output, value: Int, protocol: number): void {
  if (typeof value === "number" && (value | 0) === value) {
    if (protocol === 0) writeLine(output, Op.Int, `${value}`);
    else if (value >>> 8 === 0) output.counted(Op.BinInt1, value, 1);
    else if (value >>> 16 === 0) output.counted(Op.BinInt2, value, 2);
    else output.counted(Op.BinInt, value, 4);
  } else if (protocol < 2) writeLine(output, Op.Long, `${intText(value)}L`);
  else {
    const size = (bitLength(value < 0 ? intInvert(value) : value) >> 3) + 1;
    output.counted(size < 256 ? Op.Long1 : Op.Long4, size, size < 256 ? 1 : 4);
    output.bytes(intToBytes(value, size, true, true));
  }
}

export function writeFloat(output: Output, value: number, protocol: number): void {
  if (protocol === 0) writeLine(output, Op.Float, floatRepr(value));
  else output.float(value);
}

function isAscii(text: string): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) >= 0x80) return false;
  return true;
}

/** The characters that would end the line, or the file on Windows, or start an escape. */
const UNSAFE = new Set([0, 0x0a, 0x0d, 0x1a, 0x5c]);

function escaped(point: number): string {
  if (point > 0xffff) return `\\U${point.toString(16).padStart(8, "0")}`;
  return point > 0xff || UNSAFE.has(point) ? `\\u${point.toString(16).padStart(4, "0")}` : String.fromCharCode(point);
}

export function writeText(output: Output, text: Str, protocol: number): Resumable<void> {
  if (protocol === 0) return writeLine(output, Op.Unicode, Array.from(pointsOf(text), escaped).join(""));
  if (protocol >= 4 && typeof text === "string" && text.length < 256 && isAscii(text)) {
    output.counted(Op.ShortBinUnicode, text.length, 1);
    return output.latin1(text);
  }
  const bytes = wait(encodeUtf8(text, "surrogatepass"));
  if (protocol >= 4 && bytes.length < 256) wait(output.payload(Op.ShortBinUnicode, 1, bytes));
  else wait(output.payload(Op.BinUnicode, 4, bytes));
}
