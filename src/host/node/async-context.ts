/** Carrying the stores of `AsyncLocalStorage` from one place to another. */
import { builtinModule } from "./builtin-modules.ts";

/** Gives a function that runs code in the asynchronous context of this moment. */
export function captureContext(): <T>(action: () => T) => T {
  const resource = new (builtinModule("node:async_hooks").AsyncResource)("Taipan");
  return (action) => resource.runInAsyncScope(action);
}
