/** What a host can ask for, beyond the plain copies of values.test.ts. */
import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { after, before, describe, test } from "node:test";
import type { Python } from "../../src/embed/index.ts";
import {
  asyncFunction,
  blockingFunction,
  createPython,
  defineModule,
  delay,
  float,
  kwargs,
  MODES,
  tuple,
} from "./built.ts";

for (const { mode, isolated } of MODES) {
  describe(`control over values, ${mode}`, () => {
    let python: Python;
    const store = new AsyncLocalStorage<string>();
    const later = async (n: number) => (await delay(1), 2 * n);
    const host = {
      later,
      awaited: asyncFunction(later),
      awaitedPlain: asyncFunction((n: number) => n + 1),
      waited: blockingFunction(later),
      who: async () => store.getStore(),
    };
    const native = defineModule({
      apiVersion: 1,
      declare: (module) => module.function("awaited(n: int)", asyncFunction(later)),
    });
    before(async () => {
      python = await createPython({ isolated, modules: { host, native } });
      python.run(`
        import array, asyncio, collections, dataclasses, datetime, decimal, enum, host, native
        @dataclasses.dataclass
        class Point:
            x: int
            tags: set
        class Environment:
            def __init__(self): self.filters, self.order = {}, [3, 1]
        env = Environment()`);
    });
    after(() => python.dispose());

    test("a live proxy changes the object itself", () => {
      const env = python.run("env", { live: true });
      env.filters.up = (text: string) => text.toUpperCase();
      env.filters.items = 1;
      env.order[0] = 5;
      env.order.append(7);
      assert.deepEqual(python.run("env.filters['up']('a'), env.filters['items'], env.order"), ["A", 1, [5, 1, 7]]);
      assert.deepEqual([env.order.length, env.order[2], env.order[3], [...env.order]], [3, 7, undefined, [5, 1, 7]]);
      assert.deepEqual(["up" in env.filters, "down" in env.filters], [true, false]);
      delete env.filters.up;
      assert.deepEqual(python.copy(env.filters), { items: 1 });
      assert.equal(python.live(python.run("env")), env);
      assert.deepEqual(python.run("env").order, [5, 1, 7]);
    });

    test("a live proxy keeps what a subclass adds", () => {
      const { urlparse } = python.import("urllib.parse", { live: true });
      assert.equal(urlparse("https://Example.org:8/a").hostname, "example.org");
      assert.equal(python.run("enum.IntEnum('E', 'a')(1)", { live: true }).name, "a");
      const counts = python.run("collections.defaultdict(int, a=1)", { live: true });
      assert.deepEqual([counts.a, counts.b, python.copy(counts)], [1, undefined, { a: 1 }]);
    });

    test("tuples and whole floats", () => {
      assert.equal(python.repr([tuple(1, float(2), tuple()), new Set([tuple(1)])]), "[(1, 2.0, ()), {(1,)}]");
      assert.equal(python.run("'abc'.startswith(p)", { globals: { p: tuple("x", "a") } }), true);
      assert.throws(() => float("1" as never), TypeError);
    });

    test("operators, comparisons and repr", () => {
      const { Fraction } = python.import("fractions");
      const sum = python.operate("+", Fraction(1, 3), Fraction(1, 6));
      assert.equal(python.repr(sum), "Fraction(1, 2)");
      assert.equal(python.repr(python.operate("-", sum)), "Fraction(-1, 2)");
      assert.deepEqual(
        [python.operate("<", sum, 1), python.operate("==", sum, 0.5), python.operate("in", 2, [1])],
        [true, true, false],
      );
      assert.equal(python.operate("[]", python.run("range(5, 9)"), -1), 8);
      assert.throws(() => python.operate("+", sum, "a"), { name: "PythonError", type: "TypeError" });
      assert.throws(() => python.operate("===" as never, 1, 1), { name: "TypeError", message: /no operator '==='/ });
    });

    test("the exception behind an error", async () => {
      const error = await python.runAsync("import json\njson.loads('[1,\\n x]')").catch((thrown) => thrown);
      assert.deepEqual([error.exception.lineno, error.exception.colno], [2, 2]);
      assert.equal(python.run("isinstance(e, ValueError)", { globals: { e: error.exception } }), true);
      assert.ok(!Object.keys(error).includes("exception"));
    });

    test("JSON.stringify gives a proxy's data, or throws", () => {
      const value = python.run(
        "[Point(1, {2}), decimal.Decimal('1.10'), datetime.date(2020, 1, 2), collections.deque([{1: None}])]",
      );
      assert.equal(JSON.stringify(value), '[{"x":1,"tags":[2]},"1.10","2020-01-02",[{"1":null}]]');
      assert.equal(JSON.stringify(python.run("{'a': (1, 2)}", { live: true })), '{"a":[1,2]}');
      assert.equal(
        JSON.stringify({ modules: ["math"].map(python.import as never).length, f: python.run("len") }),
        '{"modules":1}',
      );
      assert.throws(() => JSON.stringify(python.run("env")), /Environment is not JSON serializable/);
    });

    test("buffers go in, and an array comes out in one step", () => {
      const globals = { raw: new Uint8Array([1, 2]).buffer, part: new Float64Array([1, 2.5, 3]).subarray(1) };
      assert.deepEqual(
        python.run("list(bytes(raw)), memoryview(part).format, memoryview(part).tolist(), part[0]", { globals }),
        [[1, 2], "d", [2.5, 3], 2.5],
      );
      const write = () => python.run("memoryview(part)[0] = 9.0");
      if (isolated) assert.throws(write, { type: "TypeError" });
      else assert.deepEqual((write(), globals.part), new Float64Array([9, 3]));
      assert.deepEqual(python.copy(python.run("array.array('d', [1, 2.5])")), new Float64Array([1, 2.5]));
      assert.deepEqual(python.copy(python.run("array.array('q', [-1])")), new BigInt64Array([-1n]));
      assert.equal(python.run("array.array('d')").typecode, "d");
    });

    test("the convert option", async () => {
      using converting = await createPython({
        isolated,
        convert: { dates: true, decimals: true, dataclasses: true, arrays: true },
      });
      const when = new Date("1969-03-04T05:06:07.089Z");
      assert.equal(converting.run("when.isoformat()", { globals: { when } }), "1969-03-04T05:06:07.089000+00:00");
      const program = `
        import array, dataclasses, decimal, typing
        @dataclasses.dataclass
        class Order:
            kinds: typing.ClassVar = 1
            at: object
            price: object
            more: object = None
        order = Order([when, when.date()], decimal.Decimal("0.10"), array.array("i", [4]))
        order`;
      assert.deepEqual(converting.run(program), {
        at: [when, new Date("1969-03-04")],
        price: "0.10",
        more: new Int32Array([4]),
      });
      const cyclic = converting.run("order.more = order\norder");
      assert.equal(cyclic.more, cyclic);
      assert.throws(() => converting.repr(new Date(NaN)), { type: "ValueError" });
      assert.equal(python.run("when.getTime()", { globals: { when } }), when.getTime());
    });

    test("a function can be always awaited, or always waited for", async () => {
      const program = `
        def ask(n): return host.awaited(n)
        async def plain(): return host.waited(4)
        await asyncio.gather(ask(1), ask(2), (lambda: host.awaitedPlain(2))(), (lambda: native.awaited(3))(), plain())`;
      assert.deepEqual(await python.runAsync(program), [2, 4, 3, 6, 8]);
    });

    test("a proxy can be called asynchronously", async () => {
      const plain = python.run("lambda n, by=1: [host.later(n) * by]");
      assert.deepEqual(await python.callAsync(plain, [2, kwargs({ by: 10 })]), [40]);
      assert.equal((await python.callAsync(plain, [2], { live: true })).index(4), 0);
      assert.equal(await python.callAsync(python.run("asyncio.sleep"), [0, 5]), 5);
      assert.equal(python.call(python.run("len"), ["abc"]), 3);
      let turns = 0;
      const timer = setInterval(() => turns++, 1);
      await python.callAsync(python.import("time").sleep, [0.05]);
      clearInterval(timer);
      assert.ok(turns > 0);
    });

    test("a host's function runs in the context of its own call", async () => {
      const ask = (name: string) => store.run(name, () => python.runAsync("host.later(1), host.who()"));
      assert.deepEqual(await Promise.all([ask("a"), ask("b")]), [
        [2, "a"],
        [2, "b"],
      ]);
    });
  });

  test(`await using disposes, ${mode}`, async () => {
    let kept: Python;
    {
      await using python = await createPython({ isolated });
      kept = python;
    }
    assert.throws(() => kept.run("1"), /disposed/);
  });
}

test("pdb and inspect see the text of code that has a file name", async () => {
  let output = "";
  const lines = ["list\n", "continue\n"];
  const python = await createPython({ stdout: (text) => (output += text), stdin: () => lines.shift() ?? null });
  await python.runAsync("breakpoint()\nanswer = 42\n", { filename: "lesson.py" });
  assert.match(output, /answer = 42/);
  assert.equal(
    python.run("def f(): pass\nimport inspect\ninspect.getsource(f)", { filename: "later.py" }),
    "def f(): pass\n",
  );
});
