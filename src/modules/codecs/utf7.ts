/** UTF-7 (RFC 2152): ASCII, with runs of base64-encoded UTF-16 between "+" and "-". */
import { latin1Bytes } from "../../objects/bytes/builder.ts";
import { type Decoded, DecodeRecovery } from "../../objects/codecs/recovery.ts";
import { fromJs, type Str, toJs } from "../../objects/model/text.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { StrBuilder } from "../../objects/str/concatenate.ts";

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PLUS = 0x2b;
const MINUS = 0x2d;
/** A plus on its own, or a run that must be encoded, which takes in any plus that follows. */
const INDIRECT = /\+|[^\t\n\r -[\]-}][^\t\n\r -*,-[\]-}]*/g;

function sextet(unit: number): number {
  return ALPHABET.indexOf(String.fromCharCode(unit));
}

function base64Units(run: string): string {
  let digits = "";
  let bits = 0;
  let count = 0;
  for (let i = 0; i < run.length; i++) {
    bits = (bits << 16) | run.charCodeAt(i);
    for (count += 16; count >= 6; count -= 6) digits += ALPHABET[(bits >> (count - 6)) & 63];
  }
  return count > 0 ? digits + ALPHABET[(bits << (6 - count)) & 63] : digits;
}

export function encodeUtf7(text: Str): Uint8Array {
  const source = toJs(text);
  const encodeRun = (run: string, at: number): string => {
    if (run === "+") return "+-";
    const next = at + run.length < source.length ? source.charCodeAt(at + run.length) : MINUS;
    return `+${base64Units(run)}${next === MINUS || sextet(next) >= 0 ? "-" : ""}`;
  };
  return latin1Bytes(source.replace(INDIRECT, encodeRun));
}

interface Run {
  /** As UTF-16. */
  readonly units: string;
  readonly end: number;
  /** What is wrong with the bits left over, if anything. */
  readonly fault: string | null;
}

function readRun(data: Uint8Array, start: number): Run {
  let units = "";
  let bits = 0;
  let count = 0;
  let end = start;
  for (let digit; end < data.length && (digit = sextet(data[end])) >= 0; end++) {
    bits = (bits << 6) | digit;
    if ((count += 6) < 16) continue;
    count -= 16;
    units += String.fromCharCode(bits >> count);
    bits &= (1 << count) - 1;
  }
  const fault =
    count >= 6 ? "partial character in shift sequence" : bits !== 0 ? "non-zero padding bits in shift sequence" : null;
  return { units, end, fault };
}

export function decodeUtf7(input: Uint8Array, errors: string, isFinal: boolean): Resumable<Decoded> {
  const output = new StrBuilder();
  const recovery = new DecodeRecovery("utf7", input, errors, output);
  let at = 0;
  for (let data = input; at < data.length; data = recovery.data) {
    if (data[at] !== PLUS) {
      if (data[at] < 0x80) output.addPoint(data[at++]);
      else at = wait(recovery.repair(at, at + 1, "unexpected special character"));
      continue;
    }
    const { units, end, fault } = readRun(data, at + 1);
    const isCutOff = end === data.length;
    if (isCutOff && !isFinal) break;
    if (end === at + 1 && !isCutOff) {
      if (data[end] === MINUS) output.addPoint(PLUS);
      at = data[end] === MINUS ? end + 1 : wait(recovery.repair(at, end + 1, "ill-formed sequence"));
      continue;
    }
    // A high surrogate at the end of a run stands alone only if the run is properly closed.
    const dropsLast = /[\ud800-\udbff]$/.test(units) && (isCutOff || fault !== null || data[end] >= 0x80);
    output.add(fromJs(dropsLast ? units.slice(0, -1) : units));
    if (isCutOff)
      at = dropsLast || fault !== null ? wait(recovery.repair(at, end, "unterminated shift sequence")) : end;
    else if (fault !== null) at = wait(recovery.repair(at, end + 1, fault));
    else at = data[end] === MINUS ? end + 1 : end;
  }
  return { text: output.finish(), consumed: isFinal ? input.length : at };
}
