/** Every native module, loaded at its first import. One line each. */
import type { ModuleLoaders } from "../vm/native-modules.ts";

export const nativeModules: ModuleLoaders = {
  _imp: () => import("./imp.ts"),
  marshal: () => import("./marshal.ts"),
};
