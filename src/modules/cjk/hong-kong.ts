/** `_codecs_hk`: Big5 with the Hong Kong Supplementary Character Set of 2004. */
import added from "iconv-lite/encodings/tables/big5-added.json" with { type: "json" };
import cp950 from "iconv-lite/encodings/tables/cp950.json" with { type: "json" };
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { BIG5_DUPLICATES, BIG5_SYMBOLS } from "./big5.ts";
import { declareSchemes } from "./multibyte.ts";
import { type Scheme, tableScheme } from "./scheme.ts";
import { CodeTable } from "./table.ts";

/** The codes that stand for a letter and an accent. */
const PAIRS = "8862:ca0304 8864:ca030c 88a3:ea0304 88a5:ea030c";

const byTable = tableScheme(
  new CodeTable([cp950, added], {
    removed:
      "877a-87df 8e69 8e6f 8e7e 8eab 8eb4 8ecd 8ed0 8f57 8f69 8f6e 8fcb-8fcc 8ffe 906d 907a 90dc 90f1 91bf 9244 " +
      "92af-92b2 92c8 92d1 9447 94ca 95d9 9644 96ed 96fc 9b76 9b78 9b7b 9bc6 9bde 9bec 9bf6 9c42 9c53 9c62 9c68 " +
      "9c6b 9c77 9cbc-9cbd 9cd0 9d57 9d5a 9dc4 9ea9 9eef 9efd 9f60 9f66 9fcb 9fd8 a063 a077 a0d5 a0df a0e4 " +
      "a3c0-a3e1 c6cf c6d3 c6d5 c6d7 c6de-c6df fa5f fa66 fabd fac5 fad5 fb48 fbb8 fbf3 fbf9 fc4f fc6c fcb9 fce2 " +
      "fcf1 fdb7-fdb8 fdbb fdf1 fe52 fe6f feaa fedd",
    changed: `${BIG5_SYMBOLS} ${PAIRS}`,
    encoded: `2550:f9f9 255e:f9e9 2561:f9eb 256a:f9ea 256d-256e:f9fa 256f:f9fd 2570:f9fc ${BIG5_DUPLICATES}`,
  }),
);

const big5hkscs: Scheme = { ...byTable, startsPair: (point) => point === 0xca || point === 0xea };

export default function fill(m: ModuleBuilder): void {
  declareSchemes(m, { big5hkscs });
}
