import { ERRNO, type ErrnoName } from "../errno.ts";
import { HostError } from "../host.ts";

/** Runs a call of Node's, and turns its failure into a HostError. */
export function attempt<T>(action: () => T): T {
  // Probing for files is common, and the stack trace is most of what a failure costs.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return action();
  } catch (error) {
    throw toHostError(error);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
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
