/** CPython 3.14's regression tests, from the copy in RustPython's repository. They are never part of this project. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const REPOSITORY = "https://github.com/RustPython/RustPython";
/** The commit at which the lists were made. */
const COMMIT = "cc1e55e3e43f14a673901ea78ccb426ecb6c3bbb";
const CACHE = fileURLToPath(new URL("../../.cache", import.meta.url));

const THEIR_MARKS =
  /^[ \t]*@unittest\.(?:expectedFailure|skip)[ \t]*#.*RUSTPYTHON.*$|# ?doctest: ?\+EXPECTED_FAILURE/gim;
/** Imports that would stop a whole module: 3.15 has dropped the first, and the library as shipped the second. */
const ABSENT_IMPORTS = /(?<=import no_type_check), no_type_check_decorator$|^import dbm$/gm;

/** The folder that holds the `test` package, which is fetched the first time. */
export function testsFolder(repository: string): string {
  const folder = join(CACHE, `cpython-tests-${COMMIT.slice(0, 12)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  const scratch = mkdtempSync(`${folder}-`);
  try {
    const git = (...args: string[]): Buffer => execFileSync("git", ["-C", scratch, ...args], { maxBuffer: 2 ** 30 });
    git("init", "--quiet");
    const isLocal = existsSync(repository);
    if (!isLocal) git("fetch", "--quiet", "--depth=1", repository, COMMIT);
    const archive = git(...(isLocal ? ["-C", repository] : []), "archive", `${COMMIT}:Lib`, "test");
    const unpacked = join(scratch, "unpacked");
    mkdirSync(unpacked);
    execFileSync("tar", ["x", "-C", unpacked], { input: archive });
    for (const name of readdirSync(unpacked, { recursive: true, encoding: "utf8" })) {
      if (!name.endsWith(".py")) continue;
      const path = join(unpacked, name);
      writeFileSync(path, readFileSync(path, "latin1").replace(THEIR_MARKS, "").replace(ABSENT_IMPORTS, ""), "latin1");
    }
    renameSync(unpacked, folder);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  return folder;
}
