/** JIS X 0213, which extends JIS X 0208 and adds a second plane, by its EUC codes. Its kanji come from Unihan. */
import eucJp from "iconv-lite/encodings/tables/eucjp.json" with { type: "json" };
import kanji from "taipan:jis-x-0213-kanji";
import { CodeTable } from "./table.ts";

/** The symbols on which JIS X 0208 proper differs from Microsoft's. */
export const JIS_SYMBOLS = "a1c1:301c a1c2:2016 a1dd:2212 a1f1-a1f2:a2 a2cc:ac";

const ADDED_SYMBOLS = `
  a2af:ff07 a2b0:ff02 a2b1:ff0d a2b2:ff5e a2b3-a2b5:3033 a2b6-a2b7:303b a2b8:30ff a2b9:309f a2c2-a2c3:2284
  a2c4-a2c5:228a a2c6:2209 a2c7:2205 a2c8-a2c9:2305 a2d1-a2d3:2295 a2d4-a2d5:2225 a2d6-a2d7:2985 a2d8-a2d9:3018
  a2da-a2db:3016 a2eb:2262 a2ec:2243 a2ed:2245 a2ee:2248 a2ef-a2f0:2276 a2f1:2194 a2fa:266e a2fb-a2fc:266b a2fd:2669
  a3a1:25b7 a3a2:25b6 a3a3:25c1 a3a4:25c0 a3a5-a3a6:2197 a3a7:2196 a3a8:2199 a3a9:21c4 a3aa:21e8 a3ab-a3ac:21e6
  a3ad:21e9 a3ae-a3af:2934 a3ba:29bf a3bb:25c9 a3bc:303d a3bd:fe46 a3be:fe45 a3bf:25e6 a3c0:2022 a3db:2213 a3dc:2135
  a3dd:210f a3de:33cb a3df:2113 a3e0:2127 a3fb:30a0 a3fc:2013 a3fd-a3fe:29fa a4f4-a4f6:3094 a6b9:2664 a6ba:2660
  a6bb:2662 a6bc:2666 a6bd:2661 a6be:2665 a6bf:2667 a6c0:2663 a6d9:3c2 a6da-a6e3:24f5 a6e4-a6e5:2616 a6e6:3020
  a6e7:260e a6e8-a6eb:2600 a6ec:2668 a6ed:25b1 a6ee-a6f7:31f0 a6f9-a6fe:31fa a7c2-a7d0:23be a7f2-a7f5:30f7
  a7f6-a7f7:22da a7f8-a7fa:2153 a7fb:2713 a7fc:2318 a7fd:2423 a7fe:23ce a8c1-a8cf:3251 a8d0-a8de:32b1 a8e7-a8ea:25d0
  a8eb:203c a8ec-a8ee:2047 a8ef-a8f0:1cd a8f1:1d0 a8f2-a8f3:1e3e a8f4-a8f5:1f8 a8f6-a8f7:1d1 a8f8:1d4 a8f9:1d6
  a8fa:1d8 a8fb:1da a8fc:1dc a9a1:20ac a9a2-a9a3:a0 a9a4:a4 a9a5:a6 a9a6-a9a8:a9 a9a9-a9ab:ad a9ac-a9ad:b2
  a9ae-a9cd:b7 a9ce-a9ec:d8 a9ed-a9f5:f8 a9f6:12a a9f7:16a a9f8:112 a9f9:14c a9fa:101 a9fb:12b a9fc:16b a9fd:113
  a9fe:14d aaa1:104 aaa2:2d8 aaa3:141 aaa4:13d aaa5:15a aaa6:160 aaa7:15e aaa8:164 aaa9:179 aaaa:17d aaab:17b aaac:105
  aaad:2db aaae:142 aaaf:13e aab0:15b aab1:2c7 aab2:161 aab3:15f aab4:165 aab5:17a aab6:2dd aab7:17e aab8:17c aab9:154
  aaba:102 aabb:139 aabc:106 aabd:10c aabe:118 aabf:11a aac0:10e aac1:143 aac2:147 aac3:150 aac4:158 aac5:16e aac6:170
  aac7:162 aac8:155 aac9:103 aaca:13a aacb:107 aacc:10d aacd:119 aace:11b aacf:10f aad0:111 aad1:144 aad2:148 aad3:151
  aad4:159 aad5:16f aad6:171 aad7:163 aad8:2d9 aad9:108 aada:11c aadb:124 aadc:134 aadd:15c aade:16c aadf:109 aae0:11d
  aae1:125 aae2:135 aae3:15d aae4:16d aae5:271 aae6:28b aae7:27e aae8:283 aae9:292 aaea:26c aaeb:26e aaec:279 aaed:288
  aaee:256 aaef:273 aaf0:27d aaf1:282 aaf2:290 aaf3:27b aaf4:26d aaf5:25f aaf6:272 aaf7:29d aaf8:28e aaf9:261 aafa:14b
  aafb:270 aafc:281 aafd:127 aafe:295 aba1:294 aba2:266 aba3:298 aba4:1c2 aba5:253 aba6:257 aba7:284 aba8:260 aba9:193
  abaa:153 abab:152 abac:268 abad:289 abae:258 abaf:275 abb0:259 abb1:25c abb2:25e abb3:250 abb4:26f abb5:28a abb6:264
  abb7:28c abb8:254 abb9-abba:251 abbb:28d abbc:265 abbd:2a2 abbe:2a1 abbf:255 abc0:291 abc1:27a abc2:267 abc3:25a
  abc5:1fd abc6-abc7:1f70 abd0-abd1:1f72 abd2:361 abd3:2c8 abd4:2cc abd5-abd6:2d0 abd7:306 abd8:203f abd9:30b abda:301
  abdb:304 abdc:300 abdd:30f abde:30c abdf:302 abe0-abe4:2e5 abe7:325 abe8:32c abe9:339 abea:31c abeb-abec:31f
  abed:308 abee:33d abef:329 abf0:32f abf1:2de abf2:324 abf3:330 abf4:33c abf5:334 abf6-abf7:31d abf8-abf9:318
  abfa:32a abfb-abfc:33a abfd:303 abfe:31a aca1-acaa:2776 acab-acb4:24eb acb5-acc0:2170 acc1-acda:24d0 acdb-acee:32d0
  acef:32fa acf0:32e9 acf1:32e5 acf2:32ed acf3:32ec acfd:2051 acfe:2042 ada1-adb4:2460 adb5-adbf:2160 adc0:3349
  adc1:3314 adc2:3322 adc3:334d adc4:3318 adc5:3327 adc6:3303 adc7:3336 adc8:3351 adc9:3357 adca:330d adcb:3326
  adcc:3323 adcd:332b adce:334a adcf:333b add0-add2:339c add3-add4:338e add5:33c4 add6:33a1 add7:216b addf:337b
  ade0:301d ade1:301f ade2:2116 ade3:33cd ade4:2121 ade5-ade9:32a4 adea-adeb:3231 adec:3239 aded:337e adee:337d
  adef:337c adf3:222e adf8:221f adf9:22bf adfd:2756 adfe:261e`;

