/** `_codecs_jp`. */
import eucJp from "iconv-lite/encodings/tables/eucjp.json" with { type: "json" };
import shiftJis from "iconv-lite/encodings/tables/shiftjis.json" with { type: "json" };
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { declareSchemes } from "./multibyte.ts";
import { type Scheme, tableScheme } from "./scheme.ts";
import { CodeTable } from "./table.ts";

/** The yen sign and overline of JIS X 0201. */
const ROMAN = "a5:5c 203e:7e";

/** JIS X 0208, with JIS X 0201 after 8E and JIS X 0212 after 8F. */
export const eucJpTable = new CodeTable([eucJp], {
  removed: "ada1-adfc f9a1-fcfe",
  changed: "a1c1:301c a1c2:2016 a1dd:2212 a1f1-a1f2:a2 a2cc:ac 8fa2b7:7e",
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

export default function fill(m: ModuleBuilder): void {
  declareSchemes(m, {
    shift_jis: shiftJisScheme(),
    cp932: tableScheme(cp932Table),
    euc_jp: tableScheme(eucJpTable, 0x8f),
  });
}
