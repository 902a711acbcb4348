import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createPython } from "./built.ts";

const waiting = readFileSync(new URL("waiting.py", import.meta.url), "utf8");

test("plain Python waits for a promise beneath attributes, unpacking and callbacks, also once it is hot", async () => {
  let waits = 0;
  const later = async (value: unknown): Promise<unknown> => (waits++, value);
  const python = await createPython({ files: { "waiting.py": waiting }, modules: { host: { later } } });
  await python.runAsync("import waiting\nwaiting.check()");
  const perCheck = waits;
  await python.runAsync(`
    waiting.waits[0] = False
    for n in range(600): waiting.check()
    waiting.waits[0] = True
    waiting.check()`);
  assert.equal(waits, 2 * perCheck);
});

test("where it cannot wait, it says so", async () => {
  const python = await createPython({ modules: { host: { later: async () => "" } } });
  const program = "import host\nclass Slow:\n  def __hash__(self): return host.later()\n{Slow()}";
  await assert.rejects(python.runAsync(program), { type: "RuntimeError", message: /cannot wait .* __hash__/ });
});