const PAIRS = `
  a4f7:304b309a a4f8:304d309a a4f9:304f309a a4fa:3051309a a4fb:3053309a a5f7:30ab309a a5f8:30ad309a a5f9:30af309a
  a5fa:30b1309a a5fb:30b3309a a5fc:30bb309a a5fd:30c4309a a5fe:30c8309a a6f8:31f7309a abc4:e60300 abc8:2540300
  abc9:2540301 abca:28c0300 abcb:28c0301 abcc:2590300 abcd:2590301 abce:25a0300 abcf:25a0301 abe5:2e902e5 abe6:2e502e9`;

const PAIR_STARTS = new Set(Array.from(PAIRS.matchAll(/:(\w+)\w{4}/g), (match) => parseInt(match[1], 16)));
export const startsPair = (point: number): boolean => PAIR_STARTS.has(point);

/** The rows of the second plane, which are those that JIS X 0212 leaves free, in the order of Shift JIS. */
export const SECOND_PLANE_ROWS = [1, 8, 3, 4, 5, 12, 13, 14, 15, ...Array.from({ length: 17 }, (_, i) => 78 + i)];

function edition(removed: string, changed: string): CodeTable {
  return new CodeTable([eucJp, kanji], {
    keeps: (code) => code <= 0xffff || SECOND_PLANE_ROWS.includes(((code >> 8) & 0xff) - 0xa0),
    removed: `adf0-adf2 adf4-adf7 adfa-adfc ${removed}`,
    changed: `${JIS_SYMBOLS} ${ADDED_SYMBOLS} ${PAIRS} ${changed}`,
  });
}

export const jis2004Table = edition("", "");
export const jis2000Table = edition("aea1 affe cfd4 cffe f4a7 fefa-fefe", "8ffdbb:9b1d");
