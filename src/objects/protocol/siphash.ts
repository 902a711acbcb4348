/**
 * SipHash-1-3. Each 64-bit word is a pair of int32s, the low one first, so that nothing needs a bigint.
 * A message is put into `block` a part at a time, between `startHash` and the `absorb` that is told it is the last.
 */
export const BLOCK_BYTES = 512;
/** It has room for the last word, which holds the bytes left over and the length. */
export const block = new Int32Array(BLOCK_BYTES / 4 + 2);
export const lastHash = { high: 0 };

const state = new Int32Array(8);

/** `key` is four int32s. The constants spell "somepseudorandomlygeneratedbytes". */
export function startHash(key: Int32Array): void {
  state[0] = key[0] ^ 0x70736575;
  state[1] = key[1] ^ 0x736f6d65;
  state[2] = key[2] ^ 0x6e646f6d;
  state[3] = key[3] ^ 0x646f7261;
  state[4] = key[0] ^ 0x6e657261;
  state[5] = key[1] ^ 0x6c796765;
  state[6] = key[2] ^ 0x79746573;
  state[7] = key[3] ^ 0x74656462;
}

/** Takes in `count` words. After the last, gives the hash's low half and leaves its high half in `lastHash`. */
export function absorb(count: number, isLast: boolean): number {
  let aLow = state[0];
  let aHigh = state[1];
  let bLow = state[2];
  let bHigh = state[3];
  let cLow = state[4];
  let cHigh = state[5];
  let dLow = state[6];
  let dHigh = state[7];
  // A round for each word, and at the end three more with no input.
  for (let i = 0, rounds = isLast ? count + 3 : count, spare; i < rounds; i++) {
    const low = i < count ? block[2 * i] : 0;
    const high = i < count ? block[2 * i + 1] : 0;
    if (i === count) cLow ^= 0xff;
    dLow ^= low;
    dHigh ^= high;
    // a += b; b = rotate(b, 13) ^ a; a = rotate(a, 32)
    spare = (aLow + bLow) | 0;
    aLow = (aHigh + bHigh + +(spare >>> 0 < bLow >>> 0)) | 0;
    aHigh = spare;
    spare = ((bLow << 13) | (bHigh >>> 19)) ^ aHigh;
    bHigh = ((bHigh << 13) | (bLow >>> 19)) ^ aLow;
    bLow = spare;
    // c += d; d = rotate(d, 16) ^ c
    cLow = (cLow + dLow) | 0;
    cHigh = (cHigh + dHigh + +(cLow >>> 0 < dLow >>> 0)) | 0;
    spare = ((dLow << 16) | (dHigh >>> 16)) ^ cLow;
    dHigh = ((dHigh << 16) | (dLow >>> 16)) ^ cHigh;
    dLow = spare;
    // a += d; d = rotate(d, 21) ^ a
    aLow = (aLow + dLow) | 0;
    aHigh = (aHigh + dHigh + +(aLow >>> 0 < dLow >>> 0)) | 0;
    spare = ((dLow << 21) | (dHigh >>> 11)) ^ aLow;
    dHigh = ((dHigh << 21) | (dLow >>> 11)) ^ aHigh;
    dLow = spare;
    // c += b; b = rotate(b, 17) ^ c; c = rotate(c, 32)
    spare = (cLow + bLow) | 0;
    cLow = (cHigh + bHigh + +(spare >>> 0 < bLow >>> 0)) | 0;
    cHigh = spare;
    spare = ((bLow << 17) | (bHigh >>> 15)) ^ cHigh;
    bHigh = ((bHigh << 17) | (bLow >>> 15)) ^ cLow;
    bLow = spare;
    aLow ^= low;
    aHigh ^= high;
  }
  if (!isLast) state.set([aLow, aHigh, bLow, bHigh, cLow, cHigh, dLow, dHigh]);
  lastHash.high = aHigh ^ bHigh ^ cHigh ^ dHigh;
  return aLow ^ bLow ^ cLow ^ dLow;
}
