/** `str.translate` and `str.maketrans`. */
import { dictType, PyDict } from "../dict/dict.ts";
import { dictContents } from "../dict/frozen-dict.ts";
import { isError, lookupErrorType, typeError, valueError } from "../model/errors.ts";
import { typeOf, type Value } from "../model/object.ts";
import { pointAt, type Str, strLength, strValue } from "../model/text.ts";
import { getItem } from "../protocol/items.ts";
import { intValue } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { StrBuilder } from "./concatenate.ts";

/** `table[unit]`, or undefined where that raises LookupError. */
export function mappedUnit(table: Value, unit: number): Resumable<Value | undefined> {
  if (typeOf(table) === dictType) return (table as PyDict).get(unit);
  try {
    return wait(getItem(table, unit));
  } catch (error) {
    if (isError(error, lookupErrorType)) return undefined;
    throw error;
  }
}

export function translate(text: Str, table: Value): Resumable<Str> {
  const output = new StrBuilder();
  for (let i = 0, length = strLength(text); i < length; i++) {
    const mapped = wait(mappedUnit(table, pointAt(text, i)));
    if (mapped === null) continue;
    const point = mapped === undefined ? pointAt(text, i) : intValue(mapped);
    if (point !== undefined) {
      if (point < 0 || point > 0x10ffff) throw valueError("character mapping must be in range(0x110000)");
      output.addPoint(point as number);
      continue;
    }
    const replacement = strValue(mapped);
    if (replacement === undefined) throw typeError("character mapping must return integer, None or str");
    output.add(replacement);
  }
  return output.finish();
}

function tableFromDict(source: Value): PyDict {
  const given = dictContents(source);
  if (given === undefined) throw typeError("if you give only one argument to maketrans it must be a dict");
  const table = new PyDict();
  given.forEach((key, value) => {
    const char = strValue(key);
    if (char === undefined && intValue(key) === undefined)
      throw typeError("keys in translate table must be strings or integers");
    if (char !== undefined && strLength(char) !== 1)
      throw valueError("string keys in translate table must be of length 1");
    table.set(char === undefined ? key : pointAt(char, 0), value);
  });
  return table;
}

export function makeTranslation(source: Value, to: Str | undefined, deleted: Str = ""): PyDict {
  if (to === undefined) return tableFromDict(source);
  const from = strValue(source);
  if (from === undefined) throw typeError("first maketrans argument must be a string if there is a second argument");
  if (strLength(from) !== strLength(to)) throw valueError("the first two maketrans arguments must have equal length");
  const table = new PyDict();
  for (let i = 0; i < strLength(from); i++) table.set(pointAt(from, i), pointAt(to, i));
  for (let i = 0; i < strLength(deleted); i++) table.set(pointAt(deleted, i), null);
  return table;
}
