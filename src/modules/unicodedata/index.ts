/** `unicodedata`. The engine normalizes; everything else comes from tables. */
import tables from "taipan:unicode-tables";
import { requireBytes } from "../../objects/buffer/buffer.ts";
import { decodeUtf8 } from "../../objects/codecs/utf8.ts";
import { isSurrogate } from "../../objects/codecs/handlers.ts";
import { defineConverter } from "../../objects/model/converter-table.ts";
import { keyError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import {
  fromCodePoint,
  fromCodePoints,
  fromJs,
  pointAt,
  pointsOf,
  type Str,
  strLength,
  strValue,
  substring,
  toJs,
} from "../../objects/model/text.ts";
import { PyFloat } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { clampBound } from "../../objects/slice/indices.ts";
import { isIdentifierPart, isIdentifierStart } from "../../objects/str/character.ts";
import { StrBuilder } from "../../objects/str/concatenate.ts";
import { compareStr } from "../../objects/str/kind.ts";
import { GraphemeIterator } from "./graphemes.ts";
import { codeOf, isSyllable, nameOf, pointNamed, textNamed } from "./names.ts";
import { type Lookup, propertyOf } from "./properties.ts";
import { isInVersion32, propertyInVersion32 } from "./version32.ts";

const LONGEST_NAME = 256;

defineConverter("character", (value, label) => {
  const text = strValue(value);
  if (text === undefined) throw typeError(`${label} must be a unicode character, not ${typeName(value)}`);
  if (strLength(text) === 1) return pointAt(text, 0);
  throw typeError(
    `${label.replace("()", "():")} must be a unicode character, not a string of length ${strLength(text)}`,
  );
});

/** One version of the database. */
class Database extends PyObject {
  readonly get: Lookup;

  constructor(readonly isOld: boolean) {
    super();
    this.get = isOld ? propertyInVersion32 : propertyOf;
  }

  has(point: number): boolean {
    return !this.isOld || isInVersion32(point);
  }
}
const databaseType = defineType("unicodedata.UCD", Database);

function orDefault(found: Value | undefined, fallback: Value | undefined, problem: string): Value {
  if (found !== undefined) return found;
  if (fallback === undefined) throw valueError(problem);
  return fallback;
}

function numberFrom(spelled: string): number | undefined {
  const [numerator, denominator = "1"] = spelled.split("/");
  return spelled === "" ? undefined : Number(numerator) / Number(denominator);
}

function numeric(db: Database, point: number, fallback?: Value): Value {
  const number = numberFrom(db.get("numeric", point));
  return orDefault(number === undefined ? undefined : new PyFloat(number), fallback, "not a numeric character");
}

function decomposition(db: Database, point: number): string {
  if (!isSyllable(point)) return db.get("decomposition", point);
  return Array.from(pointsOf(String.fromCharCode(point).normalize("NFD")), codeOf).join(" ");
}

function lookup(db: Database, given: Value): Resumable<Str> {
  const name = toJs(strValue(given) ?? wait(decodeUtf8(wait(requireBytes(given)), "replace")));
  if (name.length > LONGEST_NAME) throw keyError("name too long");
  const upper = name.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
  const point = pointNamed(upper);
  if (point !== undefined) return fromCodePoint(point);
  const text = db.isOld ? undefined : textNamed(upper);
  if (text === undefined) throw keyError(fromJs(`undefined character name '${name}'`));
  return fromJs(text);
}

function normalize(db: Database, form: string, text: Str): Str {
  if (text === "") return text;
  if (!/^NFK?[CD]$/.test(form)) throw valueError("invalid normalization form");
  if (db.isOld)
    text = fromCodePoints(
      pointsOf(text).map((point) => tables.uncorrected.find(([old]) => old === point)?.[1] ?? point),
    );
  else if (typeof text === "string") return fromJs(text.normalize(form));
  // Surrogates, and composites that the version lacks, stay as they are and keep their neighbours apart.
  const isFixed = (point: number): boolean =>
    isSurrogate(point) || (!db.has(point) && propertyOf("decomposition", point) !== "");
  const output = new StrBuilder();
  const length = strLength(text);
  for (let start = 0, end = 0; end <= length; end++) {
    if (end < length && !isFixed(pointAt(text, end))) continue;
    output.add(fromJs(toJs(substring(text, start, end)).normalize(form)));
    if (end < length) output.addPoint(pointAt(text, end));
    start = end + 1;
  }
  return output.finish();
}

/** The functions that the module and `ucd_3_2_0` both have. */
const QUERIES: [signature: string, body: (db: Database, a: never, b: never) => Resumable, doc: string][] = [
  ["category(chr: character, /)", (db, point: number) => db.get("category", point), "The general category."],
  [
    "bidirectional(chr: character, /)",
    (db, point: number) => db.get("bidirectional", point),
    "The bidirectional class.",
  ],
  [
    "combining(chr: character, /)",
    (db, point: number) => Number(db.get("combining", point)),
    "The canonical combining class.",
  ],
  [
    "mirrored(chr: character, /)",
    (db, point: number) => +(db.get("mirrored", point) === "Y"),
    "1 if it is mirrored in right-to-left text.",
  ],
  ["east_asian_width(chr: character, /)", (db, point: number) => db.get("width", point), "The East Asian width."],
  ["decomposition(chr: character, /)", decomposition, "The decomposition mapping."],
  [
    "decimal(chr: character, default=?, /)",
    (db, point: number, fallback?: Value) => orDefault(numberFrom(db.get("decimal", point)), fallback, "not a decimal"),
    "Its value as a decimal digit.",
  ],
  [
    "digit(chr: character, default=?, /)",
    (db, point: number, fallback?: Value) => orDefault(numberFrom(db.get("digit", point)), fallback, "not a digit"),
    "Its value as a digit.",
  ],
  ["numeric(chr: character, default=?, /)", numeric, "Its numeric value."],
  [
    "name(chr: character, default=?, /)",
    (db, point: number, fallback?: Value) =>
      orDefault(db.has(point) ? nameOf(point) : undefined, fallback, "no such name"),
    "The character's name.",
  ],
  ["lookup(name, /)", lookup, "The character that has this name."],
  ["normalize(form: text, unistr: str, /)", normalize, "The text in normal form NFC, NFKC, NFD or NFKD."],
  [
    "is_normalized(form: text, unistr: str, /)",
    (db, form: string, text: Str) => compareStr(normalize(db, form, text), text) === 0,
    "Whether the text is in the normal form.",
  ],
];

declareMembers(databaseType, (t) => {
  for (const [signature, body, doc] of QUERIES) t.method(signature.replace("(", "(self, "), body, doc);
  t.member("unidata_version", () => "3.2.0");
});

export default function fill(m: ModuleBuilder): void {
  m.doc("The Unicode Character Database.");
  m.types(databaseType);
  m.values({ unidata_version: tables.version, ucd_3_2_0: new Database(true) });
  const latest = new Database(false);
  for (const [signature, body, doc] of QUERIES) m.function(signature, (a: never, b: never) => body(latest, a, b), doc);
  m.function("block(chr: character, /)", (point: number) => propertyOf("block", point), "The name of its block.");
  m.function("grapheme_cluster_break(chr: character, /)", (point: number) => propertyOf("graphemeBreak", point));
  m.function("indic_conjunct_break(chr: character, /)", (point: number) => propertyOf("conjunctBreak", point));
  m.function("extended_pictographic(chr: character, /)", (point: number) => propertyOf("pictographic", point) === "Y");
  m.function("isxidstart(chr: character, /)", (point: number) => point !== 0x5f && isIdentifierStart(point));
  m.function("isxidcontinue(chr: character, /)", isIdentifierPart);
  m.function(
    "iter_graphemes(unistr: str, start: size = 0, end: size = sys.maxsize, /)",
    (text: Str, start: number, end: number) =>
      new GraphemeIterator(text, clampBound(start, strLength(text)), clampBound(end, strLength(text))),
    "The text's grapheme clusters: what a reader takes for single characters.",
  );
}
