/** Errors as data, and back. */
import { LimitError, PythonError, ResumeError, withException } from "../errors.ts";

export interface ErrorDetails {
  name: string;
  message: string;
  type?: string;
  traceback?: string;
  limit?: LimitError["limit"];
  reason?: ResumeError["reason"];
  code?: string;
  cause?: unknown;
  exception?: unknown;
}

/** Python learns less of the host's errors than the host does of Python's. */
export function describeError(error: object, isHosts: boolean): ErrorDetails {
  const { name = "Error", message = "", type, traceback, limit } = error as ErrorDetails;
  const details = { name: String(name), message: String(message) };
  if (name === "PythonError" || name === "LimitError") Object.assign(details, { type, traceback, limit });
  if (isHosts) return details;
  const { cause, code, reason, exception } = error as ErrorDetails;
  return { ...details, cause, code, reason, exception };
}

export function errorFrom({
  name,
  message,
  type,
  traceback,
  limit,
  reason,
  code,
  cause,
  exception,
}: ErrorDetails): Error {
  if (name === "LimitError" && limit !== undefined) return new LimitError(limit, { traceback });
  if (name === "ResumeError" && reason !== undefined) return new ResumeError(reason, message);
  if (name === "PythonError" && type !== undefined)
    return withException(
      new PythonError(type, message, cause === undefined ? { traceback } : { traceback, cause }),
      exception,
    );
  const error = name === "TypeError" ? new TypeError(message) : new Error(message);
  return Object.assign(error, code === undefined ? { name } : { name, code });
}
