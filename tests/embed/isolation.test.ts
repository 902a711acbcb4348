import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { abortSoon, createPython, delay } from "./built.ts";

test("a huge power is killed at the time limit", async () => {
  const python = await createPython({ isolated: true, limits: { timeMs: 200 } });
  assert.throws(() => python.run("7 ** 300_000_000"), { name: "LimitError", limit: "timeMs" });
  assert.throws(() => python.run("1"), /disposed/);
});

test("a runaway regular expression is killed by a signal", async () => {
  const python = await createPython({ isolated: true });
  python.run("import re");
  const runaway = python.runAsync("re.fullmatch('(a*)*b', 'a' * 60)", { signal: abortSoon(100) });
  await assert.rejects(runaway, { name: "AbortError" });
  python.dispose();
});

test("memory is capped, for objects and for bytes", async () => {
  for (const item of ["[n]", "b'x' * 1_000_000"]) {
    const python = await createPython({ isolated: true, limits: { memoryMb: 200 } });
    assert.equal(python.run("len([[n] for n in range(10_000)])"), 10_000);
    await assert.rejects(python.runAsync(`[${item} for n in range(10**9)]`), { name: "LimitError", limit: "memoryMb" });
  }
});

test("an idle interpreter is not taken for stuck", async () => {
  const python = await createPython({ isolated: true, limits: { timeMs: 700 } });
  await delay(1500);
  assert.equal(python.run("2"), 2);
  python.dispose();
});

test("a host exits without disposing, but not while a call is open", () => {
  const program = `
    for (const isolated of [false, true]) {
      const python = await (await import("./dist/index.js")).createPython({ isolated, limits: { timeMs: 60_000 } });
      await python.runAsync("import asyncio; await asyncio.sleep(0.01); print('done', end='')");
    }`;
  const output = execFileSync(process.execPath, ["--input-type=module", "--eval", program], { timeout: 180_000 });
  assert.equal(String(output), "done\ndone\n");
});
