// Named semaphores. Each is a folder with an entry for each unit: only one process can succeed in removing an entry.

import fs from "node:fs";
import type { Semaphores } from "../../posix.ts";
import { builtinModule } from "../builtin-modules.ts";
import { attempt } from "../system-error.ts";

/** A larger start, such as that of a queue with no limit, is kept as a number in the name of one entry. */
const MOST_ENTRIES = 64;

const folderOf = (name: string): string =>
  `${builtinModule("node:os").tmpdir()}/taipan-semaphore-${encodeURIComponent(name)}`;
const unitsIn = (entry: string): number => Number(entry.split("-")[0]);
const newEntry = (units: number): string => `${units}-${process.pid}-${Math.random().toString(36).slice(2)}`;

function tryTake(folder: string, entry: string): boolean {
  const units = unitsIn(entry);
  try {
    if (units === 1) fs.rmdirSync(`${folder}/${entry}`);
    else fs.renameSync(`${folder}/${entry}`, `${folder}/${newEntry(units - 1)}`);
    return true;
  } catch {
    return false;
  }
}

export const semaphores: Semaphores = {
  open(name, initial) {
    const folder = folderOf(name);
    const entries = (): string[] => attempt(() => fs.readdirSync(folder));
    const add = (units: number): void => attempt(() => fs.mkdirSync(`${folder}/${newEntry(units)}`));
    if (initial === undefined) entries();
    else {
      attempt(() => fs.mkdirSync(folder, 0o700));
      if (initial > MOST_ENTRIES) add(initial);
      else for (let i = 0; i < initial; i++) add(1);
    }
    return {
      tryWait() {
        for (let found; (found = entries()).length > 0;) {
          // Single units go first, so that they do not pile up.
          if (found.sort((a, b) => unitsIn(a) - unitsIn(b)).some((entry) => tryTake(folder, entry))) return true;
        }
        return false;
      },
      post: () => add(1),
      value: () => entries().reduce((sum, entry) => sum + unitsIn(entry), 0),
    };
  },
  // Those who have it open go on using it, so the folder stays until this process ends.
  unlink(name) {
    const folder = folderOf(name);
    attempt(() => fs.statSync(folder));
    if (unlinked.size === 0)
      process.on("exit", () => unlinked.forEach((path) => fs.rmSync(path, { recursive: true, force: true })));
    unlinked.add(folder);
  },
};

const unlinked = new Set<string>();
