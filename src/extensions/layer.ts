/** Loading the native layer into this interpreter. */
import "./api/index.ts";
import { constants, endianness } from "node:os";
import { countedReferences } from "../modules/sys/memory.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import { crossing, destroy, importError } from "./calls.ts";
import { withNativeLayer } from "./compile.ts";
import { dispatch } from "./dispatch.ts";
import { referencesInC, startCollecting, tidy } from "./lifetime/pressure.ts";
import { hooks } from "./links.ts";
import { type Addon, native, SHARED_SIZE } from "./native.ts";
import { adopt, remake, retype, settle } from "./pairing.ts";
import { bindSymbols } from "./symbols.ts";
import { lockSharing, selectThread } from "./threads.ts";

function openAddon(id: number, prefix: string): Addon {
  const module = { exports: { dispatch, id } };
  const flags = constants.dlopen.RTLD_NOW | constants.dlopen.RTLD_GLOBAL;
  try {
    withNativeLayer(prefix, (path) => {
      process.dlopen(module, path, flags);
      // native/addon.c says why it is loaded twice.
      if ("call" in module.exports) process.dlopen({ exports: {} }, path, flags);
    });
  } catch (thrown) {
    throw thrown instanceof Error ? importError(`cannot load Taipan's native layer: ${thrown.message}`) : thrown;
  }
  if (!("call" in module.exports)) throw importError("cannot load Taipan's native layer: out of memory or descriptors");
  return module.exports as unknown as Addon;
}

/** `id` is the interpreter's. */
export function loadLayer(id: number, prefix: string): void {
  if (native.addon !== null) return;
  if (process.platform !== "linux" || !process.arch.endsWith("64") || endianness() !== "LE")
    throw importError("Taipan loads C extensions only on 64-bit little-endian Linux");
  native.addon = openAddon(id, prefix);
  const shared = native.addon.memoryAt(native.addon.interpreter, SHARED_SIZE);
  native.halves = new Int32Array(shared);
  native.reals = new Float64Array(shared);
  Object.assign(hooks, { settle, adopt, remake, retype, destroy });
  Object.assign(crossing, { selectThread, tidy });
  bindSymbols();
  startCollecting();
  countedReferences().heldByC = referencesInC;
  currentScheduler().sharing = lockSharing;
}
