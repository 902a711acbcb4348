/** The encodings of mail: uuencode, and quoted-printable (RFC 2045). Text here has a character for each byte. */
import { latin1Bytes, latin1Text } from "../../objects/bytes/builder.ts";
import { ALPHABETS, codingError, NEWLINE } from "./alphabets.ts";
import { encodeDigits } from "./base64.ts";

const SPACE = 32;
const BACKTICK = 96;
const RETURN = 13;
const LONGEST_LINE = 76;

export function encodeUuLine(data: Uint8Array, usesBacktick: boolean): Uint8Array {
  if (data.length > 45) throw codingError("At most 45 bytes at once");
  const line = new Uint8Array(2 + 4 * Math.ceil(data.length / 3)).fill(SPACE);
  line[0] += data.length;
  line.set(encodeDigits(data, ALPHABETS.UU, false), 1);
  line[line.length - 1] = NEWLINE;
  return usesBacktick ? line.map((byte) => (byte === SPACE ? BACKTICK : byte)) : line;
}

export function decodeUuLine(line: Uint8Array): Uint8Array {
  if (line.length === 0) throw codingError("Missing length byte");
  const data = new Uint8Array((line[0] - SPACE) & 63);
  let i = 1;
  for (let at = 0, pending = 0, held = 0; at < data.length; i++) {
    // Mail may have lost the spaces that ended the line.
    const byte = i >= line.length || line[i] === NEWLINE || line[i] === RETURN ? SPACE : line[i];
    if (byte < SPACE || byte > BACKTICK) throw codingError("Illegal char");
    pending = (pending << 6) | ((byte - SPACE) & 63);
    if ((held += 6) >= 8) data[at++] = pending >> (held -= 8);
  }
  if (/[^ `\r\n]/.test(latin1Text(line.subarray(i)))) throw codingError("Trailing garbage");
  return data;
}

export function decodeQuotedPrintable(data: Uint8Array, isHeader: boolean): Uint8Array {
  const text = latin1Text(data).replace(/=(?:([\da-f]{2})|\r[^\n]*\n?|\n|=|$)|_/gi, (found, hex?: string) => {
    if (hex !== undefined) return String.fromCharCode(parseInt(hex, 16));
    if (found === "_") return isHeader ? " " : "_";
    return found === "==" ? "=" : "";
  });
  return latin1Bytes(text);
}

const escape = (char: string): string => `=${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
const isBlank = (char: string | undefined): boolean => char === " " || char === "\t";

export function encodeQuotedPrintable(
  data: Uint8Array,
  quotesBlanks: boolean,
  isText: boolean,
  isHeader: boolean,
): Uint8Array {
  const source = latin1Text(data);
  // The first line decides how all of them end.
  const ending = source[source.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
  const lines: string[] = [];
  let line = "";
  const needsEscape = (char: string, next: string | undefined): boolean => {
    if (isBlank(char)) return quotesBlanks || next === undefined;
    if (char === "\r" || char === "\n") return !isText;
    if (char === ".") return line === "" && (next === undefined || "\r\n\0".includes(next));
    return char < " " || char > "~" || char === "=" || (isHeader && char === "_");
  };
  for (let i = 0; i < source.length; i++) {
    const char = source[i];
    const next = source.at(i + 1);
    if (isText && (char === "\n" || (char === "\r" && next === "\n"))) {
      lines.push(isBlank(line.at(-1)) ? line.slice(0, -1) + escape(line.at(-1)!) : line);
      line = "";
      if (char === "\r") i++;
      continue;
    }
    const piece = needsEscape(char, next) ? escape(char) : isHeader && char === " " ? "_" : char;
    const endsLine = piece.length === 1 && (next === undefined || next === "\n");
    if (line.length + piece.length >= LONGEST_LINE && !endsLine) {
      lines.push(`${line}=`);
      line = "";
    }
    line += piece;
  }
  return latin1Bytes([...lines, line].join(ending));
}
