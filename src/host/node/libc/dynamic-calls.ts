// Calls whose prototypes are known only at run time. Arguments and results travel as the bytes that C would store.

import { createRequire } from "node:module";
import { type Koffi, loaded, type Pointer, symbol, tryLoad } from "./foreign.ts";

export interface Linker {
  readonly koffi: Koffi;
  /** The address of a function of the C library's or the system's. */
  symbol(name: string): Pointer;
}

function windowsLinker(): Linker | undefined {
  try {
    const koffi = createRequire(import.meta.url)("koffi") as Koffi;
    const [system, library] = [koffi.load("kernel32.dll"), koffi.load("msvcrt.dll")];
    // Windows capitalises its own names.
    return { koffi, symbol: (name) => (/^[A-Z]/.test(name) ? system : library).symbol(name) };
  } catch {
    return undefined;
  }
}

/** Undefined where C cannot be called. */
export function findLinker(): Linker | undefined {
  if (process.platform === "win32" && process.arch.endsWith("64")) return windowsLinker();
  return tryLoad() ? { koffi: loaded().koffi, symbol } : undefined;
}

/** One of koffi's scalar types, "void", or the members of a structure. */
export type Shape = string | readonly Shape[];

export interface Prototype {
  /** `errno` is set from `error[0]` before the call, and saved there after it. */
  call(address: Pointer, args: Uint8Array[], error: [number]): Uint8Array;
  /** A function pointer that works until `release` is called. */
  callback(body: (args: Uint8Array[]) => Uint8Array): { address: Pointer; release(): void };
}

function typeOf(koffi: Koffi, shape: Shape): unknown {
  if (typeof shape === "string") return shape;
  return koffi.struct(Object.fromEntries(shape.map((member, i) => [`m${i}`, typeOf(koffi, member)])));
}

export function prototypeOf(koffi: Koffi, result: Shape, parameters: readonly Shape[]): Prototype {
  const [resultType, types] = [typeOf(koffi, result), parameters.map((shape) => typeOf(koffi, shape))];
  const type = koffi.proto(resultType, types);
  const store = (valueType: unknown, value: unknown): Uint8Array => {
    if (valueType === "void") return new Uint8Array(0);
    const bytes = new Uint8Array(koffi.sizeof(valueType));
    koffi.encode(bytes, valueType, value);
    return bytes;
  };
  return {
    call(address, args, error) {
      const values = args.map((bytes, i) => koffi.decode(bytes, types[i]));
      koffi.errno(error[0]);
      const value = koffi.call(address, type, ...values);
      error[0] = koffi.errno();
      return store(resultType, value);
    },
    callback(body) {
      const address = koffi.register((...values: unknown[]) => {
        const bytes = body(values.map((value, i) => store(types[i], value)));
        return resultType === "void" ? undefined : koffi.decode(bytes, resultType);
      }, koffi.pointer(type));
      return { address, release: () => koffi.unregister(address) };
    },
  };
}
