import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import type { Python } from "../../src/embed/index.ts";
import { run } from "../support/taipan.ts";
import { abortSoon, createPython, delay, LimitError, MODES } from "./built.ts";

const stoppedAt = (limit: string) => (error: unknown) => error instanceof LimitError && error.limit === limit;

for (const { mode, isolated } of MODES) {
  describe(`the time limit, ${mode}`, () => {
    let python: Python;
    const host = {
      swallow(callback: () => void) {
        try {
          callback();
        } catch {
          // The stop must go on regardless.
        }
      },
      never: () => new Promise(() => {}),
    };
    /** On a busy machine even short work can run out of time, so it has several tries. */
    function finish(code: string): unknown {
      for (let triesLeft = 20; ; triesLeft--) {
        try {
          return python.run(code);
        } catch (error) {
          if (triesLeft === 0 || !stoppedAt("timeMs")(error)) throw error;
        }
      }
    }
    before(async () => {
      const files = { "slow.py": "import sys\nwhile sys.spin: pass\nREADY = True" };
      python = await createPython({ isolated, modules: { host }, files, limits: { timeMs: 200 } });
      finish("import _thread, host, sys, time\ndef hot():\n  n = 0\n  while True: n += 1");
    });
    after(() => python.dispose());

    test("it stops loops, sleeps and handlers, and the interpreter goes on", async () => {
      const stubborn = "while True:\n  try:\n    while True: pass\n  except BaseException: pass";
      for (const code of [stubborn, "hot()", "time.sleep(60)", "host.swallow(hot)"])
        assert.throws(() => python.run(code), stoppedAt("timeMs"), code);
      for (const code of [stubborn, "time.sleep(60)", "host.never()"])
        await assert.rejects(python.runAsync(code), stoppedAt("timeMs"), code);
      assert.throws(finish("hot") as () => void, stoppedAt("timeMs"));
      assert.equal(finish("1 + 1"), 2);
    });

    test("it stops a loop of slow steps after a few of them", () => {
      finish("steps = 0");
      assert.throws(
        () => python.run("items = [0.5, 2] * 100_000\nwhile True: steps += len(sorted(items)) > 0"),
        stoppedAt("timeMs"),
      );
      assert.ok((finish("steps") as number) < 1000);
    });

    test("an import that was stopped can be tried again", () => {
      assert.throws(() => python.run("sys.spin = True\nimport slow"), stoppedAt("timeMs"));
      assert.equal(finish("sys.spin = False\nimport slow\nslow.READY"), true);
    });

    test("a thread that outlives its call is stopped too", async () => {
      finish(
        "n = 0\ndef count():\n  global n\n  while True: n += 1\n_thread.start_joinable_thread(count, daemon=False)",
      );
      await delay(1000);
      assert.equal(finish("before = n\ntime.sleep(0.02)\nn - before"), 0);
    });
  });

  describe(`other limits, ${mode}`, () => {
    let python: Python;
    let written = 0;
    before(async () => {
      const limits = { depth: 120, outputBytes: 1000, fileBytes: 10_000 };
      python = await createPython({ isolated, limits, stdout: (text) => (written += text.length) });
    });
    after(() => python.dispose());

    test("output", () => {
      const flood = "while True:\n  try: print('x' * 99)\n  except BaseException: pass";
      assert.throws(() => python.run(flood), stoppedAt("outputBytes"));
      assert.equal(written, 1000);
      python.run("print('again')");
      assert.equal(written, 1006);
    });

    test("files in memory", () => {
      assert.throws(() => python.run("open('big', 'wb', 0).truncate(10**9)"), stoppedAt("fileBytes"));
      assert.throws(() => python.run("for n in range(999): open(str(n), 'w').close()"), stoppedAt("fileBytes"));
    });

    test("depth", () => {
      const program = `
        import sys
        sys.setrecursionlimit(10**6)
        def down(n):
            try: return down(n + 1)
            except RecursionError: return n
        down(2)`;
      assert.equal(python.run(program), 120);
    });
  });

  test(`an AbortSignal stops a call, ${mode}`, async () => {
    const python = await createPython({ isolated, stdin: () => new Promise(() => {}) });
    await python.runAsync("import asyncio, time\nawait asyncio.sleep(0)");
    const stubborn = "while True:\n  try: time.sleep(60)\n  except BaseException: pass";
    for (const code of ["while True: pass", stubborn, "input()", "input()", "await asyncio.sleep(60)"])
      await assert.rejects(python.runAsync(code, { signal: abortSoon(30) }), { name: "AbortError" }, code);
    assert.throws(
      () => python.run("1", { signal: AbortSignal.abort("why") }),
      (reason) => reason === "why",
    );
    assert.equal(await python.runAsync("await asyncio.sleep(0, 5)"), 5);
    python.dispose();
  });
}

test("filling the host's heap bit by bit is a MemoryError, and the host goes on", async () => {
  const program = `
    const python = await (await import("./dist/index.js")).createPython();
    const error = await python.runAsync("def fill():\\n  rows = []\\n  while True: rows.append([0] * 1000)\\nfill()").catch((thrown) => thrown);
    console.log(error.type, python.run("1 + 1"));`;
  const outcome = await run(process.execPath, ["--max-old-space-size=200", "--input-type=module", "--eval", program]);
  assert.deepEqual(outcome, { status: 0, stdout: "MemoryError 2\n", stderr: "" });
});
