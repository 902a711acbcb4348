/** Loading JavaScript packages for the `js` module, as a script in the working folder would. */
import { createRequire, Module } from "node:module";

type Compilable = Module & { _compile(source: string, filename: string): void };

/** `import()` looks for packages from the file that it is written in, so it has to be written in that one. */
function importFrom(script: string, specifier: string): Promise<unknown> {
  const importer = new Module(script) as Compilable;
  importer._compile("module.exports = (specifier) => import(specifier)", script);
  return (importer.exports as (specifier: string) => Promise<unknown>)(specifier);
}

export function packageLoaders(): Record<string, unknown> {
  const script = `${process.cwd()}/script.cjs`;
  return { require: createRequire(script), import_module: (specifier: string) => importFrom(script, specifier) };
}
