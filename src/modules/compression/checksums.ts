/** CRC-32 and Adler-32, which pako computes but does not export. */

const POLYNOMIAL = 0xedb88320;
const ADLER_MODULUS = 65521;
/** The most bytes whose sums stay within 31 bits. */
const ADLER_RUN = 3800;

/** Row `n` has the remainder of each byte followed by `n` zeros, so that four bytes are taken at a time. */
const TABLE = new Int32Array(4 * 256);
for (let i = 0; i < TABLE.length; i++) {
  let crc = i < 256 ? i : TABLE[i - 256];
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  TABLE[i] = crc;
}

export function crc32(data: Uint8Array, start = 0): number {
  let crc = ~start;
  let i = 0;
  for (; i + 4 <= data.length; i += 4) {
    crc ^= data[i] | (data[i + 1] << 8) | (data[i + 2] << 16) | (data[i + 3] << 24);
    crc =
      TABLE[768 + (crc & 255)] ^ TABLE[512 + ((crc >> 8) & 255)] ^ TABLE[256 + ((crc >> 16) & 255)] ^ TABLE[crc >>> 24];
  }
  for (; i < data.length; i++) crc = (crc >>> 8) ^ TABLE[(crc ^ data[i]) & 255];
  return ~crc >>> 0;
}

/** The product of two polynomials, whose constant terms are in the top bit. */
function multiply(a: number, b: number): number {
  let product = 0;
  for (; a !== 0; a <<= 1, b = (b >>> 1) ^ (b & 1 ? POLYNOMIAL : 0)) if (a & 0x80000000) product ^= b;
  return product;
}

/** The CRC-32 of two pieces joined. */
export function combineCrc32(first: number, second: number, secondLength: number): number {
  let shifted = first;
  for (let power = 1 << 23, n = secondLength; n >= 1; n = Math.floor(n / 2), power = multiply(power, power)) {
    if (n % 2 === 1) shifted = multiply(power, shifted);
  }
  return (shifted ^ second) >>> 0;
}

export function adler32(data: Uint8Array, start = 1): number {
  let low = (start & 0xffff) % ADLER_MODULUS;
  let high = (start >>> 16) % ADLER_MODULUS;
  for (let i = 0; i < data.length; low %= ADLER_MODULUS, high %= ADLER_MODULUS) {
    for (const end = Math.min(data.length, i + ADLER_RUN); i < end; i++) high += low += data[i];
  }
  return high * 0x10000 + low;
}

export function combineAdler32(first: number, second: number, secondLength: number): number {
  const added = (first & 0xffff) + ADLER_MODULUS - 1;
  const high = (first >>> 16) + (second >>> 16) + (secondLength % ADLER_MODULUS) * added;
  return (high % ADLER_MODULUS) * 0x10000 + ((added + (second & 0xffff)) % ADLER_MODULUS);
}
