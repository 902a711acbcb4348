/** Limits on Python's own time, limits for one call, and what the host learns of a stop. */
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import type { Python } from "../../src/embed/index.ts";
import { abortSoon, callSignal, createPython, delay, MODES } from "./built.ts";

for (const { mode, isolated } of MODES) {
  describe(`limits for one call, ${mode}`, () => {
    let python: Python;
    const signals: AbortSignal[] = [];
    const host = {
      approve: () => delay(400),
      block: () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400),
      never: () => (signals.push(callSignal()), new Promise(() => {})),
      back: (callback: () => unknown) => callback(),
    };
    before(async () => {
      const files = { "tool.py": "def spin():\n    while True: pass\n" };
      python = await createPython({ isolated, modules: { host }, files, stdout() {}, limits: { outputBytes: 10 } });
      await python.runAsync("import asyncio, host, sys, time, tool\nawait asyncio.sleep(0)");
    });
    after(() => python.dispose());

    test("cpuMs leaves out waits, and stops work", async () => {
      const limits = { cpuMs: 300 };
      await Promise.all([
        python.runAsync("host.approve()", { limits }),
        python.runAsync("time.sleep(0.4)", { limits }),
        python.runAsync("await asyncio.sleep(0.4)", { limits }),
      ]);
      python.run("host.block()\ntime.sleep(0.9)", { limits });
      for (const code of ["tool.spin()", "host.back(tool.spin)", "await asyncio.sleep(0)\ntool.spin()"])
        await assert.rejects(python.runAsync(code, { limits: { cpuMs: 50 } }), { limit: "cpuMs" }, code);
    });

    test("a call that waits is not charged for another's work", async () => {
      const busy = "end = time.monotonic() + 0.4\nwhile time.monotonic() < end: pass";
      await Promise.all([python.runAsync("host.approve()", { limits: { cpuMs: 300 } }), python.runAsync(busy)]);
    });

    test("each limit holds for that call alone", () => {
      python.run("host.back(lambda: print('x' * 50))", { limits: { outputBytes: 100 } });
      assert.throws(() => python.run("print('x' * 50)"), { limit: "outputBytes" });
      python.run("def down(n): return n and down(n - 1)");
      assert.throws(() => python.run("down(100)", { limits: { depth: 50 } }), { type: "RecursionError" });
      assert.deepEqual(python.run("down(100), sys.getrecursionlimit()"), [0, 1000]);
      const write = "open('/tmp/a', 'wb', 0).write(bytes(5000))";
      assert.throws(() => python.run(write, { limits: { fileBytes: 1000 } }), { limit: "fileBytes" });
      assert.equal(python.run(write), 5000);
      assert.throws(() => python.call(python.run("tool.spin"), [], { limits: { timeMs: 30 } }), { limit: "timeMs" });
      python.run("time.sleep(0.06)");
      assert.throws(() => python.run("1", { limits: { time: 1 } as never }), /no limit 'time'/);
    });

    test("a LimitError says where Python was", async () => {
      const where = async (code: string) =>
        (await python.runAsync(code, { filename: "job.py", limits: { timeMs: 300 } }).catch((thrown) => thrown))
          .traceback;
      const spinning = `Traceback (most recent call last):
  File "job.py", line 2, in <module>
    tool.spin()
  File "/app/tool.py", line 2, in spin
    while True: pass
LimitError: Python was stopped at its timeMs limit\n`;
      assert.equal(await where("1\ntool.spin()"), spinning);
      assert.equal(await where("await asyncio.sleep(0)\ntool.spin()"), spinning);
      assert.match(
        await where("async def nap():\n  await asyncio.sleep(60)\nawait nap()"),
        /line 3, in <module>\n.*\n.*line 2, in nap\n/,
      );
    });

    test("a host's function gets a signal for the call's end", async () => {
      await assert.rejects(python.runAsync("host.never()", { signal: abortSoon(100) }));
      await assert.rejects(python.runAsync("host.never()", { limits: { timeMs: 100 } }));
      const last = python.runAsync("host.never()");
      while (signals.length < 3) await delay(5);
      assert.equal(signals[2].aborted, false);
      python.dispose();
      await assert.rejects(last);
      assert.deepEqual(
        signals.map(({ reason }) => reason.name),
        ["AbortError", "LimitError", "Error"],
      );
      assert.throws(callSignal, /only in a function that Python has just called/);
    });
  });
}

test("interpreters side by side do not use up each other's cpuMs", async () => {
  const all = await Promise.all(Array.from({ length: 10 }, () => createPython()));
  const busy = "import time\nend = time.monotonic() + 0.8\nwhile time.monotonic() < end: pass";
  await Promise.all(all.map((python) => python.runAsync(busy, { limits: { cpuMs: 600 } })));
});
