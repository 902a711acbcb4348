/** Cyclic redundancy checks. */

/** Four tables of 256: what a byte adds to the check when 0, 1, 2 or 3 more bytes follow it. */
const effects = new Int32Array(1024);

function fillEffects(): void {
  for (let i = 0; i < effects.length; i++) {
    let effect = i < 256 ? i : effects[i - 256];
    for (let bit = 0; bit < 8; bit++) effect = (effect >>> 1) ^ (-(effect & 1) & 0xedb88320);
    effects[i] = effect;
  }
}

/** The CRC-32 of zip and gzip, going on from `previous`. */
export function crc32(data: Uint8Array, previous = 0): number {
  if (effects[1] === 0) fillEffects();
  let crc = ~previous;
  let i = 0;
  for (; i + 4 <= data.length; i += 4) {
    crc ^= data[i] | (data[i + 1] << 8) | (data[i + 2] << 16) | (data[i + 3] << 24);
    crc =
      effects[768 + (crc & 255)] ^
      effects[512 + ((crc >>> 8) & 255)] ^
      effects[256 + ((crc >>> 16) & 255)] ^
      effects[crc >>> 24];
  }
  for (; i < data.length; i++) crc = effects[(crc ^ data[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The CCITT check of BinHex and XMODEM. */
export function crc16(data: Uint8Array, previous: number): number {
  let crc = previous;
  for (const byte of data) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
  }
  return crc & 0xffff;
}
