/** Whatever is running can be stopped, and the interpreter is whole afterwards. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { abortSoon, createPython } from "./built.ts";

const ENDLESS = [
  "any(map(lambda x: False, itertools.count()))",
  "sum(range(10**12))",
  "re.match('(a+)+$', 'a' * 80 + '!')",
  "repeat(len, 10**5); repeat(sorted, 10**12)",
];
const SET_UP = `
  import itertools, re
  data = list(range(20_000, 0, -1))
  def repeat(step, times):
      for _ in range(times): step(data)`;
const briefly = { limits: { timeMs: 150 } };

test("timeMs and a signal stop loops that run in built-ins", async () => {
  const python = await createPython();
  python.run(SET_UP);
  for (const code of ENDLESS) {
    assert.throws(() => python.run(code, briefly), { limit: "timeMs" }, code);
    await assert.rejects(python.runAsync(code, { signal: abortSoon(50) }), { name: "AbortError" }, code);
  }
});

test("after a stop, asyncio runs again, ended threads are gone, and their locks and lists are as they were", async () => {
  const python = await createPython();
  const stop = (code: string): Promise<void> =>
    assert.rejects(python.runAsync(code, { signal: abortSoon(300) }), { name: "AbortError" }, code);
  await python.runAsync(`
    import asyncio, threading, time
    asyncio.run(asyncio.sleep(0))
    lock, items = threading.RLock(), [3, 1, 2]
    def hold():
        with lock: items.sort(key=lambda item: time.sleep(600))`);
  await stop("threading.Thread(target=hold).start(); asyncio.run(asyncio.sleep(600))");
  assert.equal(await python.runAsync("asyncio.run(asyncio.sleep(0, 5))"), 5);
  assert.deepEqual(python.run("threading.active_count(), lock.locked(), items"), [1, false, [3, 1, 2]]);
});

test("fileBytes neither fails later calls nor counts removed files", async () => {
  const python = await createPython({ limits: { fileBytes: 100_000 } });
  const fill = "with open('/tmp/a', 'w') as f:\n  while True: f.write('x' * 1000)";
  assert.throws(() => python.run(fill), { limit: "fileBytes" });
  assert.equal(python.run("1 + 1"), 2);
  python.run(`
    import os
    os.remove('/tmp/a')
    for i in range(50):
        open('/tmp/u', 'w').write('x' * 30000)
        os.remove('/tmp/u')`);
  const hidden = "f = open('/tmp/h', 'wb', 0); os.remove('/tmp/h')\nwhile True: f.write(bytes(1000))";
  assert.throws(() => python.run(hidden), { limit: "fileBytes" });
});

test("interpreters number their objects apart", async () => {
  const [a, b] = [await createPython(), await createPython()];
  a.run("ids = [id(object()) for _ in range(1000)] + [id(()), id(str.join)]");
  const fresh = await createPython();
  const probe = "id(object()), id(str.join), id(())";
  assert.deepEqual(b.run(probe), fresh.run(probe));
});
