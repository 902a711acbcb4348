/** Text that C may point to. */
import { typeError, valueError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromCodePoints, type Str, strValue } from "../objects/model/text.ts";
import { Family, isOfFamily } from "./heap.ts";
import { utf8At } from "./layouts/text.ts";
import { readInt } from "./memory.ts";
import type { Address } from "./native.ts";

export const badArgument = (): unknown => typeError("bad argument type for built-in operation");

export function requireStr(value: Value): Str {
  const text = strValue(value);
  if (text === undefined) throw badArgument();
  return text;
}

/** Good for as long as C holds the str. */
export function utf8Of(str: Address): [data: Address, length: number] {
  if (!isOfFamily(str, Family.Str)) throw badArgument();
  return utf8At(str);
}

/** A negative length means that it ends in a zero. */
export function readWideStr(address: Address, length: number): Str {
  const points: number[] = [];
  for (let at = address; length < 0 ? readInt(at) !== 0 : points.length < length; at += 4) {
    const point = readInt(at) >>> 0;
    if (point > 0x10ffff) throw valueError(`character U+${point.toString(16)} is not in range [U+0000; U+10ffff]`);
    points.push(point);
  }
  return fromCodePoints(points);
}
