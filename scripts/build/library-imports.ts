/** What importing a module of the library goes on to import. It need not be exact: it only says what to fetch early. */
import type { Library } from "./library.ts";

/** Statements at the top level, and directly in a `try` or an `else` there. */
function importedNames(source: string, path: string): string[] {
  const names: string[] = [];
  const absolute = (name: string): string => {
    const dots = /^\.*/.exec(name)![0].length;
    return dots === 0 ? name : [...path.split("/").slice(0, -dots), name.slice(dots)].filter(Boolean).join(".");
  };
  let isTaken = false;
  for (const line of source.replace(/"""[^]*?"""/g, "").split("\n")) {
    if (/^[^\s#]/.test(line)) isTaken = /^(?:try|else):/.test(line);
    const found = /^( {4})?(?:from (\S+) )?import ([\w., ]*)/.exec(line);
    if (found === null || (found[1] !== undefined && !isTaken)) continue;
    const listed = found[3].split(",").map((name) => name.trim().split(" ")[0]);
    const from = found[2] && absolute(found[2]);
    names.push(...(from ? [from, ...listed.map((name) => `${from}.${name}`)] : listed));
  }
  return names;
}

/** The source files, and the names that are not in the library (native modules among them), that these lead to. */
export function importClosure(library: Library, modules: string[]): { paths: Set<string>; others: Set<string> } {
  const [paths, others] = [new Set<string>(), new Set<string>()];
  const names = new Set(modules);
  for (const name of names) {
    if (name.includes(".")) names.add(name.slice(0, name.lastIndexOf(".")));
    const stem = name.replaceAll(".", "/");
    const path = [`${stem}.py`, `${stem}/__init__.py`].find((candidate) => library.has(candidate));
    if (path === undefined) others.add(name);
    else {
      paths.add(path);
      for (const next of importsOf(library.get(path)!, path)) names.add(next);
    }
  }
  return { paths, others };
}

const known = new WeakMap<Uint8Array, string[]>();

function importsOf(source: Uint8Array, path: string): string[] {
  if (!known.has(source)) known.set(source, importedNames(new TextDecoder().decode(source), path));
  return known.get(source)!;
}
