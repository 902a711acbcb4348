/**
 * The filters that keep the data's length: differences between bytes, and machine code's relative branches made
 * absolute. Each changes `data` in place, and says how much of it is done. The rest comes again with what follows.
 */
import { viewOf } from "../coders.ts";

export type Converter = (data: Uint8Array, position: number) => number;

/** 1 to encode, and -1 to decode. */
export type Direction = 1 | -1;

export function deltaConverter(distance: number, direction: Direction): Converter {
  const history = new Uint8Array(256);
  return (data, position) => {
    for (let i = 0; i < data.length; i++) {
      const byte = data[i];
      data[i] -= direction * history[(position + i - distance) & 255];
      history[(position + i) & 255] = direction === 1 ? byte : data[i];
    }
    return data.length;
  };
}

/** For instructions of four bytes. `shift` is what to add to a target. */
function wordConverter(isLittleEndian: boolean, convert: (word: number, shift: number, sign: Direction) => number) {
  return (direction: Direction): Converter =>
    (data, position) => {
      const view = viewOf(data);
      for (let i = 0; i + 4 <= data.length; i += 4) {
        view.setInt32(
          i,
          convert(view.getInt32(i, isLittleEndian), direction * (position + i), direction),
          isLittleEndian,
        );
      }
      return data.length & ~3;
    };
}

const powerPc = wordConverter(false, (word, shift) =>
  (word & 0xfc000003) === 0x48000001 ? 0x48000001 | ((word + shift) & 0x03fffffc) : word,
);

const arm = wordConverter(true, (word, shift, sign) =>
  word >>> 24 === 0xeb ? 0xeb000000 | ((word + (shift >> 2) + 2 * sign) & 0xffffff) : word,
);

const sparc = wordConverter(false, (word, shift) => {
  if (word >>> 22 !== 0x100 && word >>> 22 !== 0x1ff) return word;
  return 0x40000000 | ((((word + (shift >> 2)) << 9) >> 9) & 0x3fffffff);
});

const arm64 = wordConverter(true, (word, shift, sign) => {
  if (word >>> 26 === 0x25) return 0x94000000 | ((word + (shift >> 2)) & 0x03ffffff);
  const page = ((word >>> 29) & 3) | ((word >>> 3) & 0x1ffffc);
  if ((word & 0x9f000000) >>> 24 !== 0x90 || (page + 0x20000) & 0x1c0000) return word;
  const moved = ((page + sign * ((sign * shift) >>> 12)) << 14) >> 14;
  return (word & 0x9000001f) | ((moved & 3) << 29) | ((moved & 0x1ffffc) << 3);
});

function armThumb(direction: Direction): Converter {
  return (data, position) => {
    const view = viewOf(data);
    let i = 0;
    for (; i + 4 <= data.length; i += 2) {
      if ((data[i + 1] & 0xf8) !== 0xf0 || (data[i + 3] & 0xf8) !== 0xf8) continue;
      const halves = ((view.getUint16(i, true) & 0x7ff) << 11) | (view.getUint16(i + 2, true) & 0x7ff);
      const target = halves + ((direction * (position + i + 4)) >> 1);
      view.setUint16(i, 0xf000 | ((target >> 11) & 0x7ff), true);
      view.setUint16((i += 2), 0xf800 | (target & 0x7ff), true);
    }
    return i;
  };
}

/** For the templates from 16 up, which of a bundle's three slots hold branches. */
const ITANIUM_BRANCHES = [4, 4, 6, 6, 0, 0, 7, 7, 4, 4, 0, 0, 4, 4, 0, 0];

function itanium(direction: Direction): Converter {
  return (data, position) => {
    const view = viewOf(data);
    for (let i = 0; i + 16 <= data.length; i += 16) {
      const slots = data[i] & 16 ? ITANIUM_BRANCHES[data[i] & 15] : 0;
      if (slots === 0) continue;
      let bundle = view.getBigUint64(i, true) | (view.getBigUint64(i + 8, true) << 64n);
      for (let slot = 0; slot < 3; slot++) {
        const place = (bit: number): bigint => BigInt(5 + 41 * slot + bit);
        const field = (bit: number, width: number): number => Number(BigInt.asUintN(width, bundle >> place(bit)));
        if (!(slots & (1 << slot)) || field(37, 4) !== 5 || field(9, 3) !== 0) continue;
        const target = field(13, 20) | (field(36, 1) << 20);
        const change = target ^ (target + ((direction * (position + i)) >> 4));
        bundle ^= (BigInt(change & 0xfffff) << place(13)) | (BigInt((change >> 20) & 1) << place(36));
      }
      view.setBigUint64(i, bundle, true);
      view.setBigUint64(i + 8, bundle >> 64n, true);
    }
    return data.length & ~15;
  };
}

/** A call or jump is taken for one if its target is near, and the opcodes skipped just before it leave no doubt. */
function x86(direction: Direction): Converter {
  const isNear = (topByte: number): boolean => topByte === 0 || topByte === 0xff;
  /** Bit n: an opcode was skipped n bytes back. Bit n + 4: its target looked near. */
  let skipped = 0;
  let lastOpcode = -Infinity;
  return (data, position) => {
    const view = viewOf(data);
    let i = 0;
    for (; i + 5 <= data.length; i++) {
      if ((data[i] & 0xfe) !== 0xe8) continue;
      for (let gap = Math.min(position + i - lastOpcode, 5); gap > 0; gap--) skipped = (skipped & 0x77) << 1;
      lastOpcode = position + i;
      if (!isNear(data[i + 4]) || skipped > 8 || skipped === 6) {
        skipped |= isNear(data[i + 4]) ? 0x11 : 1;
        continue;
      }
      const shift = direction * (position + i + 5);
      const overlap = 24 - 8 * (31 - Math.clz32(skipped));
      let target = (view.getInt32(i + 1, true) + shift) | 0;
      if (skipped !== 0 && isNear((target >>> overlap) & 0xff))
        target = ((target ^ ((256 << overlap) - 1)) + shift) | 0;
      view.setInt32(i + 1, (target << 7) >> 7, true);
      skipped = 0;
      i += 4;
    }
    return i;
  };
}

/** By filter number, with the alignment of each machine's instructions. */
export const BRANCH_FILTERS = new Map<number, { create: (direction: Direction) => Converter; alignment: number }>([
  [4, { create: x86, alignment: 1 }],
  [5, { create: powerPc, alignment: 4 }],
  [6, { create: itanium, alignment: 16 }],
  [7, { create: arm, alignment: 4 }],
  [8, { create: armThumb, alignment: 2 }],
  [9, { create: sparc, alignment: 4 }],
  [10, { create: arm64, alignment: 4 }],
]);
