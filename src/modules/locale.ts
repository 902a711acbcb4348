/** `_locale`. The only locales are "C" and "C.UTF-8", whatever the machine has installed. */
import { PyDict } from "../objects/dict/dict.ts";
import { defineException, exceptionType, newError, valueError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs, type Str, toJs } from "../objects/model/text.ts";
import { PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { lessThan } from "../objects/protocol/compare.ts";
import { wait } from "../objects/protocol/suspension.ts";
import { DAY_NAMES, MONTH_NAMES } from "./time/calendar.ts";
import { COMPOSITE_FORMATS } from "./time/strftime.ts";

const localeErrorType = defineException("locale.Error", exceptionType);

/** In the order of their numbers. */
const CATEGORIES = ["LC_CTYPE", "LC_NUMERIC", "LC_TIME", "LC_COLLATE", "LC_MONETARY", "LC_MESSAGES"];
const LC_ALL = CATEGORIES.length;
const CHAR_MAX = 127;

function knownLocale(name: string): string | undefined {
  if (name === "C" || name === "POSIX") return "C";
  return /^C\.utf-?8$/i.test(name) ? name : undefined;
}

/** The environment may name a locale that there is none of here. Programs ask for it at start-up, and must go on. */
function localeFromEnvironment(category: string): string {
  const { environment } = current.interpreter.host;
  const name = environment.get("LC_ALL") || environment.get(category) || environment.get("LANG");
  return name ? (knownLocale(name) ?? "C.UTF-8") : category === "LC_CTYPE" ? "C.UTF-8" : "C";
}

function setLocale(settings: string[], category: number, request: string | null): string {
  if (category < 0 || category > LC_ALL) {
    throw newError(localeErrorType, request === null ? "locale query failed" : "unsupported locale setting");
  }
  if (request !== null) {
    if (request.includes("\0")) throw valueError("embedded null character");
    const parts = new Map(request.split(";").map((part) => part.split("=") as [string, string]));
    const chosen = CATEGORIES.map((name, i) => {
      if (category !== LC_ALL && category !== i) return settings[i];
      const known = request === "" ? localeFromEnvironment(name) : knownLocale(parts.get(name) ?? request);
      if (known === undefined) throw newError(localeErrorType, "unsupported locale setting");
      return known;
    });
    settings.splice(0, settings.length, ...chosen);
  }
  if (category !== LC_ALL) return settings[category];
  return new Set(settings).size === 1 ? settings[0] : settings.map((name, i) => `${CATEGORIES[i]}=${name}`).join(";");
}

function conventions(): PyDict {
  const each = (names: string, value: () => Value) => names.split(" ").map((name): [Value, Value] => [name, value()]);
  return PyDict.from([
    ["decimal_point", "."],
    ...each("grouping mon_grouping", () => new PyList([])),
    ...each("thousands_sep int_curr_symbol currency_symbol mon_decimal_point mon_thousands_sep", () => ""),
    ...each("positive_sign negative_sign", () => ""),
    ...each("int_frac_digits frac_digits p_cs_precedes p_sep_by_space n_cs_precedes n_sep_by_space", () => CHAR_MAX),
    ...each("p_sign_posn n_sign_posn", () => CHAR_MAX),
  ]);
}

type LanguageItem = [name: string, key: number, text: string];

function languageItems(): LanguageItem[] {
  const days = [DAY_NAMES[6], ...DAY_NAMES.slice(0, 6)];
  const series = (prefix: string, first: number, names: string[], letters?: number) =>
    names.map((name, i): LanguageItem => [`${prefix}_${i + 1}`, first + i, name.slice(0, letters)]);
  return [
    ...series("ABDAY", 0x20000, days, 3),
    ...series("DAY", 0x20007, days),
    ...series("ABMON", 0x2000e, MONTH_NAMES, 3),
    ...series("MON", 0x2001a, MONTH_NAMES),
    ["AM_STR", 0x20026, "AM"],
    ["PM_STR", 0x20027, "PM"],
    ["D_T_FMT", 0x20028, COMPOSITE_FORMATS.c],
    ["D_FMT", 0x20029, COMPOSITE_FORMATS.x],
    ["T_FMT", 0x2002a, COMPOSITE_FORMATS.X],
    ["T_FMT_AMPM", 0x2002b, COMPOSITE_FORMATS.r],
    ["ERA", 0x2002c, ""],
    ["ERA_D_FMT", 0x2002e, ""],
    ["ALT_DIGITS", 0x2002f, ""],
    ["ERA_D_T_FMT", 0x20030, ""],
    ["ERA_T_FMT", 0x20031, ""],
    ["CODESET", 14, "UTF-8"],
    ["RADIXCHAR", 0x10000, "."],
    ["THOUSEP", 0x10001, ""],
    ["CRNCYSTR", 0x4000f, "-"],
    ["YESEXPR", 0x50000, "^[yY]"],
    ["NOEXPR", 0x50001, "^[nN]"],
  ];
}

function withoutNul(text: Str): Str {
  if (toJs(text).includes("\0")) throw valueError("embedded null character");
  return text;
}

export default function fill(m: ModuleBuilder): void {
  const settings = CATEGORIES.map((name) => (name === "LC_CTYPE" ? localeFromEnvironment(name) : "C"));
  const items = languageItems();
  CATEGORIES.forEach((name, category) => m.value(name, category));
  for (const [name, key] of items) m.value(name, key);
  m.values({ LC_ALL, CHAR_MAX, Error: localeErrorType });
  m.function("setlocale(category: int32, locale: text | None = None, /)", (category: number, name: string | null) =>
    fromJs(setLocale(settings, category, name)),
  );
  m.function("localeconv()", conventions);
  m.function("getencoding()", () => "UTF-8");
  m.function("nl_langinfo(key: int32, /)", (key: number) => {
    const item = items.find(([, known]) => known === key);
    if (item === undefined) throw valueError("unsupported langinfo constant");
    return item[2];
  });
  m.function("strcoll(os1: str, os2: str, /)", (a: Str, b: Str) =>
    wait(lessThan(withoutNul(a), withoutNul(b))) ? -1 : Number(wait(lessThan(b, a))),
  );
  m.function("strxfrm(string: str, /)", withoutNul);
}
