/** The OSError for a failed system call. */
import { ERRNO, type ErrnoName, strerror } from "../../host/errno.ts";
import { HostError } from "../../host/host.ts";
import { osErrorType, type PyException } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { call } from "../../objects/protocol/call.ts";
import { barrier } from "../../objects/protocol/suspension.ts";

/** An instance of the subclass of OSError that goes with the number. */
export function osError(errno: number | ErrnoName, filename?: Value, filename2?: Value): PyException {
  const code = typeof errno === "number" ? errno : ERRNO[errno];
  const args: Value[] = [code, strerror(code)];
  if (filename !== undefined) args.push(filename);
  if (filename !== undefined && filename2 !== undefined) args.push(0, filename2);
  return barrier(() => call(osErrorType, args)) as PyException;
}

/** Runs a call of the host's, and turns its failure into an OSError. */
export function hostCall<T>(action: () => T, filename?: Value, filename2?: Value): T {
  try {
    return action();
  } catch (error) {
    throw toOsError(error, filename, filename2);
  }
}

/** The OSError for what a `catch` received, if that is a host's failure. */
export function toOsError(thrown: unknown, filename?: Value, filename2?: Value): unknown {
  if (!(thrown instanceof HostError)) return thrown;
  const { errno, message } = thrown;
  return message === undefined
    ? osError(errno, filename, filename2)
    : barrier(() => call(osErrorType, [errno, message]));
}

export function isHostError(thrown: unknown, name: ErrnoName): boolean {
  return thrown instanceof HostError && thrown.errno === ERRNO[name];
}
