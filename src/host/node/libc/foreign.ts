// Calling C through koffi, which is optional and is loaded at the first call.
//
// The files in this folder know the structures and numbers of 64-bit Linux. Another system needs its own layouts and
// a translation of the numbers here, and nothing outside the folder.

import { createRequire } from "node:module";
import { HostError } from "../../host.ts";
import { whyNotLibc } from "../host-choice.ts";
import { pathFromBytes, pathToBytes } from "../../path-text.ts";
import { usingSpares } from "../spare-descriptors.ts";

export type Pointer = bigint;
type Argument = number | Pointer | string | ArrayBufferView | null;

/** The part of koffi that is used. */
export interface Koffi {
  load(path: string | null): {
    func(prototype: string): (...args: Argument[]) => unknown;
    symbol(name: string): Pointer;
  };
  errno(value?: number): number;
  address(memory: ArrayBufferView): Pointer;
  view(address: Pointer, size: number): ArrayBuffer;
  proto(prototype: string): unknown;
  proto(result: unknown, parameters: unknown[]): unknown;
  struct(members: Record<string, unknown>): unknown;
  sizeof(type: unknown): number;
  encode(memory: ArrayBufferView, type: unknown, value: unknown): void;
  decode(memory: ArrayBufferView, type: unknown): unknown;
  call(address: Pointer, type: unknown, ...args: unknown[]): unknown;
  unregister(callback: Pointer): void;
  pointer(type: unknown): unknown;
  register(callback: (...args: never[]) => unknown, type: unknown): Pointer;
}

interface Loaded {
  koffi: Koffi;
  /** Everything linked into Node: the C library, libuv and OpenSSL. */
  symbols: ReturnType<Koffi["load"]>;
}

const state: { loaded?: Loaded; problem?: string } = {};
const awaitingLoad: (() => void)[] = [];

/** Loads koffi if it can be, and says whether it is. */
export function tryLoad(): boolean {
  if (state.loaded !== undefined || state.problem !== undefined) return state.loaded !== undefined;
  state.problem = whyNotLibc();
  if (state.problem !== undefined) return false;
  try {
    const koffi = usingSpares(() => createRequire(import.meta.url)("koffi") as Koffi);
    state.loaded = { koffi, symbols: koffi.load(null) };
  } catch {
    state.problem = "the package koffi does not load here; set TAIPAN_HOST=portable to do without it";
    return false;
  }
  for (const action of awaitingLoad.splice(0)) action();
  return true;
}

export function isLoaded(): boolean {
  return state.loaded !== undefined;
}

export function whenLoaded(action: () => void): void {
  if (isLoaded()) action();
  else awaitingLoad.push(action);
}

export function loaded(): Loaded {
  if (!tryLoad()) throw new HostError("ENOSYS", state.problem);
  return state.loaded!;
}

/** A prototype without its name, such as "int(void*, int)". A result of `void*` or `str` is null for NULL. */
type Result<Prototype> = Prototype extends `void*(${string}`
  ? Pointer | null
  : Prototype extends `str(${string}`
    ? string | null
    : number;

/** C functions, each of which is looked up at its first call. */
export function declare<const Prototypes extends Record<string, string>>(
  prototypes: Prototypes,
): { [Name in keyof Prototypes]: (...args: Argument[]) => Result<Prototypes[Name]> } {
  const functions: Record<string, (...args: Argument[]) => unknown> = {};
  for (const name in prototypes) {
    functions[name] = (...args) => {
      if (!hasSymbol(name)) throw new HostError("ENOSYS", `this system has no ${name}()`);
      functions[name] = loaded().symbols.func(prototypes[name].replace("(", ` ${name}(`));
      return functions[name](...args);
    };
  }
  return functions as ReturnType<typeof declare<Prototypes>>;
}

export function hasSymbol(name: string): boolean {
  const { symbols } = loaded();
  try {
    symbols.symbol(name);
    return true;
  } catch {
    return false;
  }
}

export function symbol(name: string): Pointer {
  return loaded().symbols.symbol(name);
}

/** A function pointer that lasts as long as the process. */
export function callback(prototype: string, body: (...args: never[]) => unknown): Pointer {
  const { koffi } = loaded();
  return koffi.register(body, koffi.pointer(koffi.proto(prototype)));
}

export function errno(): number {
  return loaded().koffi.errno();
}

export function clearErrno(): void {
  loaded().koffi.errno(0);
}

/** For a call that fails by giving -1. */
export function checked(result: number): number {
  if (result === -1) throw new HostError(errno());
  return result;
}

/** For a call that gives its error number. */
export function succeeded(code: number): void {
  if (code !== 0) throw new HostError(code);
}

const c = /* @__PURE__ */ declare({ memcpy: "void*(void*, void*, size_t)", strlen: "size_t(void*)" });

/** Zeroed memory that does not move. */
export function allocate(size: number): DataView {
  return new DataView(new ArrayBuffer(size));
}

export function bytesIn(memory: DataView, start = 0, length = memory.byteLength - start): Uint8Array {
  return new Uint8Array(memory.buffer, memory.byteOffset + start, length);
}

/** Valid only while `memory` is kept. */
export function addressOf(memory: ArrayBufferView): Pointer {
  return loaded().koffi.address(memory);
}

/** What lies at an address, not copied. */
export function memoryAt(address: Pointer, size: number): ArrayBuffer {
  return loaded().koffi.view(address, size);
}

/** A copy of what lies at an address. */
export function peek(address: Pointer, size: number): DataView {
  const copy = allocate(size);
  if (size > 0) c.memcpy(copy, address, size);
  return copy;
}

export function pointerAt(memory: DataView, offset: number): Pointer {
  return memory.getBigUint64(offset, true);
}

export function textAt(address: Pointer | null): string {
  return address ? pathFromBytes(bytesIn(peek(address, c.strlen(address)))) : "";
}

/** The texts of an array of pointers that ends in NULL. */
export function textsAt(address: Pointer): string[] {
  const texts: string[] = [];
  for (let item; (item = pointerAt(peek(address, 8), 0)) !== 0n; address += 8n) texts.push(textAt(item));
  return texts;
}

/** The text in a buffer, up to its NUL. */
export function textIn(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return pathFromBytes(end < 0 ? bytes : bytes.subarray(0, end));
}

export function cString(text: string | Uint8Array): Uint8Array {
  const bytes = typeof text === "string" ? pathToBytes(text) : text;
  const terminated = new Uint8Array(bytes.length + 1);
  terminated.set(bytes);
  return terminated;
}

/** An array of pointers that ends in NULL, and the texts that they point to, in one block. */
export function cStringArray(texts: readonly string[]): DataView {
  const encoded = texts.map(pathToBytes);
  let offset = 8 * (texts.length + 1);
  const block = allocate(encoded.reduce((size, bytes) => size + bytes.length + 1, offset));
  const base = addressOf(block);
  encoded.forEach((bytes, i) => {
    block.setBigUint64(8 * i, base + BigInt(offset), true);
    bytesIn(block).set(bytes, offset);
    offset += bytes.length + 1;
  });
  return block;
}
