import { ERRNO, type ErrnoName } from "../errno.ts";
import { HostError } from "../host.ts";

/** Runs a call of Node's, and turns its failure into a HostError. */
export function attempt<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw toHostError(error);
  }
}

export function toHostError(error: unknown): unknown {
  const { code, errno } = error as NodeJS.ErrnoException;
  if (code === undefined) return error;
  if (code in ERRNO) return new HostError(code as ErrnoName);
  if (code === "ERR_OUT_OF_RANGE") return new HostError((error as Error).message.includes('"fd"') ? "EBADF" : "EINVAL");
  if (code === "ERR_WORKER_UNSUPPORTED_OPERATION") return new HostError("ENOTSUP");
  if (code === "ERR_ACCESS_DENIED") return new HostError("EACCES");
  return new HostError(typeof errno === "number" ? -errno : "EINVAL");
}
