/** ASCII and Latin-1, in which a byte is its own code point. */
import { allocateBytes, BytesBuilder, isAsciiBytes, latin1Text } from "../bytes/builder.ts";
import { pointAt, type Str, strLength } from "../model/text.ts";
import { StrBuilder } from "../str/concatenate.ts";
import { DecodeRecovery, EncodeRecovery } from "./recovery.ts";
import { repairRun } from "./utf8.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function encodeBelow(limit: number, encoding: string, text: Str, errors: string): Resumable<Uint8Array> {
  const length = strLength(text);
  if (typeof text === "string") {
    const data = allocateBytes(length);
    let bits = 0;
    for (let i = 0; i < length; i++) bits |= data[i] = text.charCodeAt(i);
    if (bits < limit) return data;
  }
  const output = new BytesBuilder(length);
  const recovery = new EncodeRecovery(encoding, text, errors);
  for (let at = 0; at < length;) {
    let end = at;
    while (end < length && pointAt(text, end) >= limit) end++;
    if (end === at) output.addByte(pointAt(text, at++));
    else at = wait(repairRun(recovery, at, end, `ordinal not in range(${limit})`, limit, output));
  }
  return output.finish();
}

export function encodeAscii(text: Str, errors = "strict"): Resumable<Uint8Array> {
  return encodeBelow(0x80, "ascii", text, errors);
}

export function encodeLatin1(text: Str, errors = "strict"): Resumable<Uint8Array> {
  return encodeBelow(0x100, "latin-1", text, errors);
}

export function decodeLatin1(data: Uint8Array): string {
  return latin1Text(data);
}

export function decodeAscii(data: Uint8Array, errors = "strict"): Resumable<Str> {
  if (isAsciiBytes(data)) return latin1Text(data);
  const output = new StrBuilder();
  const recovery = new DecodeRecovery("ascii", data, errors, output);
  for (let at = 0; at < recovery.data.length;) {
    if (recovery.data[at] < 0x80) output.addPoint(recovery.data[at++]);
    else at = wait(recovery.repair(at, at + 1, "ordinal not in range(128)"));
  }
  return output.finish();
}
