/**
 * `_codecs_iso2022`: seven-bit encodings in which escape sequences put character sets into the registers G0 to G2.
 * The state has four bits for each register, which number a set in CHARSETS, and then the flags below.
 */
import { type BytesBuilder, latin1Text } from "../../objects/bytes/builder.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import type { StrBuilder } from "../../objects/str/concatenate.ts";
import { gb2312Table } from "./chinese.ts";
import { eucJpTable } from "./japanese.ts";
import { jis2000Table, jis2004Table, startsPair } from "./jis-x-0213.ts";
import { ksx1001Table } from "./korean.ts";
import { declareSchemes } from "./multibyte.ts";
import { addCode, addDecoded, INCOMPLETE, type Scheme, type Shift } from "./scheme.ts";
import { CodeTable } from "./table.ts";

/** G1 is in use in place of G0. */
const SHIFTED = 1 << 12;
/** An escape sequence that is not ours is being passed on. */
const PASSING = 1 << 13;
const [ESCAPE, SHIFT_OUT, SHIFT_IN] = [0x1b, 0x0e, 0x0f];
const LONGEST_ESCAPE = 16;

interface Charset {
  /** Its final letter in an escape sequence, after "$" if its codes have two bytes. */
  readonly mark: string;
  pointOf(code: number): number | undefined;
  codeOf(point: number): number | undefined;
}

/** The part of an EUC table whose codes differ from the set's own by `bits`. */
function within(mark: string, table: CodeTable, bits: number): Charset {
  const mask = mark[0] === "$" ? 0x7f7f : 0x7f;
  return {
    mark,
    pointOf: (code) => table.pointOf(code ^ bits),
    codeOf(point) {
      const code = table.codeOf(point) ?? 0;
      return (code & ~mask) === bits && code >> 8 !== (mask === 0x7f ? 0 : 0x8e) ? code & mask : undefined;
    },
  };
}

/** Here its tilde is the narrow one. */
function firstPlane(mark: string, table: CodeTable): Charset {
  const { pointOf, codeOf } = within(mark, table, 0x8080);
  return {
    mark,
    pointOf: (code) => (code === 0x2232 ? 0x7e : pointOf(code)),
    codeOf: (point) => (point === 0xff5e ? undefined : codeOf(point)),
  };
}

const greek = new CodeTable([], {
  changed:
    "80-a0:80 a1-a2:2018 a3:a3 a6-a9:a6 ab-ad:ab af:2015 b0-b3:b0 b4-b6:384 b7:b7 b8-ba:388 bb:bb bc:38c bd:bd be-d1:38e d3-fe:3a3",
});

const CHARSETS: Charset[] = [
  { mark: "B", pointOf: (code) => code, codeOf: () => undefined },
  within("$B", eucJpTable, 0x8080),
  within("$D", eucJpTable, 0x8f8080),
  within("$C", ksx1001Table, 0x8080),
  within("$A", gb2312Table, 0x8080),
  {
    mark: "J",
    pointOf: (code) => (code === 0x5c ? 0xa5 : code === 0x7e ? 0x203e : code),
    codeOf: (point) => (point === 0xa5 ? 0x5c : point === 0x203e ? 0x7e : undefined),
  },
  within("I", eucJpTable, 0x8e80),
  within("$@", eucJpTable, 0x8080),
  { mark: "A", pointOf: (code) => code | 0x80, codeOf: () => undefined },
  within("F", greek, 0x80),
  firstPlane("$O", jis2000Table),
  firstPlane("$Q", jis2004Table),
  within("$P", jis2004Table, 0x8f8080),
];

const charsetIn = (register: number, { state }: Shift): Charset =>
  CHARSETS[(state >> (4 * register)) & 15] ?? CHARSETS[0];

function designate(register: number, charset: Charset, shift: Shift): void {
  shift.state = (shift.state & ~(15 << (4 * register))) | (CHARSETS.indexOf(charset) << (4 * register));
}

const endsEscape = (byte: number): boolean => byte >= 0x40 && byte <= 0x5a;

class Iso2022 implements Scheme {
  private readonly charsets: Charset[];
  /** The Korean encoding keeps its set in G1, and shifts to it. */
  private readonly shifts: boolean;
  private readonly usesG2: boolean;

  constructor(marks: string) {
    this.charsets = CHARSETS.filter(({ mark }) => `B ${marks}`.split(" ").includes(mark));
    this.shifts = marks === "$C";
    this.usesG2 = marks.includes("F");
  }

