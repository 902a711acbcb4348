import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, scratchFolder, taipan } from "../support/taipan.ts";

const program = (name: string): string => join(ROOT, "tests/programs", name);
const expected = (name: string): string => readFileSync(program(`${name}.out`), "utf8");

for (const mode of ["off", "eager"]) {
  test(`each special method and callback can wait for a promise, JIT ${mode}`, async () => {
    const { stdout, stderr } = await taipan(["-B", "-X", `jit=${mode}`, program("waiting/everywhere.py"), "promise"]);
    assert.equal(stdout, expected("waiting/everywhere"), stderr);
  });
}

for (const name of ["basics/records_and_hooks", "io/streams", "jit/frames_on_demand"]) {
  test(`${name} prints the same when every call is set aside`, async (t) => {
    const options = { cwd: scratchFolder(t), env: { TAIPAN_DEBUG: "unwind" } };
    const { stdout, stderr } = await taipan(["-B", "-X", "jit=eager", program(`${name}.py`)], options);
    assert.equal(stdout, expected(name), stderr);
  });
}
