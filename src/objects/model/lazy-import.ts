import { defineType, PyObject } from "./object.ts";
import type { Resumable } from "../protocol/suspension.ts";

/** What `lazy import` binds. Whoever reads one from a module's namespace resolves it, and stores the result there. */
export abstract class PyLazyImport extends PyObject {
  abstract resolve(): Resumable;
}
export const lazyImportType = defineType("lazy_import", PyLazyImport);
