/** The CCITT check of BinHex and XMODEM. */
export function crc16(data: Uint8Array, previous: number): number {
  let crc = previous;
  for (const byte of data) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0);
  }
  return crc & 0xffff;
}
