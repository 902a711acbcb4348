/**
 * libzstd, as WebAssembly. The package's public class has one stream for the whole process, so this reaches past it to
 * the bindings that it is made of. The package's version is pinned.
 */
import { importErrorType, newError, type PyException } from "../../../objects/model/errors.ts";
import { waitForPromise } from "../../../vm/threads/blocking.ts";
import { type Resumable, wait } from "../../../objects/protocol/suspension.ts";
import { CorruptData } from "../coders.ts";

export const LARGEST_BLOCK = 1 << 17;
/** Enough for a block and its frame's header, compressed or not. */
const ROOM = 2 * LARGEST_BLOCK;

interface Context {
  setCompressionLevel(level: number): void;
  /** Each gives how much it wrote. Compressing also ends the block. */
  compressChunk(to: number, room: number, from: number, size: number): number;
  compressEnd(to: number, room: number): number;
  /** Gives 0 for an error. */
  decompressChunk(to: number, room: number, from: number, size: number): number;
  delete(): void;
}

interface Bindings {
  _zstdClass: new () => Context;
  _mainModule: { _module: { HEAPU8: Uint8Array; _malloc(size: number): number } };
}

const shared: { bindings?: Bindings; input: number; output: number } = { input: 0, output: 0 };
const freeing = new FinalizationRegistry<Context>((context) => context.delete());

function start({ Zstd }: typeof import("@hpcc-js/wasm-zstd")): void {
  // The build has made this synchronous.
  const bindings = Zstd.load() as unknown as Bindings;
  const { _malloc: allocate } = bindings._mainModule._module;
  Object.assign(shared, { bindings, input: allocate(ROOM), output: allocate(ROOM) });
}

function unavailable(): PyException {
  return newError(importErrorType, "Zstandard needs WebAssembly, which could not be loaded here");
}

/** A ZstdStream can be made only after this. */
export function loadLibrary(): Resumable<void> {
  if (shared.bindings !== undefined) return;
  // Only a browser has to download it: elsewhere, `import()` gives the module itself.
  const loading = import("@hpcc-js/wasm-zstd");
  const library = loading instanceof Promise ? wait(waitForPromise(loading, unavailable)) : loading;
  try {
    if (shared.bindings === undefined) start(library);
  } catch {
    throw unavailable();
  }
}

/** One frame's worth of state, in the library's own memory. */
export class ZstdStream {
  private readonly context = new shared.bindings!._zstdClass();

  constructor(level?: number) {
    if (level !== undefined) this.context.setCompressionLevel(level);
    freeing.register(this, this.context, this);
  }

  /** `data` is a block at most. */
  pass(operation: "compressChunk" | "decompressChunk" | "compressEnd", data: Uint8Array): Uint8Array {
    const { input, output } = shared;
    const memory = shared.bindings!._mainModule._module;
    memory.HEAPU8.set(data, input);
    const { context } = this;
    const size =
      operation === "compressEnd"
        ? context.compressEnd(output, ROOM)
        : context[operation](output, ROOM, input, data.length);
    if (size < 0 || size > ROOM) throw new CorruptData("Allocation error : not enough memory");
    return memory.HEAPU8.slice(output, output + size);
  }

  free(): void {
    if (freeing.unregister(this)) this.context.delete();
  }
}
