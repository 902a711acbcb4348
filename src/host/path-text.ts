// File names are bytes. As text they are UTF-8, with each stray byte as a lone surrogate from U+DC80 to U+DCFF.

const ESCAPED_BYTE = /(?<![\ud800-\udbff])[\udc80-\udcff]/;

export function hasEscapedBytes(path: string): boolean {
  return ESCAPED_BYTE.test(path);
}

export function pathToBytes(path: string): Uint8Array {
  const encoder = new TextEncoder();
  if (!hasEscapedBytes(path)) return encoder.encode(path);
  const bytes: number[] = [];
  for (const character of path) {
    const unit = character.charCodeAt(0);
    if (unit >= 0xdc80 && unit <= 0xdcff) bytes.push(unit & 0xff);
    else bytes.push(...encoder.encode(character));
  }
  return Uint8Array.from(bytes);
}

export function pathFromBytes(bytes: Uint8Array): string {
  let text = "";
  for (let i = 0; i < bytes.length;) {
    const length = sequenceLength(bytes, i);
    if (length === 0) {
      text += String.fromCharCode(0xdc00 | bytes[i++]);
      continue;
    }
    let point = length === 1 ? bytes[i] : bytes[i] & (0xff >> (length + 1));
    for (let k = 1; k < length; k++) point = (point << 6) | (bytes[i + k] & 0x3f);
    text += String.fromCodePoint(point);
    i += length;
  }
  return text;
}

/** The length of the well-formed UTF-8 sequence at `at`, or 0 if there is none. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (at + length > bytes.length) return 0;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (bytes[at + 1] < lowest || bytes[at + 1] > highest) return 0;
  for (let k = 2; k < length; k++) if ((bytes[at + k] & 0xc0) !== 0x80) return 0;
  return length;
}

/** A path that was put together with `/`, as the platform writes it. */
export function platformPath(platform: string, path: string): string {
  return platform === "win32" ? path.replaceAll("/", "\\") : path;
}
