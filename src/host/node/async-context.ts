/** Carrying the stores of `AsyncLocalStorage` from one place to another. */
import { builtinModule } from "./builtin-modules.ts";

const loaded: { hooks?: typeof import("node:async_hooks") } = {};

/** Gives a function that runs code in the asynchronous context of this moment. */
export function captureContext(): <T>(action: () => T) => T {
  const resource = new (loaded.hooks ??= builtinModule("node:async_hooks")).AsyncResource("Taipan");
  return (action) => resource.runInAsyncScope(action);
}