  encode(point: number, output: BytesBuilder, shift: Shift): boolean {
    if (point < 0x80) {
      this.finish(output, shift);
      return addCode(output, point);
    }
    const charset = this.charsets.find((candidate) => candidate.mark !== "F" && candidate.codeOf(point) !== undefined);
    if (charset === undefined) return false;
    this.announce(this.shifts ? 1 : 0, charset, output, shift);
    if (this.shifts && !(shift.state & SHIFTED)) output.addByte(SHIFT_OUT);
    if (this.shifts) shift.state |= SHIFTED;
    return addCode(output, charset.codeOf(point));
  }

  finish(output: BytesBuilder, shift: Shift): void {
    if (shift.state & SHIFTED) output.addByte(SHIFT_IN);
    shift.state &= ~SHIFTED;
    this.announce(0, CHARSETS[0], output, shift);
  }

  decode(data: Uint8Array, at: number, output: StrBuilder, shift: Shift): number {
    const byte = data[at];
    if (shift.state & PASSING) {
      if (endsEscape(byte)) shift.state &= ~PASSING;
      return addDecoded(output, byte, 1);
    }
    if (byte === ESCAPE) return this.escape(data, at, output, shift);
    if (this.shifts && (byte === SHIFT_OUT || byte === SHIFT_IN)) {
      shift.state = byte === SHIFT_OUT ? shift.state | SHIFTED : shift.state & ~SHIFTED;
      return 1;
    }
    if (byte === 10) shift.state &= ~SHIFTED;
    if (byte < 0x20 || byte >= 0x80) return addDecoded(output, byte < 0x20 ? byte : undefined, 1);
    const charset = charsetIn(shift.state & SHIFTED ? 1 : 0, shift);
    if (charset.mark[0] !== "$") return addDecoded(output, charset.pointOf(byte), 1);
    return at + 2 > data.length ? INCOMPLETE : addDecoded(output, charset.pointOf((byte << 8) | data[at + 1]), 2, 2);
  }

  private announce(register: number, charset: Charset, output: BytesBuilder, shift: Shift): void {
    if (charsetIn(register, shift) === charset) return;
    const { mark } = charset;
    output.addLatin1(`\x1b${mark.slice(0, -1)}${mark === "$B" ? "" : "()"[register]}${mark.at(-1)}`);
    designate(register, charset, shift);
  }

  private escape(data: Uint8Array, at: number, output: StrBuilder, shift: Shift): number {
    const text = latin1Text(data.subarray(at + 1, at + LONGEST_ESCAPE));
    if (text === "") return INCOMPLETE;
    if (text[0] === "N" && this.usesG2) {
      if (text.length < 2) return INCOMPLETE;
      const charset = charsetIn(2, shift);
      const isUsable = charset.mark === "F" || (data[at + 2] < 0x80 && "AB".includes(charset.mark));
      return addDecoded(output, isUsable ? charset.pointOf(data[at + 2]) : undefined, 3, 3);
    }
    if (!"()$.&".includes(text[0])) {
      shift.state |= PASSING;
      return addDecoded(output, ESCAPE, 1);
    }
    // JIS X 0208 of 1990 is announced by one sequence more.
    const sequence = (this.shifts ? /^[^@-Z]*[@-Z]/ : /^(?:&@.|&(?!@)|[^@-Z&])*[@-Z]/s).exec(text)?.[0];
    if (sequence === undefined) return text.length + 1 < LONGEST_ESCAPE ? INCOMPLETE : -1;
    const [, wide = "", intermediate, letter] = /^(?:&@.(?=\$B))?(\$)?([().]?)(.)$/s.exec(sequence) ?? [];
    const charset = this.charsets.find(({ mark }) => mark === wide + letter);
    const register =
      intermediate === "" ? (wide ? 0 : -1) : (this.usesG2 && !wide ? "()." : "()").indexOf(intermediate);
    if (charset === undefined || register < 0) return -1 - sequence.length;
    designate(register, charset, shift);
    return 1 + sequence.length;
  }
}

export default function fill(m: ModuleBuilder): void {
  declareSchemes(m, {
    iso2022_kr: new Iso2022("$C"),
    iso2022_jp: new Iso2022("$B J $@"),
    iso2022_jp_1: new Iso2022("$B $D J $@"),
    iso2022_jp_2: new Iso2022("$B $D $C $A J $@ A F"),
    iso2022_jp_3: Object.assign(new Iso2022("$B $O $P"), { startsPair }),
    iso2022_jp_2004: Object.assign(new Iso2022("$B $Q $P"), { startsPair }),
    iso2022_jp_ext: new Iso2022("$B $D J I $@"),
  });
}
