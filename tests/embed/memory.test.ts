import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { run } from "../support/taipan.ts";
import { createPython, MODES } from "./built.ts";

const limits = { memoryMb: 24 };
const host = { rows: () => Array.from({ length: 1000 }, () => ({ a: 1 })) };

const HUGE = [
  "'x' * 10**8",
  "bytes(10**9)",
  "[0] * 10**7",
  "list(range(10**7))",
  "1 << 10**9",
  "open('/tmp/sparse', 'wb').truncate(10**9)",
  "s = 'x'\nfor i in range(28): s += s",
  "''.join(['x' * 10**6] * 400)",
  "('x' * 10**4).replace('x', 'y' * 40000)",
  "f'{1:400000000}'",
  "repr([['x' * 10**6] * 20] * 20)",
];
/** Each keeps about this many bytes for every `n`. */
const GROWING: [program: string, bytes: number][] = [
  ["x = []\nwhile True: x.append([n, n]); n += 1", 100],
  ["def f():\n  global n\n  x = {}\n  while True: x[n] = str(n) * 20; n += 1\nf()", 160],
  ["text = 'x' * 10**5\nx = []\nwhile True: x.append(text.upper()); n += 1", 100_000],
  ["list(bytes(10**6) for _ in iter(lambda: globals().update(n=n + 1), 0))", 1_000_000],
  ["class Link:\n  def __init__(self, x): self.x = x\nx = None\nwhile True: x = Link(x); n += 1", 96],
  ["import threading\nx = threading.local()\nx.rows = []\nwhile True: x.rows.append(bytes(5000)); n += 1", 5000],
  ["import host\nx = []\nwhile True: x.append(host.rows()); n += 1", 150_000],
  ["x = open('/tmp/x', 'wb')\nwhile True: x.write(bytes(10**4)); n += 1", 10_000],
];

for (const { mode, isolated } of MODES) {
  describe(`the limit on memory, ${mode}`, () => {
    // In isolated mode the interpreter's own limit is for its process, so these give it for one call.
    const options = { isolated, modules: { host }, limits: isolated ? {} : limits };

    test("one huge object is refused", async () => {
      using python = await createPython(options);
      for (const program of HUGE)
        await assert.rejects(python.runAsync(program, { limits }), { limit: "memoryMb" }, program);
    });

    test("many small ones are stopped in time, and can be dropped", async () => {
      using python = await createPython(options);
      for (const [program, bytes] of isolated ? GROWING.slice(0, 2) : GROWING) {
        await assert.rejects(python.runAsync(`n = 0\n${program}`, { limits }), { limit: "memoryMb" }, program);
        const megabytes = (python.run("x = None\nn", { limits }) * bytes) / 2 ** 20;
        assert.ok(megabytes > limits.memoryMb / 4 && megabytes < 2 * limits.memoryMb, `${megabytes} MB for ${program}`);
      }
    });
  });
}

test("garbage, shared objects and other interpreters do not count", async () => {
  const [small, large] = await Promise.all([createPython({ limits }), createPython()]);
  const program = `
    shared = ['x' * 10**6] * 1000, [0.5] * 500_000
    for i in range(100): garbage = bytes(10**6) + b'x', [[n] for n in range(10_000)]`;
  await Promise.all([small.runAsync(program), large.runAsync("x = [[n] for n in range(10**6)]\nNone")]);
});

test("stopped calls cannot creep far past the limit", async () => {
  const python = await createPython({ limits });
  python.run("x = []");
  for (let i = 0; i < 80; i++)
    assert.throws(() => python.run("while True: x.append(bytes(50_000))"), { limit: "memoryMb" });
  assert.ok(python.run("len(x)", { limits: { memoryMb: 1000 } }) * 50_000 < 2 * limits.memoryMb * 2 ** 20);
});

test("what no census can see is stopped too, in a heap that could not hold it", async () => {
  const program = `
    const python = await (await import("./dist/index.js")).createPython({ limits: { memoryMb: 32 } });
    const hidden = "import contextvars\\nv = contextvars.ContextVar('v')\\nv.set([])\\nwhile True: v.get().append([1])";
    for (const code of ["import json\\njson.loads('[' + '[],' * 5_000_000 + '1]')", "('a ' * 10**7).split()", hidden])
      console.log((await python.runAsync(code).catch((thrown) => thrown)).limit);`;
  const outcome = await run(process.execPath, ["--max-old-space-size=160", "--input-type=module", "--eval", program]);
  assert.deepEqual(outcome, { status: 0, stdout: "memoryMb\n".repeat(3), stderr: "" });
});
