// Decodes the bytes of a source file: a byte-order mark, a coding line, or else UTF-8.

import { countCodePoints } from "./characters.ts";
import { SourceError } from "./error.ts";

export interface DecodeOptions {
  /** Given for a program read from a file, whose errors are worded differently. */
  filename?: string | undefined;
  /** Decodes with a codec other than UTF-8 and Latin-1. Throws if it cannot. */
  decode?: ((bytes: Uint8Array, encoding: string) => string) | undefined;
}

const CODING_LINE = /^[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/;
const LINE_WITHOUT_CODE = /^[ \t\f]*(?:#|$)/;

function decodeLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += 4096)
    text += String.fromCharCode(...bytes.subarray(start, start + 4096));
  return text;
}

function normalName(encoding: string): string {
  const name = encoding.slice(0, 12).toLowerCase().replaceAll("_", "-");
  if (/^utf-8(-|$)/.test(name)) return "utf-8";
  return /^(latin-1|iso-8859-1|iso-latin-1)(-|$)/.test(name) ? "iso-8859-1" : encoding;
}

/** The coding line is the first line, or the second if the first holds no code. */
function findCodingLine(bytes: Uint8Array): { encoding: string; lineno: number; line: string } | null {
  let start = 0;
  for (let lineno = 1; lineno <= 2; lineno++) {
    let end = start;
    while (end < bytes.length && bytes[end] !== 10 && bytes[end] !== 13) end++;
    const line = decodeLatin1(bytes.subarray(start, end));
    const name = CODING_LINE.exec(line)?.[1];
    if (name !== undefined) return { encoding: normalName(name), lineno, line };
    if (!LINE_WITHOUT_CODE.test(line)) break;
    start = end + (bytes[end] === 13 && bytes[end + 1] === 10 ? 2 : 1);
  }
  return null;
}

/** Returns the text, with its line endings as they were. Throws a `SourceError`. */
export function decodeSource(bytes: Uint8Array, options: DecodeOptions = {}): string {
  try {
    return decodeAsDeclared(bytes, options);
  } catch (error) {
    if (error instanceof SourceError && looksLikeUtf16(bytes))
      error.note = "The source seems to be saved as UTF-16 or UTF-32, which Python does not read. Save it as UTF-8.";
    throw error;
  }
}

function looksLikeUtf16([a, b, c, d]: Uint8Array): boolean {
  return (a === 0xff && b === 0xfe) || (a === 0xfe && b === 0xff) || (a === 0 && c === 0) || (b === 0 && d === 0);
}

function nullByteError(bytes: Uint8Array, at: number, isFile: boolean): SourceError {
  if (!isFile) return new SourceError("SyntaxError", "source code string cannot contain null bytes");
  const lines = new TextDecoder().decode(bytes.subarray(0, at)).split(/\r\n?|\n/);
  const lineno = lines.length;
  return new SourceError("SyntaxError", "source code cannot contain null bytes", lineno, 0, lineno, 0, lines.at(-1));
}

function decodeAsDeclared(bytes: Uint8Array, options: DecodeOptions): string {
  const nullAt = bytes.indexOf(0);
  if (nullAt >= 0) {
    const isFile = options.filename !== undefined;
    // A file is read in order, so bad bytes that come earlier are reported first.
    if (isFile) decodeAsDeclared(bytes.subarray(0, nullAt), options);
    throw nullByteError(bytes, nullAt, isFile);
  }
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (hasMark) bytes = bytes.subarray(3);
  const coding = findCodingLine(bytes);
  if (coding === null || coding.encoding === "utf-8") return decodeUtf8(bytes, options.filename);
  const { encoding, lineno, line } = coding;
  if (hasMark)
    throw new SourceError(
      "SyntaxError",
      `encoding problem: ${encoding} with BOM`,
      lineno,
      0,
      lineno,
      line.length,
      line,
    );
  if (encoding === "iso-8859-1") return decodeLatin1(bytes);
  if (options.decode === undefined) throw new SourceError("SyntaxError", `unknown encoding: ${encoding}`, 0, -1);
  return options.decode(bytes, encoding);
}

function decodeUtf8(bytes: Uint8Array, filename: string | undefined): string {
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  if (!text.includes("\ufffd")) return text;
  // The replacement character may be in the source itself. If so, it encodes back to the same bytes.
  let byteIndex = 0;
  let index = 0;
  for (let found = text.indexOf("\ufffd"); found >= 0; found = text.indexOf("\ufffd", found + 1)) {
    byteIndex += new TextEncoder().encode(text.slice(index, found)).length;
    index = found;
    if (bytes[byteIndex] === 0xef && bytes[byteIndex + 1] === 0xbf && bytes[byteIndex + 2] === 0xbd) continue;
    const before = text.slice(0, found).split(/\r\n?|\n/);
    const lineno = before.length;
    const offset = countCodePoints(before[lineno - 1]) + 1;
    const line = before[lineno - 1] + /^[^\r\n]*/.exec(text.slice(found))![0];
    const message =
      `Non-UTF-8 code starting with '\\x${bytes[byteIndex].toString(16)}'${filename === undefined ? "" : ` in file ${filename}`} ` +
      `on line ${lineno}, but no encoding declared; see https://peps.python.org/pep-0263/ for details`;
    throw new SourceError("SyntaxError", message, lineno, offset, lineno, offset, line);
  }
  return text;
}
