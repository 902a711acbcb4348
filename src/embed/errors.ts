/** The errors that a host catches. */
import type { Limits, PythonValue } from "./api.ts";

/** A Python exception. A host function may throw one to raise the built-in exception that `type` names. */
export class PythonError extends Error {
  override readonly name = "PythonError";
  /** The name of its class: `ValueError`, `json.decoder.JSONDecodeError`. */
  readonly type: string;
  /** What Python would print for it. */
  readonly traceback: string;
  /** A proxy of the exception itself. Undefined in an error that the host made. */
  declare readonly exception: PythonValue;

  constructor(type: string, message: string, options: { traceback?: string; cause?: unknown } = {}) {
    super(message, options);
    this.type = type;
    this.traceback = options.traceback ?? `${type}: ${message}\n`;
  }
}

/** It is not enumerable, so that logging or serialising an error does not enter Python. */
export function withException(error: PythonError, exception: unknown): PythonError {
  return Object.defineProperty(error, "exception", { value: exception, configurable: true });
}

/** Python was stopped at a limit. It cannot catch that. */
export class LimitError extends Error {
  override readonly name = "LimitError";
  readonly limit: Exclude<keyof Limits, "depth">;
  /** Where Python was, as it would print that for an exception. Empty if that is not known. */
  readonly traceback: string;

  constructor(limit: LimitError["limit"], options: { traceback?: string } = {}) {
    super(`Python was stopped at its ${limit} limit`);
    this.limit = limit;
    this.traceback = options.traceback ?? "";
  }
}

/** A saved session could not be resumed. None of the host's functions has been called. */
export class ResumeError extends Error {
  override readonly name = "ResumeError";
  /** The bytes are not what `save` gave; or a newer Taipan wrote them; or the replay did not go as the first run did. */
  readonly reason: "damaged" | "newer" | "diverged";

  constructor(reason: ResumeError["reason"], message: string) {
    super(message);
    this.reason = reason;
  }
}

export function disposedError(): Error {
  return new Error("this Python interpreter has been disposed");
}
