/** `_codecs_jp`. */
import eucJp from "iconv-lite/encodings/tables/eucjp.json" with { type: "json" };
import shiftJis from "iconv-lite/encodings/tables/shiftjis.json" with { type: "json" };
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { JIS_SYMBOLS, jis2000Table, jis2004Table, SECOND_PLANE_ROWS, startsPair } from "./jis-x-0213.ts";
import { declareSchemes } from "./multibyte.ts";
import { addCode, addDecoded, INCOMPLETE, type Scheme, tableScheme } from "./scheme.ts";
import { CodeTable } from "./table.ts";

/** The yen sign and overline of JIS X 0201. */
const ROMAN = "a5:5c 203e:7e";

/** JIS X 0208, with JIS X 0201 after 8E and JIS X 0212 after 8F. */
export const eucJpTable = new CodeTable([eucJp], {
  removed: "ada1-adfc f9a1-fcfe",
  changed: `${JIS_SYMBOLS} 8fa2b7:7e`,
  encoded: ROMAN,
});

const shiftJisTable = new CodeTable([shiftJis], {
  removed: "80 8740-879c ed40-fc4b",
  changed: "8160:301c 8161:2016 817c:2212 8191-8192:a2 81ca:ac",
  encoded: ROMAN,
});

const cp932Table = new CodeTable([shiftJis], {
  changed: "a0:f8f0 fd-ff:f8f1 f941-f97e:e69d f980-f9fc:e6db",
  encoded: "a2:8191 a3:8192 ac:81ca 2016:8161 2212:817c 301c:8160",
});

function shiftJisScheme(): Scheme {
  const { encode, decode } = tableScheme(shiftJisTable);
  const startsNothing = (byte: number): boolean => byte === 0x80 || byte === 0xa0 || byte > 0xea;
  return {
    encode,
    decode: (data, at, output, shift) => (startsNothing(data[at]) ? -1 : decode(data, at, output, shift)),
  };
}

/** JIS X 0212 fills the rows that the second plane leaves, but is not written for what JIS X 0213 has. */
function extendedEuc(table: CodeTable): Scheme {
  const codeOf = (point: number): number | undefined => {
    const supplementary = jis2004Table.codeOf(point) === undefined ? (eucJpTable.codeOf(point) ?? 0) : 0;
    return table.codeOf(point) ?? (supplementary > 0xffff ? supplementary : undefined);
  };
  const pointOf = (code: number): number | undefined =>
    table.pointOf(code) ?? (code > 0xffff ? eucJpTable.pointOf(code) : undefined);
  return { ...tableScheme({ codeOf, pointOf }, 0x8f), startsPair };
}

/** Shift JIS numbers the rows of both planes together, and gives each first byte two of them. */
function shiftedCode(euc: number): number {
  if (euc >> 8 === 0x8e) return euc & 0xff;
  const [row, cell] = [((euc >> 8) & 0xff) - 0xa0, (euc & 0xff) - 0xa0];
  const half = euc > 0xffff ? 94 + SECOND_PLANE_ROWS.indexOf(row) : row - 1;
  const lead = (half >> 1) + (half < 62 ? 0x81 : 0xc1);
  return (lead << 8) | (cell + (half % 2 === 1 ? 0x9e : cell < 64 ? 0x3f : 0x40));
}

function unshiftedCode(lead: number, trail: number): number {
  if (trail < 0x40 || trail === 0x7f || trail > 0xfc) return -1;
  const half = 2 * (lead - (lead < 0xe0 ? 0x81 : 0xc1)) + (trail < 0x9f ? 0 : 1);
  const cell = trail - (trail < 0x7f ? 0x3f : trail < 0x9f ? 0x40 : 0x9e);
  return (half < 94 ? 0xa1a0 + (half << 8) : 0x8fa0a0 + (SECOND_PLANE_ROWS[half - 94] << 8)) + cell;
}

/** The yen sign and overline take two places of ASCII, whose characters take those of their wide forms. */
const ROMAN_PLACES = [
  { ascii: 0x5c, roman: 0xa5, wide: 0xff3c },
  { ascii: 0x7e, roman: 0x203e, wide: 0xff5e },
];

function extendedShiftJis(table: CodeTable): Scheme {
  return {
    startsPair,
    encode(point, output) {
      const place = ROMAN_PLACES.find(({ ascii, roman, wide }) => point === ascii || point === roman || point === wide);
      if (place === undefined && point < 0x80) return addCode(output, point);
      if (place !== undefined && point !== place.ascii) return point === place.roman && addCode(output, place.ascii);
      const code = table.codeOf(place?.wide ?? point);
      return addCode(output, code && shiftedCode(code));
    },
    decode(data, at, output) {
      const lead = data[at];
      if (lead < 0x80) return addDecoded(output, ROMAN_PLACES.find(({ ascii }) => ascii === lead)?.roman ?? lead, 1);
      if (lead === 0x80 || lead > 0xfc || (lead >= 0xa0 && lead < 0xe0))
        return addDecoded(output, table.pointOf(0x8e00 | lead), 1);
      if (at + 2 > data.length) return INCOMPLETE;
      const point = table.pointOf(unshiftedCode(lead, data[at + 1]));
      return addDecoded(output, ROMAN_PLACES.find(({ wide }) => wide === point)?.ascii ?? point, 2);
    },
  };
}

export default function fill(m: ModuleBuilder): void {
  declareSchemes(m, {
    euc_jis_2004: extendedEuc(jis2004Table),
    euc_jisx0213: extendedEuc(jis2000Table),
    shift_jis_2004: extendedShiftJis(jis2004Table),
    shift_jisx0213: extendedShiftJis(jis2000Table),
    shift_jis: shiftJisScheme(),
    cp932: tableScheme(cp932Table),
    euc_jp: tableScheme(eucJpTable, 0x8f),
  });
}
