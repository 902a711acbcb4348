/** Base85 and Ascii85: five digits for four bytes. Ascii85 also has one letter for four zeros or four spaces. */
import { allocateBytes, BytesBuilder, concatenateBytes, latin1Bytes } from "../../objects/bytes/builder.ts";
import { ALPHABETS, codingError, digitTable, NEWLINE, trimmed, wrapLines } from "./alphabets.ts";

const FOUR_SPACES = 0x20202020;
/** Letters that stand for a whole group. */
type Abbreviations = ReadonlyMap<number, number> | null;

function abbreviations(foldsSpaces: boolean): Map<number, number> {
  const words = new Map([["z".charCodeAt(0), 0]]);
  return foldsSpaces ? words.set("y".charCodeAt(0), FOUR_SPACES) : words;
}

export function encodeBase85(
  data: Uint8Array,
  alphabet: Uint8Array,
  isPadded: boolean,
  short: Abbreviations = null,
): Uint8Array {
  const letters = short && new Map([...short].map(([letter, word]) => [word, letter]));
  const text = allocateBytes(Math.ceil(data.length / 4) * 5);
  let at = 0;
  for (let i = 0; i < data.length; i += 4) {
    let word = 0;
    for (let k = i; k < i + 4; k++) word = word * 256 + (k < data.length ? data[k] : 0);
    const size = isPadded ? 4 : Math.min(data.length - i, 4);
    const letter = size === 4 ? letters?.get(word) : undefined;
    if (letter !== undefined) {
      text[at++] = letter;
      continue;
    }
    for (let k = 4; k >= 0; k--, word = Math.floor(word / 85)) text[at + k] = alphabet[word % 85];
    at += size + 1;
  }
  return trimmed(text, at);
}

export function decodeBase85(
  text: Uint8Array,
  alphabet: Uint8Array,
  ignored: Uint8Array,
  isCanonical: boolean,
  short: Abbreviations = null,
): Uint8Array {
  const table = digitTable(alphabet);
  const data = new BytesBuilder(text.length);
  const addWord = (word: number, size: number, start: number): void => {
    if (word > 0xffffffff)
      throw codingError(short ? "Ascii85 overflow" : `Base85 overflow in hunk starting at byte ${start}`);
    for (let k = 0; k < size; k++) data.addByte(word >>> (24 - 8 * k));
  };
  let [word, count] = [0, 0];
  for (let i = 0; i < text.length; i++) {
    const byte = text[i];
    if (table[byte] >= 0) {
      word = word * 85 + table[byte];
      if (++count < 5) continue;
      if (short && isCanonical && word === 0) throw codingError("Non-canonical encoding, use 'z' for all-zero groups");
      addWord(word, 4, i - (i % 5));
      word = count = 0;
    } else if (short?.has(byte)) {
      if (count > 0) throw codingError(`'${String.fromCharCode(byte)}' inside Ascii85 5-tuple`);
      addWord(short.get(byte)!, 4, i);
    } else if (!ignored.includes(byte)) {
      throw codingError(
        short ? `Non-Ascii85 digit found: ${String.fromCharCode(byte)}` : `bad Base85 character at position ${i}`,
      );
    }
  }
  if (count === 1) throw codingError(`Incomplete ${short ? "Ascii85" : "Base85"} group`);
  if (count > 0) {
    // The missing digits are taken as the highest, so that the bytes before them come out right.
    const scale = 85 ** (5 - count);
    const filled = (word + 1) * scale - 1;
    addWord(filled, count - 1, text.length - (text.length % 5));
    const encoded = filled - (filled % 256 ** (5 - count));
    if (isCanonical && Math.floor(encoded / scale) !== word) throw codingError("Non-zero padding bits");
  }
  return data.finish();
}

const [OPENING, CLOSING] = ["<~", "~>"].map(latin1Bytes);

export function encodeAscii85(
  data: Uint8Array,
  foldsSpaces: boolean,
  width: number,
  isPadded: boolean,
  isFramed: boolean,
): Uint8Array {
  const text = encodeBase85(data, ALPHABETS.ASCII85, isPadded, abbreviations(foldsSpaces));
  if (!isFramed) return wrapLines(text, width, 1);
  const line = width === 1 ? 2 : width;
  const lastLine = ((text.length + 1) % line) + 1;
  const gap = line > 0 && lastLine + 2 > line ? [NEWLINE] : [];
  return concatenateBytes([wrapLines(concatenateBytes([OPENING, text]), line, 1), Uint8Array.from(gap), CLOSING]);
}

export function decodeAscii85(
  text: Uint8Array,
  foldsSpaces: boolean,
  isFramed: boolean,
  ignored: Uint8Array,
  isCanonical: boolean,
): Uint8Array {
  if (isFramed) {
    if (text.at(-2) !== CLOSING[0] || text.at(-1) !== CLOSING[1])
      throw codingError("Ascii85 encoded byte sequences must end with b'~>'");
    text = text.subarray(0, -2);
    if (text[0] === OPENING[0] && text[1] === OPENING[1]) text = text.subarray(2);
  }
  return decodeBase85(text, ALPHABETS.ASCII85, ignored, isCanonical, abbreviations(foldsSpaces));
}
