import { nativeModules } from "../modules/registry.ts";
import type { ModuleLoaders } from "../vm/native-modules.ts";

/** The native modules that the command has on this system. */
export async function systemModules(): Promise<ModuleLoaders> {
  if (process.platform !== "win32") return nativeModules;
  return (await import("./windows-modules.ts")).windowsModules(nativeModules);
}
