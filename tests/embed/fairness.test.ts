import assert from "node:assert/strict";
import { test } from "node:test";
import { createPython, delay } from "./built.ts";

const several = (count: number) =>
  Promise.all(Array.from({ length: count }, () => createPython({ modules: { host } })));
const seen = { inRound: new Set<number>(), most: 0, all: new Set<number>(), isOver: false };
const host = { isOver: (id: number) => (seen.inRound.add(id), seen.all.add(id), seen.isOver) };

test("busy interpreters have one round between them, and each gets its turn", async () => {
  const [quick, ...busy] = await several(13);
  for (const python of busy) python.run("import host");
  const calls = busy.map((python, id) => python.runAsync("while not host.isOver(id): pass", { globals: { id } }));
  let rounds = 0;
  (function look() {
    seen.most = Math.max(seen.most, seen.inRound.size);
    seen.inRound.clear();
    rounds++;
    if (!seen.isOver) setImmediate(look);
  })();
  while (seen.all.size < busy.length) await delay(5);
  // On a busy machine even a short call can use up a turn, so it has several tries.
  let roundsForQuickCall = Infinity;
  for (let tries = 0; tries < 20 && roundsForQuickCall > 5; tries++) {
    const before = rounds;
    await quick.runAsync("1");
    roundsForQuickCall = rounds - before;
  }
  seen.isOver = true;
  await Promise.all(calls);
  assert.ok(seen.most <= 4, `${seen.most} ran in one round`);
  assert.ok(roundsForQuickCall <= 5, `a short call waited for ${roundsForQuickCall} rounds`);
});

test("a synchronous call does not overtake one that other interpreters have put off", async () => {
  const [first, second] = await several(2);
  first.run("import time");
  const busy = first.runAsync("end = time.monotonic() + 0.1\nwhile time.monotonic() < end: pass");
  const early = second.runAsync("x = 1");
  assert.equal(second.run("x"), 1);
  await Promise.all([busy, early]);
});
