/** `PyABIInfo_Check`: whether a module was built for an ABI that is offered here. */
import { importError } from "./calls.ts";
import { readInteger } from "./memory.ts";
import type { Address } from "./native.ts";

const enum AbiFlag {
  Stable = 1,
  Gil = 2,
  FreeThreaded = 4,
  Internal = 8,
}

/** The major and minor version, as the top half of `PY_VERSION_HEX` has them. */
const THIS_VERSION = 0x030f;
const FIRST_STABLE_VERSION = 0x0302;

function faultOf(info: Address): string | undefined {
  if (info === 0) return "NULL PyABIInfo";
  const major = readInteger(info, 1, false);
  if (major === 0) return undefined;
  if (major > 1) return "PyABIInfo version too high";
  const flags = readInteger(info + 2, 2, false) as number;
  const fullVersion = readInteger(info + 8, 4, false) as number;
  const version = fullVersion >>> 16;
  const shown = `(${version >> 8}.${version & 0xff})`;
  if (flags & AbiFlag.Internal)
    return flags & AbiFlag.Stable
      ? "cannot use both internal and stable ABI"
      : "incompatible internal ABI (Taipan does not have CPython's)";
  if (fullVersion !== 0) {
    if (!(flags & AbiFlag.Stable) && version !== THIS_VERSION) return `incompatible ABI version ${shown}`;
    if (version > THIS_VERSION) return `incompatible future stable ABI version ${shown}`;
    if (version < FIRST_STABLE_VERSION) return `invalid stable ABI version ${shown}`;
  }
  return (flags & (AbiFlag.Gil | AbiFlag.FreeThreaded)) === AbiFlag.FreeThreaded
    ? "only compatible with free-threaded CPython"
    : undefined;
}

export function checkAbi(info: Address, moduleName: string | undefined): void {
  const fault = faultOf(info);
  if (fault !== undefined) throw importError(moduleName === undefined ? fault : `${moduleName}: ${fault}`);
}
