/** The summary of changes that the PSF licence asks for, made by comparing the library with the archive it came from. */
import type { Library } from "./library.ts";

const text = (data: Uint8Array): string => Buffer.from(data).toString();

/** How a module that is still mostly CPython's differs, or null if it is another module altogether. */
function amendment(original: string, shipped: string): string | null {
  const [before, after] = [original, shipped].map((source) => new Set(source.split("\n")));
  const added = [...after].filter((line) => !before.has(line));
  const removed = [...before].filter((line) => !after.has(line));
  if (removed.length > before.size / 2) return null;
  const names = added.flatMap((line) => /^(?:(?:async )?def|class) (\w+)|^([\w.]+) = /.exec(line)?.slice(1) ?? []);
  const defined = [...new Set(names.filter(Boolean))].join(", ");
  return `${added.length} lines added, ${removed.length} removed${defined && `; defines ${defined}`}`;
}

export function summaryOfChanges(archive: Library, library: Library): string {
  const [amended, replaced, omitted]: string[][] = [[], [], []];
  for (const [path, original] of archive) {
    const shipped = library.get(path);
    if (shipped === undefined) omitted.push(path);
    else if (!Buffer.from(shipped).equals(original)) {
      const change = amendment(text(original), text(shipped));
      if (change === null) replaced.push(path);
      else amended.push(`${path}: ${change}`);
    }
  }
  const sections = {
    "Amended, mostly by code at the end of the module": amended,
    "Replaced by a module of Taipan's": replaced,
    "Left out": omitted,
    "Added by Taipan": [...library.keys()].filter((path) => !archive.has(path)),
  };
  const lists = Object.entries(sections).map(([title, lines]) => `${title}:\n\n  ${lines.sort().join("\n  ")}\n`);
  const opening = "How lib/python3.15 differs from CPython's standard library, as the `pyodide` package has it.\n";
  return [opening, ...lists].join("\n");
}
