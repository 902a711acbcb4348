/** Lays out the standard library: CPython's Python modules and those in `lib/`, each compiled beside its source. */
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { unzipSync } from "fflate";
import { rolldown } from "rolldown";
import { inputOptions } from "./bundle.ts";
import { zoneNames } from "./zone-names.ts";
import { editLibrary } from "./library-edits.ts";

const LIBRARY = "dist/lib/python3.15";
/** What the archive has for Pyodide's own sake. */
const DROPPED = /^(_?pyodide\/|_?ssl\.py|webbrowser\.py|_sysconfigdata|site-packages\/)/;

export type Library = Map<string, Uint8Array>;

/** `name.tail.py` goes at the end of CPython's `name.py`, but before the part that runs its `main`. */
function withTail(module: Uint8Array, tail: Uint8Array): Uint8Array {
  const text = Buffer.from(module).toString("latin1");
  // The last, because a docstring may show such a line.
  const guard =
    /\n+if not sys\.flags\.no_site:\n/.exec(text) ??
    [...text.matchAll(/\n+if __name__ == ["']__main__["']:\n/g)].at(-1);
  const end = guard === undefined ? module.length : guard.index + 1;
  return Buffer.concat([module.subarray(0, end), tail, module.subarray(end)]);
}

/** CPython's library, as the `pyodide` package has it. */
export function readArchive(): Library {
  const path = createRequire(import.meta.url).resolve("pyodide/package.json");
  const archive = readFileSync(path.replace("package.json", "python_stdlib.zip"));
  return new Map(Object.entries(unzipSync(archive, { filter: ({ name }) => !name.endsWith("/") })));
}

export function readLibrary(archive: Library = readArchive()): Library {
  const library: Library = new Map([...archive].filter(([name]) => !DROPPED.test(name)));
  editLibrary(library);
  library.set(
    "_sqlite3/sqlite3.wasm",
    readFileSync(createRequire(import.meta.url).resolve("@sqlite.org/sqlite-wasm/sqlite3.wasm")),
  );
  library.set("zoneinfo/names.txt", Buffer.from(zoneNames()));
  for (const entry of readdirSync("lib", { recursive: true, withFileTypes: true })) {
    const path = `${entry.parentPath}/${entry.name}`.replaceAll("\\", "/");
    if (!entry.isFile() || path.includes("__pycache__")) continue;
    const name = path.slice("lib/".length).replace(/\.tail\.py$/, ".py");
    library.set(
      name,
      path.endsWith(".tail.py") ? withTail(library.get(name)!, readFileSync(path)) : readFileSync(path),
    );
  }
  return library;
}

/** `sys.stdlib_module_names`: what is there, and what CPython has besides. */
export function libraryModuleNames(library: Library): string[] {
  const native = [...readFileSync("src/modules/registry.ts", "utf8").matchAll(/^ {2}(\w+):/gm)].map(
    (match) => match[1],
  );
  const written = [...library.keys()]
    .map((path) => path.split(/[/.]/)[0])
    .filter((name) => !/^(__p?hello__|_sysconfigdata|plat-)/.test(name));
  const absent = readFileSync("scripts/build/absent-modules.txt", "utf8").split(/\s+/).filter(Boolean);
  return [
    ...new Set([
      "builtins",
      "sys",
      "_frozen_importlib",
      "_frozen_importlib_external",
      ...native,
      ...written,
      ...absent,
    ]),
  ].sort();
}

function write(path: string, data: Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, data);
}

/** With `keepsUnchanged`, a module whose source is already in place is not compiled again. */
export async function writeLibrary(library: Library, keepsUnchanged: boolean): Promise<void> {
  if (!keepsUnchanged || !existsSync(`${LIBRARY}/__code__`)) rmSync(LIBRARY, { recursive: true, force: true });
  const changed = [...library].filter(
    ([path, data]) => !existsSync(`${LIBRARY}/${path}`) || !readFileSync(`${LIBRARY}/${path}`).equals(data),
  );
  if (changed.length === 0) return;

  const tool = "dist/precompile.mjs";
  await (
    await rolldown(inputOptions("scripts/build/precompile.ts"))
  ).write({ format: "esm", file: tool, codeSplitting: false });
  const { cachePathOf, precompile } = (await import(
    pathToFileURL(resolve(tool)).href
  )) as typeof import("./precompile.ts");
  rmSync(tool);
  for (const [path, data] of changed) {
    if (path.endsWith(".py")) write(cachePathOf(`${LIBRARY}/${path}`), precompile(data, path));
    write(`${LIBRARY}/${path}`, data);
  }
}
