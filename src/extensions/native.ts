/** The native layer as JavaScript sees it. Arguments and results cross in words that both sides share (layer.h). */
import type { Int, PyObject } from "../objects/model/object.ts";
import { fromBigInt } from "../objects/model/values.ts";

/** An address in the process. User space fits 53 bits. */
export type Address = number;

/** Indices into `native.halves`. */
export const enum Field {
  Thread = 24,
  Errno = 26,
  Waiting,
  DeadCount,
  Doorbell,
  Arena = 32,
  Handles = 34,
  Dead = 36,
  Overflow = 38,
  Referents = 40,
  FreeBlocks = 42,
  Now = 107,
}
export const SHARED_SIZE = 432;

/** What the layer asks of TypeScript. The API's functions are numbered after these. */
export const enum Request {
  Forget,
  Attach,
  Detach,
  StandIn,
  Thunk,
  FirstFunction,
}

/** The addresses that addon.c gives. */
export type Helper =
  | "interpreter"
  | "nextWord"
  | "nextReal"
  | "thunks"
  | "findSymbol"
  | "openLibrary"
  | "libraryError"
  | "giveWay"
  | "threadStateFor"
  | "calloc"
  | "free"
  | "allocateObject"
  | "destroy"
  | "disposeHandle"
  | "endJob"
  | "memoryInUse"
  | "trackedAfter"
  | "listReferents"
  | "runFinalizer"
  | "smallInts"
  | "emptyTuple"
  | "reserveItems"
  | "dropItems"
  | "callFunction"
  | "callMethodDescriptor"
  | "doNothing"
  | "plainDealloc"
  | "subtypeDealloc"
  | "typeDealloc"
  | "moduleDealloc"
  | "capsuleDealloc"
  | "unicodeDealloc"
  | "tupleDealloc"
  | "listDealloc"
  | "viewDealloc"
  | "appendedModule"
  | "answerProgram"
  | "memoryViewDealloc"
  | "moduleTraverse"
  | "moduleClear";

export interface Addon extends Readonly<Record<Helper, Address>> {
  call(): void;
  watch(object: PyObject): void;
  watched(): PyObject | undefined;
  memoryAt(address: Address, length: number): ArrayBuffer;
  addressOf(array: Uint8Array): Address;
}

/** Filled when the layer is loaded. An interpreter that can load it has its JavaScript realm to itself. */
export const native = {
  addon: null as unknown as Addon,
  halves: new Int32Array(0),
  reals: new Float64Array(0),
};

export const HIGH = 2 ** 32;
const SIZE_LIMIT = 2 ** 63;
const EXACT_HIGH = 2 ** 21 - 1;

export function joinHalves(low: number, high: number): number {
  return high === low >> 31 ? low : high * HIGH + (low >>> 0);
}

export function exactInt(low: number, high: number): Int {
  if (high < EXACT_HIGH && high > -EXACT_HIGH) return joinHalves(low, high);
  return fromBigInt((BigInt(high) << 32n) + BigInt(low >>> 0));
}

/** A number past 2**63 stands for the greatest `Py_ssize_t`, which rounds to that. */
export function lowHalf(value: Int): number {
  if (typeof value === "bigint") return Number(BigInt.asIntN(32, value));
  return value >= SIZE_LIMIT ? -1 : value | 0;
}

export function highHalf(value: Int): number {
  if (typeof value === "bigint") return Number(BigInt.asIntN(32, value >> 32n));
  return value >= SIZE_LIMIT ? 0x7fffffff : Math.floor(value / HIGH) | 0;
}

/** An address, or a size, which is rounded past 2**53. */
export function word(index: number): number {
  const { halves } = native;
  return joinHalves(halves[2 * index], halves[2 * index + 1]);
}

export function intWord(index: number): number {
  return native.halves[2 * index];
}

export function longWord(index: number): Int {
  return exactInt(native.halves[2 * index], native.halves[2 * index + 1]);
}

export function unsignedWord(index: number): Int {
  return exactInt(native.halves[2 * index], native.halves[2 * index + 1] >>> 0);
}

export function setWord(index: number, value: Int): void {
  const { halves } = native;
  if (typeof value === "number" && value === (value | 0)) {
    halves[2 * index] = value;
    halves[2 * index + 1] = value >> 31;
    return;
  }
  halves[2 * index] = lowHalf(value);
  halves[2 * index + 1] = highHalf(value);
}

/** Calls C with no ceremony; calls.ts has that. The result stays in word 0, for those who need another type. */
export function callNative(target: Address, a: Int = 0, b: Int = 0, c: Int = 0, d: Int = 0, e: Int = 0): number {
  setWord(0, target);
  setWord(1, a);
  setWord(2, b);
  setWord(3, c);
  setWord(4, d);
  setWord(5, e);
  native.addon.call();
  return word(0);
}
