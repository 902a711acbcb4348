/** Loading the native layer into this interpreter. */
import "./api/index.ts";
import { constants, endianness } from "node:os";
import { PyType } from "../objects/model/object.ts";
import { PyModule } from "../objects/model/values.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import { importError } from "./calls.ts";
import { withNativeLayer } from "./compile.ts";
import { startCollecting } from "./cycles.ts";
import { dispatch } from "./dispatch.ts";
import { hooks } from "./links.ts";
import { ModuleResident } from "./modules.ts";
import { type Addon, native, SHARED_SIZE } from "./native.ts";
import { bindSymbols } from "./symbols.ts";
import { lockSharing } from "./threads.ts";
import { settleClass } from "./types/classes.ts";
import { adoptInstance, settleInstance } from "./types/instances.ts";

function openAddon(id: number): Addon {
  const module = { exports: { dispatch, id } };
  const flags = constants.dlopen.RTLD_NOW | constants.dlopen.RTLD_GLOBAL;
  try {
    withNativeLayer((path) => {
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
export function loadLayer(id: number): void {
  if (native.addon !== null) return;
  if (process.platform !== "linux" || !process.arch.endsWith("64") || endianness() !== "LE")
    throw importError("Taipan loads C extensions only on 64-bit little-endian Linux");
  native.addon = openAddon(id);
  const shared = native.addon.memoryAt(native.addon.interpreter, SHARED_SIZE);
  native.halves = new Int32Array(shared);
  native.reals = new Float64Array(shared);
  hooks.adopt = adoptInstance;
  hooks.settle = (object) => {
    if (object instanceof PyType) return settleClass(object);
    return object instanceof PyModule ? ModuleResident.for(object) : settleInstance(object);
  };
  bindSymbols();
  startCollecting();
  currentScheduler().sharing = lockSharing;
}
