/** Text that C may point to. */
import { encodeUtf8 } from "../objects/codecs/utf8.ts";
import { typeError, valueError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromCodePoints, type Str, strValue } from "../objects/model/text.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import { linkAt } from "./links.ts";
import { readInt } from "./memory.ts";
import type { Address } from "./native.ts";
import { allocatePinned, pinnedCopy } from "./pinned.ts";

export const badArgument = (): unknown => typeError("bad argument type for built-in operation");

export function requireStr(value: Value): Str {
  const text = strValue(value);
  if (text === undefined) throw badArgument();
  return text;
}

function pinnedUtf8(text: Str): Uint8Array {
  if (typeof text !== "string" || text.length > 64) return pinnedCopy(barrier(() => encodeUtf8(text)));
  const data = allocatePinned(text.length);
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) >= 0x80) return pinnedCopy(barrier(() => encodeUtf8(text)));
    data[i] = text.charCodeAt(i);
  }
  return data;
}

/** Good for as long as C holds the str. */
export function utf8Of(str: Address): Uint8Array {
  const link = linkAt(str);
  return (link.encoded ??= pinnedUtf8(requireStr(link.object())));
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
