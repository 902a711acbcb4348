/** What the package exports on every platform, besides the functions that start an interpreter. */
export { LimitError, PythonError, ResumeError } from "./errors.ts";
export { asyncFunction, blockingFunction, defineModule, float, kwargs, tuple } from "./markers.ts";
export { callSignal } from "./stops.ts";
