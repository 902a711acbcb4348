/** The exceptions of `_socket`. */
import { ResolverError, type Sockets } from "../../host/posix.ts";
import { defineException, osErrorType, type PyException, timeoutErrorType } from "../../objects/model/errors.ts";
import { call } from "../../objects/protocol/call.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { toOsError } from "../posix/errors.ts";
import { system } from "../posix/system.ts";

export const resolverErrorType = defineException("socket.gaierror", osErrorType);
export const hostErrorType = defineException("socket.herror", osErrorType);

export function socketError(message: string): PyException {
  return barrier(() => call(osErrorType, [message])) as PyException;
}

export function timedOut(): PyException {
  return barrier(() => call(timeoutErrorType, ["timed out"])) as PyException;
}

/** Runs a call of the host's, and turns its failure into an OSError. */
export function socketCall<T>(action: (sockets: Sockets) => T): T {
  try {
    return action(system().sockets);
  } catch (thrown) {
    throw thrown instanceof ResolverError
      ? barrier(() => call(resolverErrorType, [thrown.code, thrown.message]))
      : toOsError(thrown);
  }
}
