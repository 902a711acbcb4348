/** `_codecs_cn`. */
import cp936 from "iconv-lite/encodings/tables/cp936.json" with { type: "json" };
import ranges from "iconv-lite/encodings/tables/gb18030-ranges.json" with { type: "json" };
import gbkAdded from "iconv-lite/encodings/tables/gbk-added.json" with { type: "json" };
import { isSurrogate } from "../../objects/codecs/handlers.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { declareSchemes } from "./multibyte.ts";
import { addCode, addDecoded, INCOMPLETE, type Scheme, tableScheme } from "./scheme.ts";
import { CodeTable, isEucCode } from "./table.ts";

export const gb2312Table = new CodeTable([cp936], {
  keeps: isEucCode,
  removed: "a2a1-a2aa a6e0-a6f5 a8bb-a8c0",
  changed: "a1a4:30fb a1aa:2015",
});
const gbkTable = new CodeTable([cp936], { removed: "80" });
const twoByteGb18030 = tableScheme(
  new CodeTable([cp936, gbkAdded], { removed: "80 8135f437", changed: "a3a0:e5e5 a8bc:e7c7" }),
);

/** GB 18030's codes of four bytes count the remaining code points in order, with these digits. */
const DIGITS = [
  [0x81, 126],
  [0x30, 10],
  [0x81, 126],
  [0x30, 10],
];
const BASIC_CODES = 39420;
const FIRST_ASTRAL_CODE = 189000;

/** Carries a number from one list of ranges over to the other. */
function carry(number: number, from: readonly number[], to: readonly number[]): number {
  const range = from.findLastIndex((start) => start <= number);
  return to[range] + number - from[range];
}

const gb18030: Scheme = {
  encode(point, output, shift) {
    if (twoByteGb18030.encode(point, output, shift)) return true;
    if (isSurrogate(point)) return false;
    let number = carry(point, ranges.uChars, ranges.gbChars);
    const bytes = new Uint8Array(4);
    for (let i = 3; i >= 0; number = Math.floor(number / DIGITS[i--][1]))
      bytes[i] = DIGITS[i][0] + (number % DIGITS[i][1]);
    output.add(bytes);
    return true;
  },
  decode(data, at, output, shift) {
    if (data[at] < 0x80 || !(data[at + 1] >= 0x30 && data[at + 1] <= 0x39))
      return twoByteGb18030.decode(data, at, output, shift);
    if (at + 4 > data.length) return INCOMPLETE;
    let number = 0;
    for (const [i, [zero, base]] of DIGITS.entries()) {
      if (data[at + i] < zero || data[at + i] >= zero + base) return -1;
      number = number * base + data[at + i] - zero;
    }
    const isAssigned = number < BASIC_CODES || (number >= FIRST_ASTRAL_CODE && number < FIRST_ASTRAL_CODE + 0x100000);
    return addDecoded(output, isAssigned ? carry(number, ranges.gbChars, ranges.uChars) : undefined, 4);
  },
};

const TILDE = 0x7e;

/** RFC 1843: GB 2312 in seven bits between `~{` and `~}`. The state is 1 in there. */
const hz: Scheme = {
  encode(point, output, shift) {
    const code = point < 0x80 ? point : gb2312Table.codeOf(point);
    if (code === undefined) return false;
    const state = point < 0x80 ? 0 : 1;
    if (state !== shift.state) output.addLatin1(state === 0 ? "~}" : "~{");
    shift.state = state;
    if (point === TILDE) output.addByte(TILDE);
    return addCode(output, code & 0x7f7f);
  },
  finish(output, shift) {
    if (shift.state !== 0) output.addLatin1("~}");
    shift.state = 0;
  },
  decode(data, at, output, shift) {
    if (data[at] >= 0x80) return -1;
    if (data[at] !== TILDE && shift.state === 0) return addDecoded(output, data[at], 1);
    if (at + 2 > data.length) return INCOMPLETE;
    if (data[at] !== TILDE)
      return addDecoded(output, gb2312Table.pointOf(((data[at] << 8) | data[at + 1]) ^ 0x8080), 2);
    const command = String.fromCharCode(data[at + 1]);
    if (!(shift.state === 0 ? "~{\n" : "}").includes(command)) return -1;
    if (command === "~") output.addPoint(TILDE);
    shift.state = command === "{" ? 1 : 0;
    return 2;
  },
};

export default function fill(m: ModuleBuilder): void {
  declareSchemes(m, { gb2312: tableScheme(gb2312Table), gbk: tableScheme(gbkTable), gb18030, hz });
}
