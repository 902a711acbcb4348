import { defineType, PyObject, type Value } from "./object.ts";

/** What `lazy import` binds. Whoever reads one from a module's namespace resolves it, and stores the result there. */
export abstract class PyLazyImport extends PyObject {
  abstract resolve(): Value;
}
export const lazyImportType = defineType("lazy_import", PyLazyImport);
