/** `_codecs_kr`. A Hangul syllable is an initial, a vowel, and a final that may be none. */
import cp949 from "iconv-lite/encodings/tables/cp949.json" with { type: "json" };
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { declareSchemes } from "./multibyte.ts";
import { addCode, addDecoded, INCOMPLETE, type Scheme, tableScheme } from "./scheme.ts";
import { CodeTable, isEucCode } from "./table.ts";

export const ksx1001Table = new CodeTable([cp949], { keeps: isEucCode });

const FIRST_SYLLABLE = 0xac00;
const FILLER = "\u3164";
/** The letters in their order within syllables. */
const INITIALS = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const VOWELS = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ";
const FINALS = `${FILLER}ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ`;

function lettersOf(point: number): string | undefined {
  const number = point - FIRST_SYLLABLE;
  const initial = INITIALS[Math.floor(number / FINALS.length / VOWELS.length)];
  return (
    initial && initial + VOWELS[Math.floor(number / FINALS.length) % VOWELS.length] + FINALS[number % FINALS.length]
  );
}

function syllableOf(letters: readonly string[]): number | undefined {
  const [initial, vowel, final] = [INITIALS, VOWELS, FINALS].map((choices, i) => choices.indexOf(letters[i]));
  return Math.min(initial, vowel, final) < 0
    ? undefined
    : FIRST_SYLLABLE + (initial * VOWELS.length + vowel) * FINALS.length + final;
}

const ksx1001 = tableScheme(ksx1001Table);

/** A syllable that KS X 1001 lacks is spelled as a filler and its three letters. */
const eucKr: Scheme = {
  encode(point, output, shift) {
    if (ksx1001.encode(point, output, shift)) return true;
    const letters = lettersOf(point);
    for (const letter of letters ? FILLER + letters : "") ksx1001.encode(letter.charCodeAt(0), output, shift);
    return letters !== undefined;
  },
  decode(data, at, output, shift) {
    if (data[at] !== 0xa4 || data[at + 1] !== 0xd4) return ksx1001.decode(data, at, output, shift);
    if (at + 8 > data.length) return INCOMPLETE;
    const letters = [2, 4, 6].map((i) =>
      String.fromCharCode(ksx1001Table.pointOf((data[at + i] << 8) | data[at + i + 1]) ?? 0),
    );
    return addDecoded(output, syllableOf(letters), 8);
  },
};

/** Johab gives five bits to each letter. A dot is a value that means nothing. */
const JOHAB_FIELDS = [
  `.${FILLER}${INITIALS}`,
  `..${FILLER}${VOWELS.slice(0, 5)}..${VOWELS.slice(5, 11)}..${VOWELS.slice(11, 17)}..${VOWELS.slice(17)}`,
  `.${FINALS.slice(0, 17)}.${FINALS.slice(17)}`,
];

function johabHangulCode(point: number): number | undefined {
  const char = String.fromCodePoint(point);
  const place = char === FILLER ? -1 : [INITIALS, VOWELS, FINALS].findIndex((letters) => letters.includes(char));
  const letters = place < 0 ? lettersOf(point) : [0, 1, 2].map((i) => (i === place ? char : FILLER)).join("");
  return letters === undefined
    ? undefined
    : JOHAB_FIELDS.reduce((code, field, i) => (code << 5) | field.indexOf(letters[i]), 1);
}

function johabHangulPoint(code: number): number | undefined {
  const letters = JOHAB_FIELDS.map((field, i) => field[(code >> (10 - 5 * i)) & 31] ?? ".");
  const present = letters.filter((letter) => letter !== FILLER);
  if (letters.includes(".")) return undefined;
  return present.length > 1 ? syllableOf(letters) : (present[0]?.charCodeAt(0) ?? 0x3000);
}

/** Symbols and Hanja are those of KS X 1001, two rows to a lead byte. */
function johabOtherCode(point: number): number | undefined {
  const code = ksx1001Table.codeOf(point);
  if (code === undefined) return undefined;
  const row = code >> 8;
  const half = row < 0xca ? row - 0xa1 + 2 * 0xd9 : row - 0xca + 2 * 0xe0;
  const cell = (half & 1) * 94 + (code & 0xff) - 0xa1;
  return ((half >> 1) << 8) | (cell + (cell < 78 ? 0x31 : 0x43));
}

function johabOtherPoint(lead: number, trail: number): number | undefined {
  if (lead === 0xd8 || lead === 0xdf || trail < 0x31 || (trail > 0x7e && trail < 0x91) || trail === 0xff)
    return undefined;
  const cell = trail - (trail < 0x91 ? 0x31 : 0x43);
  const row = (lead < 0xe0 ? 2 * (lead - 0xd9) + 0xa1 : 2 * (lead - 0xe0) + 0xca) + (cell < 94 ? 0 : 1);
  const code = (row << 8) | (0xa1 + (cell % 94));
  const isLetter = code >= 0xa4a1 && code <= 0xa4d3;
  return isLetter ? undefined : ksx1001Table.pointOf(code);
}

const johab: Scheme = {
  encode: (point, output) => addCode(output, point < 0x80 ? point : (johabHangulCode(point) ?? johabOtherCode(point))),
  decode(data, at, output) {
    if (data[at] < 0x80) return addDecoded(output, data[at], 1);
    if (at + 2 > data.length) return INCOMPLETE;
    const [lead, trail] = [data[at], data[at + 1]];
    return addDecoded(output, lead < 0xd8 ? johabHangulPoint((lead << 8) | trail) : johabOtherPoint(lead, trail), 2);
  },
};

export default function fill(m: ModuleBuilder): void {
  declareSchemes(m, { euc_kr: eucKr, johab, cp949: tableScheme(new CodeTable([cp949])) });
}
