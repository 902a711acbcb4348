/** Changes to CPython's modules that code added at their end could not make. Each must fit, or the build stops. */
import type { Library } from "./library.ts";

type Edit = [files: RegExp, wanted: RegExp, replacement: string];

const EDITS: Edit[] = [
  // The archive's `zoneinfo` tells users to load a package of Pyodide's.
  [/^zoneinfo\/_common\.py$/, /^ +import sys\n+ +if .tzdata. not in sys\.modules:\n[^]*?loadPackage[^]*?\)\n/m, ""],
  // There is no `winreg`, and only a finder that nobody installs would use it.
  [/^importlib\/_bootstrap_external\.py$/, /^ {4}import winreg$/m, "    winreg = None"],
  // The portable host has pipes that can be selected and shared on Windows too, so the code for Unix serves there.
  [/^asyncio\/unix_events\.py$/, /^if sys\.platform == 'win32':/m, "if False:"],
  [/^multiprocessing\/\w+\.py$/, /sys\.platform == ['"]win32['"]/g, "False"],
  [/^multiprocessing\/\w+\.py$/, /sys\.platform != ['"]win32['"]/g, "True"],
  [/^multiprocessing\/resource_tracker\.py$/, /os\.name == 'posix'/g, "True"],
];

export function editLibrary(library: Library): void {
  for (const [files, wanted, replacement] of EDITS) {
    const texts = [...library].flatMap(([path, data]) =>
      files.test(path) ? [[path, Buffer.from(data).toString()]] : [],
    );
    const fitting = texts.filter(([, text]) => text.search(wanted) >= 0);
    if (fitting.length === 0) throw new Error(`nothing in ${files} matches ${wanted}`);
    for (const [path, text] of fitting) library.set(path, Buffer.from(text.replace(wanted, replacement)));
  }
}
