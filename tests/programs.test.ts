/** Each program in `programs/` must print its `.out`, which CPython wrote, with the JIT off, on and eager. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { ROOT, scratchFolder, taipan } from "./support/taipan.ts";

const folder = join(ROOT, "tests/programs");
const words = (process.env.PROGRAMS ?? "").split(",");
const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".out") && words.some((word) => path.includes(word)))
  .map((path) => path.slice(0, -".out".length));
assert.notEqual(names.length, 0, `no program matches ${words.join(" or ")}`);

describe("programs", { concurrency: 2 }, () => {
  for (const name of names.sort()) {
    for (const mode of ["off", "on", "eager"]) {
      test(`${name}, JIT ${mode}`, async (t) => {
        const args = ["-B", "-X", `jit=${mode}`, join(folder, `${name}.py`)];
        const { status, stdout, stderr } = await taipan(args, { cwd: scratchFolder(t), env: { TAIPAN_DEBUG: "1" } });
        assert.equal(status, 0, stderr);
        assert.equal(stdout, readFileSync(join(folder, `${name}.out`), "utf8"));
      });
    }
  }
});
