/** UTF-8. The engine converts what is long and valid; the loops here take what is short or faulty. */
import { BytesBuilder, copyRange, isAsciiBytes, latin1Text } from "../bytes/builder.ts";
import { fromJs, pointAt, type Str, strLength, toJs } from "../model/text.ts";
import { PyBytes } from "../model/values.ts";
import { StrBuilder } from "../str/concatenate.ts";
import { isSurrogate } from "./handlers.ts";
import { type Decoded, DecodeRecovery, EncodeRecovery } from "./recovery.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** Below this length, calling into the engine's converters costs more than it saves. */
const SHORT = 64;

const engine: { encoder?: TextEncoder; decoder?: TextDecoder; scratch?: Uint8Array } = {};

/** The text of valid UTF-8, or undefined. */
export function decodeValidUtf8(data: Uint8Array): Str | undefined {
  if (data.length <= SHORT && isAsciiBytes(data)) return latin1Text(data);
  let text: string;
  try {
    text = (engine.decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true })).decode(data);
  } catch {
    return undefined;
  }
  return text.length === data.length ? text : fromJs(text);
}

function sequenceLength(lead: number): number {
  return lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** How many bytes from `at` could begin one character. The second byte rules out overlong forms and surrogates. */
function validPrefix(data: Uint8Array, at: number, size: number): number {
  const lead = data[at];
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  let count = 1;
  while (count < size && at + count < data.length && data[at + count] >= low && data[at + count] <= high) {
    count++;
    low = 0x80;
    high = 0xbf;
  }
  return count;
}

/** Where an unfinished last character starts, or else the length. */
function finishedLength(data: Uint8Array): number {
  for (let at = data.length - 1; at >= 0 && at >= data.length - 3 && data[at] >= 0x80; at--) {
    const size = sequenceLength(data[at]);
    if (at + size > data.length && at + validPrefix(data, at, size) === data.length) return at;
  }
  return data.length;
}

export function decodeUtf8(data: Uint8Array, errors = "strict"): Resumable<Str> {
  return decodeValidUtf8(data) ?? wait(decodeFaulty(data, errors, true)).text;
}

/** Unless `isFinal`, leaves an unfinished last character for the next call. */
export function decodeUtf8Chunk(data: Uint8Array, errors: string, isFinal: boolean): Resumable<Decoded> {
  const consumed = isFinal ? data.length : finishedLength(data);
  const text = decodeValidUtf8(consumed === data.length ? data : data.subarray(0, consumed));
  return text === undefined ? decodeFaulty(data, errors, isFinal) : { text, consumed };
}

function decodeFaulty(input: Uint8Array, errors: string, isFinal: boolean): Resumable<Decoded> {
  const output = new StrBuilder();
  const recovery = new DecodeRecovery("utf-8", input, errors, output);
  let at = 0;
  for (let data = input; at < data.length; data = recovery.data) {
    const lead = data[at];
    if (lead < 0x80) {
      output.addPoint(data[at++]);
      continue;
    }
    const size = sequenceLength(lead);
    const valid = size === 0 ? 1 : validPrefix(data, at, size);
    if (size === 0) {
      at = wait(recovery.repair(at, at + 1, "invalid start byte"));
    } else if (valid === size) {
      let point = lead & (0x7f >> size);
      for (let i = 1; i < size; i++) point = (point << 6) | (data[at + i] & 0x3f);
      output.addPoint(point);
      at += size;
    } else if (at + valid === data.length) {
      if (!isFinal) break;
      at = wait(recovery.repair(at, data.length, "unexpected end of data"));
    } else {
      // Two bytes of a surrogate wait for the third, which "surrogatepass" may accept.
      if (!isFinal && lead === 0xed && at + 2 === data.length && (data[at + 1] & 0xe0) === 0xa0) break;
      at = wait(recovery.repair(at, at + valid, "invalid continuation byte"));
    }
  }
  return { text: output.finish(), consumed: isFinal ? input.length : at };
}

function encodeShortAscii(text: string): Uint8Array | undefined {
  const data = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit > 0x7f) return undefined;
    data[i] = unit;
  }
  return data;
}

/** Room to encode text of up to a third this length, since the engine is slow to allocate its own result. */
const SCRATCH_SIZE = 6144;

function encodeValid(text: string): Uint8Array {
  const encoder = (engine.encoder ??= new TextEncoder());
  if (text.length * 3 > SCRATCH_SIZE) return encoder.encode(text);
  const scratch = (engine.scratch ??= new Uint8Array(SCRATCH_SIZE));
  return copyRange(scratch, 0, encoder.encodeInto(text, scratch).written);
}

export function encodeUtf8(text: Str, errors = "strict"): Resumable<Uint8Array> {
  if (typeof text === "string") return (text.length <= SHORT && encodeShortAscii(text)) || encodeValid(text);
  const { points } = text;
  for (let i = 0; i < points.length; i++) if (isSurrogate(points[i])) return encodeByPoint(text, errors);
  return encodeValid(toJs(text));
}

function encodeByPoint(text: Str, errors: string): Resumable<Uint8Array> {
  const length = strLength(text);
  const output = new BytesBuilder(Math.max(length, SHORT));
  const recovery = new EncodeRecovery("utf-8", text, errors);
  for (let at = 0; at < length;) {
    const point = pointAt(text, at);
    if (isSurrogate(point)) {
      at = wait(repairSurrogates(recovery, at, output));
      continue;
    }
    const extra = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    output.addByte(extra === 0 ? point : ((0xff80 >> extra) & 0xff) | (point >> (6 * extra)));
    for (let shift = 6 * (extra - 1); shift >= 0; shift -= 6) output.addByte(0x80 | ((point >> shift) & 0x3f));
    at++;
  }
  return output.finish();
}

function repairSurrogates(recovery: EncodeRecovery, start: number, output: BytesBuilder): Resumable<number> {
  let end = start + 1;
  while (end < strLength(recovery.text) && isSurrogate(pointAt(recovery.text, end))) end++;
  return repairRun(recovery, start, end, "surrogates not allowed", 0x80, output);
}

/** Repairs a run of code points for an encoding in which those below `limit` stand for themselves. */
export function repairRun(
  recovery: EncodeRecovery,
  start: number,
  end: number,
  reason: string,
  limit: number,
  output: BytesBuilder,
): Resumable<number> {
  if (recovery.errors === "surrogateescape") {
    // The error, if any, starts at the first code point that is not an escaped byte.
    for (let point; start < end && (point = pointAt(recovery.text, start)) >= 0xdc80 && point <= 0xdcff; start++) {
      output.addByte(point);
    }
    if (start === end) return end;
  }
  const { replacement, position } = wait(recovery.repair(start, end, reason));
  if (replacement instanceof PyBytes) {
    output.add(replacement.data);
    return position;
  }
  for (let i = 0; i < strLength(replacement); i++) {
    if (pointAt(replacement, i) >= limit) throw recovery.error(start, end, reason);
    output.addByte(pointAt(replacement, i));
  }
  return position;
}
