/** `bytes % arguments`. */
import { copyBytesOf } from "../buffer/buffer.ts";
import type { Value } from "../model/object.ts";
import { strValue } from "../model/text.ts";
import { PyBytes } from "../model/values.ts";
import { asciiRepr } from "../str/repr.ts";
import { type PercentDialect, percentFormat } from "../strings/percent.ts";
import { latin1Bytes, latin1Text, newBytes } from "./builder.ts";
import { ownBytes } from "./construct.ts";
import { byteStringContents } from "./kind.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

const bytesDialect: PercentDialect = {
  name: "bytes",
  textConversions: "sbra",
  characterLimit: 256,
  characterRange: "256",
  characterDescription: "an integer in range(256) or a single byte",
  isOwnKind: (value) => byteStringContents(value) !== undefined || strValue(value) !== undefined,
  key: (text) => newBytes(latin1Bytes(text as string)),
  text(value, conversion): Resumable<string | undefined> {
    if (conversion === "r" || conversion === "a") return asciiRepr(value);
    const data = byteStringContents(value) ?? wait(ownBytes(value))?.data ?? wait(copyBytesOf(value));
    return data && latin1Text(data);
  },
  character(value) {
    const data = byteStringContents(value);
    if (data === undefined || data.length === 1) return data?.[0];
    return `a ${value instanceof PyBytes ? "bytes" : "bytearray"} object of length ${data.length}`;
  },
  describeUnit: (byte) => `with code 0x${byte.toString(16).padStart(2, "0")}`,
};

export function percentFormatBytes(format: Uint8Array, operand: Value): Resumable<Uint8Array> {
  return latin1Bytes(wait(percentFormat(bytesDialect, latin1Text(format), operand)) as string);
}
