/** The checks that an .xz block may carry. */
import { sha256 } from "@noble/hashes/sha2.js";
import { crc32 } from "../checksums.ts";
import { littleEndian } from "./filters.ts";

export const CHECKS = { NONE: 0, CRC32: 1, CRC64: 4, SHA256: 10 };

export interface Digest {
  update(data: Uint8Array): void;
  digest(): Uint8Array;
}

/** The low and the high half of each byte's remainder. */
const CRC64_TABLE = new Int32Array(512);
for (let byte = 0; byte < 256; byte++) {
  let [low, high] = [byte, 0];
  for (let bit = 0; bit < 8; bit++) {
    const mask = -(low & 1);
    low = ((low >>> 1) | (high << 31)) ^ (mask & 0xd7870f42);
    high = (high >>> 1) ^ (mask & 0xc96c5795);
  }
  CRC64_TABLE.set([low, high], 2 * byte);
}

class Crc64 implements Digest {
  private low = -1;
  private high = -1;

  update(data: Uint8Array): void {
    let { low, high } = this;
    for (let i = 0; i < data.length; i++) {
      const row = 2 * ((low ^ data[i]) & 255);
      low = ((low >>> 8) | (high << 24)) ^ CRC64_TABLE[row];
      high = (high >>> 8) ^ CRC64_TABLE[row + 1];
    }
    this.low = low;
    this.high = high;
  }

  digest(): Uint8Array {
    return Uint8Array.from([~this.low, ~this.high].flatMap(littleEndian));
  }
}

export function isCheckSupported(check: number): boolean {
  return Object.values(CHECKS).includes(check);
}

export function newDigest(check: number): Digest {
  if (check === CHECKS.SHA256) return sha256.create();
  if (check === CHECKS.CRC64) return new Crc64();
  if (check === CHECKS.NONE) return { update() {}, digest: () => new Uint8Array(0) };
  let crc = 0;
  return { update: (data) => void (crc = crc32(data, crc)), digest: () => Uint8Array.from(littleEndian(crc)) };
}
