// `_suggestions`: the name that a misspelt one was most likely meant to be.

import { encodeText } from "../objects/codecs/codecs.ts";
import { typeError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { type Str, strValue } from "../objects/model/text.ts";
import { PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

const MAX_CANDIDATES = 750;
const MAX_DIFFERING_LENGTH = 40;
const EDIT_COST = 2;
const CASE_COST = 1;

function substitutionCost(a: number, b: number): number {
  if (a === b) return 0;
  const lower = a | 32;
  return lower === (b | 32) && lower >= 97 && lower <= 122 ? CASE_COST : EDIT_COST;
}

/** Levenshtein distance, in which a change of case costs half an edit. */
function editDistance(a: Uint8Array, b: Uint8Array): number {
  let start = 0;
  let [endA, endB] = [a.length, b.length];
  while (start < endA && start < endB && a[start] === b[start]) start++;
  for (; endA > start && endB > start && a[endA - 1] === b[endB - 1]; endA--) endB--;
  a = a.subarray(start, endA);
  b = b.subarray(start, endB);
  if (a.length === 0 || b.length === 0) return (a.length + b.length) * EDIT_COST;
  if (Math.max(a.length, b.length) > MAX_DIFFERING_LENGTH) return Infinity;

  let above = Array.from({ length: b.length + 1 }, (_, index) => index * EDIT_COST);
  for (const byte of a) {
    const row = [above[0] + EDIT_COST];
    b.forEach((other, index) => {
      row.push(
        Math.min(above[index] + substitutionCost(byte, other), above[index + 1] + EDIT_COST, row[index] + EDIT_COST),
      );
    });
    above = row;
  }
  return above[b.length];
}

function closestName(candidates: Value, wanted: Str): Resumable {
  if (!(candidates instanceof PyList)) throw typeError("candidates must be a list");
  const names = candidates.items.map(strValue);
  if (names.includes(undefined)) throw typeError("all elements in 'candidates' must be strings");
  if (names.length >= MAX_CANDIDATES) return null;
  const target = wait(encodeText(wanted));
  let best: Value = null;
  let bestDistance = Infinity;
  for (const name of names as Str[]) {
    const bytes = wait(encodeText(name));
    const distance = editDistance(target, bytes);
    // No more than a third of the characters may need changing.
    const limit = ((target.length + bytes.length + 3) * EDIT_COST) / 6;
    if (distance > 0 && distance <= limit && distance < bestDistance) [best, bestDistance] = [name, distance];
  }
  return best;
}

export default function fill(m: ModuleBuilder): void {
  m.function(
    "_generate_suggestions(candidates, item: str, /)",
    closestName,
    "Return the candidate closest to item, or None.",
  );
}
