/** `_codecs_tw`. */
import cp950 from "iconv-lite/encodings/tables/cp950.json" with { type: "json" };
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { declareSchemes } from "./multibyte.ts";
import { tableScheme } from "./scheme.ts";
import { CodeTable } from "./table.ts";

/** The symbols on which Big5 proper differs from Microsoft's. */
export const BIG5_SYMBOLS =
  "a145:2022 a14e:ff64 a1c2:203e a1e3:223c a1f2:2641 a1f3:2609 a241:ff0f a242:ff3c a244:a5 a246-a247:a2";
export const BIG5_DUPLICATES = "5341:a451 5345:a4ca ff0f:a241 ff3c:a242";
const KANA_AND_CYRILLIC =
  "c6a1:30fe c6a2-c6a3:309d c6a4:3005 c6a5-c6f7:3041 c6f8-c6fe:30a1 c740-c77e:30a8 c7a1-c7b0:30e7 c7b1-c7b2:414 " +
  "c7b3:401 c7b4-c7ba:416 c7bb-c7cd:423 c7ce:451 c7cf-c7e8:436 c7e9-c7f2:2460 c7f3-c7fc:2474";

const big5Table = new CodeTable([cp950], {
  removed: "a3e1 f9d6-f9fe",
  changed: `${BIG5_SYMBOLS} ${KANA_AND_CYRILLIC}`,
  encoded: BIG5_DUPLICATES,
});

const cp950Table = new CodeTable([cp950], {
  changed: KANA_AND_CYRILLIC,
  encoded: "a2:a246 a3:a247 a5:a244 2022:a145 203e:a1c2 223c:a1e3 2609:a1f3 2641:a1f2 5341:a451 5345:a4ca ff64:a14e",
});

export default function fill(m: ModuleBuilder): void {
  declareSchemes(m, { big5: tableScheme(big5Table), cp950: tableScheme(cp950Table) });
}
