/** `int` and `float`. An int is a tag, for its sign and length, and then digits of 30 bits. */
import type { Int } from "../../objects/model/object.ts";
import { fromBigInt } from "../../objects/model/values.ts";
import { freeBlock, isInArena, known, newObject } from "../heap.ts";
import { addToCount, readInt, readReal, writeInt, writeReal, writeWord } from "../memory.ts";
import { type Address, callNative, native } from "../native.ts";

const TAG = 16;
export const DIGITS = 24;
export const DIGIT_SIZE = 4;
const BASE = 2 ** 30;
const FLOAT_VALUE = 16;
const FIRST_SMALL_INT = -5;
const LAST_SMALL_INT = 256;
const SMALL_INT_SIZE = 32;

const enum Sign {
  Zero = 1,
  Negative = 2,
}

/** The digits of its magnitude, least significant first. */
export function digitsOf(value: Int): number[] {
  const bits = (value < 0 ? -value : value).toString(2);
  const digits: number[] = [];
  for (let end = bits.length; end > 0 && value !== 0; end -= 30)
    digits.push(parseInt(bits.slice(Math.max(0, end - 30), end), 2));
  return digits;
}

export function readDigits(address: Address, count: number): Int {
  let bits = "0b0";
  for (let i = count - 1; i >= 0; i--)
    bits += readInt(address + i * DIGIT_SIZE)
      .toString(2)
      .padStart(30, "0");
  return fromBigInt(BigInt(bits));
}

export function writeLong(address: Address, value: Int, digits = digitsOf(value)): void {
  writeWord(address + TAG, 8 * digits.length + (value === 0 ? Sign.Zero : value < 0 ? Sign.Negative : 0));
  digits.forEach((digit, i) => writeInt(address + DIGITS + i * DIGIT_SIZE, digit));
}

export function readLong(address: Address): Int {
  const tag = readInt(address + TAG);
  const count = tag >> 3;
  if (count === 0) return 0;
  let magnitude: Int = readInt(address + DIGITS);
  if (count > 1) {
    const high = readInt(address + DIGITS + DIGIT_SIZE);
    magnitude = count === 2 && high < 2 ** 23 ? high * BASE + magnitude : readDigits(address + DIGITS, count);
  }
  return tag & Sign.Negative ? -magnitude : magnitude;
}

export const readFloat = (address: Address): number => readReal(address + FLOAT_VALUE);
export const writeFloat = (address: Address, value: number): void => writeReal(address + FLOAT_VALUE, value);

function newInt(value: Int): Address {
  if (typeof value === "bigint") {
    const digits = digitsOf(value);
    const large = newObject(known.int, DIGITS + digits.length * DIGIT_SIZE);
    writeLong(large, value, digits);
    return large;
  }
  const address = newObject(known.int, DIGITS + 2 * DIGIT_SIZE);
  const magnitude = Math.abs(value);
  writeWord(address + TAG, (magnitude < BASE ? 8 : 16) + (value < 0 ? Sign.Negative : 0));
  writeInt(address + DIGITS, magnitude & (BASE - 1));
  writeInt(address + DIGITS + DIGIT_SIZE, Math.floor(magnitude / BASE));
  return address;
}

/** The numbers that C was given lately, so that `f(x, x)` gets one pointer twice. Floats have the upper half. */
const recent = { addresses: new Float64Array(129), values: new Float64Array(129).fill(NaN), large: 0n };

function remember(slot: number, value: number, address: Address): Address {
  const old = recent.addresses[slot];
  if (old !== 0 && addToCount(old, -1) === 1) {
    if (isInArena(old)) freeBlock(old);
    else callNative(native.addon.free, old);
  }
  recent.values[slot] = value;
  recent.addresses[slot] = address;
  addToCount(address, 1);
  return address;
}

function recall(slot: number): Address {
  addToCount(recent.addresses[slot], 1);
  return recent.addresses[slot];
}

const LARGE_SLOT = 128;

export function intReference(value: Int): Address {
  if (typeof value === "bigint")
    return recent.large === value ? recall(LARGE_SLOT) : remember(LARGE_SLOT, 0, newInt((recent.large = value)));
  if (value >= FIRST_SMALL_INT && value <= LAST_SMALL_INT)
    return native.addon.smallInts + (value - FIRST_SMALL_INT) * SMALL_INT_SIZE;
  const slot = value & 63;
  return recent.values[slot] === value ? recall(slot) : remember(slot, value, newInt(value));
}

export function floatReference(value: number): Address {
  const slot = 64 + ((value * 61) & 63);
  if (Object.is(recent.values[slot], value)) return recall(slot);
  const address = newObject(known.float, FLOAT_VALUE + 8);
  writeFloat(address, value);
  return remember(slot, value, address);
}
