/** Base64 and base32 (RFC 4648), which differ in how many bits a digit holds. */
import { allocateBytes } from "../../objects/bytes/builder.ts";
import type { PyException } from "../../objects/model/errors.ts";
import { codingError, digitTable, EQUALS, trimmed } from "./alphabets.ts";

const bitsOf = (alphabet: Uint8Array): number => (alphabet.length === 64 ? 6 : 5);
/** How many digits make a whole number of bytes. */
export const groupOf = (alphabet: Uint8Array): number => (alphabet.length === 64 ? 4 : 8);

/** `spare` more bytes end the result, for the caller to fill. */
export function encodeDigits(data: Uint8Array, alphabet: Uint8Array, isPadded: boolean, spare = 0): Uint8Array {
  const bits = bitsOf(alphabet);
  const digits = Math.ceil((data.length * 8) / bits);
  const text = allocateBytes((isPadded ? Math.ceil(digits / groupOf(alphabet)) * groupOf(alphabet) : digits) + spare);
  let i = 0;
  let at = 0;
  for (; bits === 6 && i + 3 <= data.length; i += 3) {
    const word = (data[i] << 16) | (data[i + 1] << 8) | data[i + 2];
    text[at++] = alphabet[word >> 18];
    text[at++] = alphabet[(word >> 12) & 63];
    text[at++] = alphabet[(word >> 6) & 63];
    text[at++] = alphabet[word & 63];
  }
  for (let pending = 0, held = 0; at < digits; held -= bits) {
    if (held < bits) {
      pending = (pending << 8) | (i < data.length ? data[i++] : 0);
      held += 8;
    }
    text[at++] = alphabet[(pending >> (held - bits)) & (alphabet.length - 1)];
  }
  while (at < text.length) text[at++] = EQUALS;
  return text;
}

export interface Decoding {
  readonly alphabet: Uint8Array;
  readonly isPadded: boolean;
  /** The only stray bytes that are skipped; null to skip them all. */
  readonly ignored: Uint8Array | null;
  readonly isCanonical: boolean;
}

function impossibleLength(count: number, alphabet: Uint8Array): PyException {
  return codingError(
    `Invalid base${alphabet.length}-encoded string: number of data characters (${count}) cannot be ` +
      `${alphabet.length === 64 ? "1" : "1, 3, or 6"} more than a multiple of ${groupOf(alphabet)}`,
  );
}

export function decodeDigits(text: Uint8Array, { alphabet, isPadded, ignored, isCanonical }: Decoding): Uint8Array {
  const table = digitTable(alphabet);
  const bits = bitsOf(alphabet);
  const group = groupOf(alphabet);
  const refusesPadding = ignored !== null && !ignored.includes(EQUALS);
  const data = allocateBytes(Math.floor((text.length * bits) / 8));
  let [at, count, pending, held, pads] = [0, 0, 0, 0, 0];
  for (let i = 0; i < text.length; i++) {
    for (; bits === 6 && held === 0 && pads === 0 && table[EQUALS] < 0 && i + 4 < text.length; i += 4, count += 4) {
      const word = (table[text[i]] << 18) | (table[text[i + 1]] << 12) | (table[text[i + 2]] << 6) | table[text[i + 3]];
      if (word < 0) break;
      data[at++] = word >> 16;
      data[at++] = word >> 8;
      data[at++] = word;
    }
    const byte = text[i];
    const place = count % group;
    if (byte === EQUALS && isPadded) {
      pads++;
      // A last digit that gives no whole byte cannot have come from an encoder.
      if (refusesPadding && held >= bits) throw impossibleLength(count, alphabet);
      if (refusesPadding && (place === 0 || place + pads > group)) {
        throw codingError(`${count === 0 ? "Leading" : "Excess"} padding not allowed`);
      }
    } else if (table[byte] < 0) {
      if (ignored === null || ignored.includes(byte)) continue;
      throw codingError(byte === EQUALS ? "Padding not allowed" : `Only base${alphabet.length} data is allowed`);
    } else {
      if (pads > 0 && refusesPadding) {
        throw codingError(place + pads === group ? "Excess data after padding" : "Discontinuous padding not allowed");
      }
      pads = 0;
      count++;
      pending = (pending << bits) | table[byte];
      if ((held += bits) >= 8) data[at++] = pending >> (held -= 8);
    }
  }
  if (held >= bits) throw impossibleLength(count, alphabet);
  if (isPadded && count % group !== 0 && (count % group) + pads < group) throw codingError("Incorrect padding");
  if (isCanonical && (pending & ((1 << held) - 1)) !== 0) throw codingError("Non-zero padding bits");
  return trimmed(data, at);
}
