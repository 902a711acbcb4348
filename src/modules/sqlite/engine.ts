/** One interpreter's instance of SQLite. Nothing is thrown through its frames: what a callback throws is put off. */
import type { Host } from "../../host/host.ts";
import { decodeUtf8, encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { memoryError } from "../../objects/model/errors.ts";
import type { Str } from "../../objects/model/text.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { Memory } from "./memory.ts";
import { importsFor } from "./system-calls.ts";

/** SQLite's functions without their prefix. Those that give 64 bits give a bigint, whatever this says. */
type Functions = Record<string, (...args: (number | bigint)[]) => number>;
type Callback = (...args: number[]) => number | void;

/** A WebAssembly module that exports the function which it imports: only such a function may go in a table. */
function asWebAssembly(callback: Callback, parameters: number, hasResult: boolean): unknown {
  const I32 = 0x7f;
  const type = [1, 0x60, parameters, ...Array<number>(parameters).fill(I32), ...(hasResult ? [1, I32] : [0])];
  const [importSection, exportSection] = [
    [2, 7, 1, 1, 0x66, 1, 0x66, 0, 0],
    [7, 5, 1, 1, 0x66, 0, 0],
  ];
  const bytes = Uint8Array.from([
    0,
    0x61,
    0x73,
    0x6d,
    1,
    0,
    0,
    0,
    1,
    type.length,
    ...type,
    ...importSection,
    ...exportSection,
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { f: { f: callback } }).exports.f;
}

export class Engine {
  readonly memory = new Memory();
  readonly api: Functions = {};
  /** Room for what a call gives back through pointers. */
  readonly results: number;
  private readonly table: WebAssembly.Table;
  private readonly pointers = new Map<string, number>();
  private pending: { thrown: unknown } | null = null;

  constructor(module: WebAssembly.Module, host: Host) {
    const { exports } = new WebAssembly.Instance(
      module,
      importsFor(module, {
        host,
        memory: this.memory,
        allocatePages: (size) => this.api.emscripten_builtin_memalign(1 << 16, size),
        putOff: (thrown) => (this.pending ??= { thrown }),
      }),
    );
    for (const [name, value] of Object.entries(exports)) {
      // The C library has a `malloc` too.
      if (name.startsWith("sqlite3_") || !(`sqlite3_${name}` in exports))
        this.api[name.replace(/^sqlite3_/, "")] = value as Functions[string];
    }
    this.table = exports["__indirect_function_table"] as WebAssembly.Table;
    this.api["__wasm_call_ctors"]();
    this.api.initialize();
    this.results = this.api.malloc(16);
    // The build's own default takes no locks.
    this.withText("unix", (name) => this.api.vfs_register(this.api.vfs_find(name), 1));
  }

  /** A copy with a zero after it, for the caller to free. */
  copyIn(data: Uint8Array): number {
    const address = this.api.malloc(data.length + 1);
    if (address === 0) throw memoryError();
    const copy = this.memory.bytes(address, data.length + 1);
    copy.set(data);
    copy[data.length] = 0;
    return address;
  }

  withText<T>(text: Str | Uint8Array, use: (address: number) => T): T {
    const address = this.copyIn(text instanceof Uint8Array ? text : barrier(() => encodeUtf8(text)));
    try {
      return use(address);
    } finally {
      this.api.free(address);
    }
  }

  textAt(address: number): Str | null {
    return address === 0 ? null : barrier(() => decodeUtf8(this.memory.terminated(address), "replace"));
  }

  /** The C pointer to a callback, made once for each name. If it throws, SQLite is told `failure`. */
  pointerTo(name: string, parameters: number, failure: number | null, callback: Callback): number {
    if (this.pointers.has(name)) return this.pointers.get(name)!;
    const guarded: Callback = (...args) => {
      try {
        return callback(...args);
      } catch (thrown) {
        this.pending ??= { thrown };
        return failure ?? undefined;
      }
    };
    const pointer = this.table.grow(1);
    this.table.set(pointer, asWebAssembly(guarded, parameters, failure !== null));
    this.pointers.set(name, pointer);
    return pointer;
  }

  get hasPending(): boolean {
    return this.pending !== null;
  }

  throwPending(): void {
    const { pending } = this;
    this.pending = null;
    if (pending !== null) throw pending.thrown;
  }
}
