/** The errors that a host catches. */
import type { Limits } from "./api.ts";

/** A Python exception. A host function may throw one to raise the built-in exception that `type` names. */
export class PythonError extends Error {
  override readonly name = "PythonError";
  /** The name of its class: `ValueError`, `json.decoder.JSONDecodeError`. */
  readonly type: string;
  /** What Python would print for it. */
  readonly traceback: string;

  constructor(type: string, message: string, options: { traceback?: string; cause?: unknown } = {}) {
    super(message, options);
    this.type = type;
    this.traceback = options.traceback ?? `${type}: ${message}\n`;
  }
}

/** Python was stopped at a limit. It cannot catch that. */
export class LimitError extends Error {
  override readonly name = "LimitError";
  readonly limit: Exclude<keyof Limits, "depth">;

  constructor(limit: LimitError["limit"]) {
    super(`Python was stopped at its ${limit} limit`);
    this.limit = limit;
  }
}
