/** koffi takes longer to load than the interpreter does, so only a program that needs libc may pay for it. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { run, scratchFolder, TAIPAN } from "../support/taipan.ts";

async function loadsKoffi(t: TestContext, program: string): Promise<boolean> {
  const cwd = scratchFolder(t);
  // A program that runs for long loads it too, to catch signals, so the clock is held still.
  const spy = `performance.now = () => 0;
const { dlopen } = process;
process.dlopen = (module, path) => (require("node:fs").writeSync(2, path), dlopen(module, path));`;
  writeFileSync(join(cwd, "spy.cjs"), spy);
  const { status, stderr } = await run(process.execPath, ["--require", "./spy.cjs", TAIPAN, "-c", program], { cwd });
  assert.equal(status, 0, stderr);
  return stderr.includes("koffi");
}

test("files, text and common imports do not load koffi", async (t) => {
  const program = `
import json, os, pathlib, random, re
pathlib.Path("note").write_text(json.dumps(os.listdir()))
print(re.findall("spy", open("note").read()), random.random())`;
  assert.equal(await loadsKoffi(t, program), false);
});

test("a pipe loads it", { skip: process.platform !== "linux" }, async (t) => {
  assert.equal(await loadsKoffi(t, "import os; os.pipe()"), true);
});
