/**
 * The VM trusts bytecode to hand each instruction the types that it expects. A sandbox therefore runs only what the
 * compiler made: code from source, and the library's.
 */
import { valueError } from "../model/errors.ts";
import { perInterpreter } from "../model/state.ts";

export const bytecodeGuard = perInterpreter(() => ({
  /** Whether marshalled data is the compiler's own. Null where any bytecode may run. */
  isGenuine: null as ((marshalled: Uint8Array) => boolean) | null,
}));

/** Raises unless a code object may be made: from this marshalled data, or by hand if there is none. */
export function checkBytecodeOrigin(marshalled: Uint8Array | null): void {
  const { isGenuine } = bytecodeGuard();
  if (isGenuine !== null && (marshalled === null || !isGenuine(marshalled)))
    throw valueError("this interpreter runs only bytecode that it compiled from source");
}
