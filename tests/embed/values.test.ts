import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { inspect } from "node:util";
import type { Python } from "../../src/embed/index.ts";
import { createPython, delay, kwargs, MODES, PythonError } from "./built.ts";

class Account {
  balance = 10;
  #secret = 3;
  deposit(amount: number, { twice = false } = {}): number {
    return (this.balance += twice ? 2 * amount : amount) + this.#secret;
  }
  *[Symbol.iterator](): Iterator<number> {
    yield* [1, 2];
  }
  async *[Symbol.asyncIterator](): AsyncIterator<string> {
    yield* ["a", "b"];
  }
}

for (const { mode, isolated } of MODES) {
  describe(`values, ${mode}`, () => {
    let python: Python;
    let output = "";
    const lines = ["1\n", "2\n3\n", null];
    const failure = new RangeError("too far");
    const host = {
      count: 0,
      next() {
        return ++this.count;
      },
      lookup: async (id: number) => (await delay(2), { id }),
      fail() {
        throw failure;
      },
      failLater: async () => Promise.reject(failure),
      apply: (callback: (x: number) => unknown) => callback(20),
    };
    const echo = (value: unknown): unknown => python.run("value", { globals: { value } });
    const repr = (value: unknown): string => python.run("repr(value)", { globals: { value } });
    before(async () => {
      python = await createPython({
        isolated,
        modules: { host },
        files: { "/app/shapes.py": "def area(w, h=1): return w * h" },
        stdout: (text) => (output += text),
        stdin: async () => lines.shift() ?? null,
      });
      python.run("import host");
    });
    after(() => python.dispose());

    test("run gives the last expression, and keeps its variables", () => {
      assert.equal(python.run("1 + 1"), 2);
      assert.equal(python.run("x = 20"), null);
      assert.equal(python.run("'text'"), "text");
      assert.equal(python.run(""), null);
      assert.equal(python.run("\n    if x:\n      z = 3\n    z\n  "), 3);
      assert.equal(python.run("y = x + 1\ny * 2"), 42);
      assert.deepEqual(python.run("[name for name in globals() if not name.isidentifier()]"), []);
    });

    test("scalars", () => {
      assert.deepEqual(python.run("[None, True, 'a😀', 2.5, 2.0, 2**53 - 1, 2**53, b'ab', bytearray(1)]"), [
        null,
        true,
        "a😀",
        2.5,
        2,
        2 ** 53 - 1,
        2n ** 53n,
        Uint8Array.of(97, 98),
        Uint8Array.of(0),
      ]);
      assert.equal(
        repr([undefined, 3, 3n, 0.5, -0, NaN, 2 ** 60, 2n ** 60n, Buffer.from("hi"), "😀"]),
        "[None, 3, 3, 0.5, -0.0, nan, 1.152921504606847e+18, 1152921504606846976, b'hi', '😀']",
      );
    });

    test("containers are copied", () => {
      assert.deepEqual(python.run("[(1,), {'a': {1: 2}}, {3}, frozenset([(4,)])]"), [
        [1],
        { a: new Map([[1, 2]]) },
        new Set([3]),
        new Set([[4]]),
      ]);
      assert.equal(repr(new Map([[[1, 2], new Set(["a"])]])), "{(1, 2): {'a'}}");
      const list = [1];
      python.run("value.append(2)", { globals: { value: list } });
      assert.deepEqual(list, [1]);
    });

    test("cycles and a __proto__ key survive", () => {
      const original = JSON.parse('{"__proto__": {"polluted": 1}, "list": []}');
      original.list.push(original, original.list);
      const copy = echo(original) as typeof original;
      assert.equal(copy.list[0], copy);
      assert.equal(copy.list[1], copy.list);
      assert.deepEqual(Object.keys(copy), ["__proto__", "list"]);
      assert.equal(Object.getPrototypeOf(copy), Object.prototype);
    });

    test("random data comes back equal", () => {
      let seed = 7;
      const random = (below: number): number => (seed = (seed * 48271) % 2147483647) % below;
      const some = (depth: number): unknown[] => Array.from({ length: random(4) }, () => make(depth - 1));
      const make = (depth: number): unknown =>
        [
          () => null,
          () => random(2000) / 8 - 100,
          () => String.fromCodePoint(random(0x11000), random(128)),
          () => 2n ** 64n + BigInt(random(9)),
          () => some(depth),
          () => Object.fromEntries(some(depth).map((item, i) => [`k${i}`, item])),
          () => new Map([[random(9), make(depth - 1)]]),
        ][random(depth > 0 ? 7 : 4)]();
      for (let i = 0; i < 200; i++) {
        const value = make(4);
        assert.deepEqual(echo(value), value);
      }
    });

    test("data nested too deeply is a RecursionError", () => {
      assert.throws(() => python.run("deep = []\nfor _ in range(200_000): deep = [deep]\ndeep"), {
        type: "RecursionError",
      });
    });

    test("Python objects cross as proxies", () => {
      assert.equal(python.import("json").dumps({ a: [1, 2.5] }), '{"a": [1, 2.5]}');
      assert.equal(python.import("shapes").area(2, kwargs({ h: 4 })), 8);
      const point = python.run("class P:\n  x = 1\n  def __str__(self): return f'P({self.x})'\np = P()\np");
      point.x = 5;
      assert.equal(`${point}`, "P(5)");
      assert.equal(point.missing, undefined);
      assert.ok("x" in point);
      assert.match(inspect(point), /^<__main__.P object/);
      assert.equal(python.run("p"), point);
      assert.equal(new (python.run("P"))().x, 1);
      assert.equal(python.run("value is p", { globals: { value: point } }), true);
      assert.deepEqual([...python.run("(n * n for n in range(3))")], [0, 1, 4]);
      assert.deepEqual([1, 2].map(python.run("lambda n, *_: -n")), [-1, -2]);
    });

    test("JavaScript objects cross as proxies", async () => {
      const account = new Account();
      assert.equal(echo(account), account);
      assert.deepEqual(python.run("value.balance = 0\nvalue.deposit(2, twice=True), list(value)"), [7, [1, 2]]);
      assert.equal(account.balance, 4);
      assert.deepEqual(await python.runAsync("[item async for item in value]"), ["a", "b"]);
      assert.deepEqual(
        await python.runAsync("list(value)", { globals: { value: new Account()[Symbol.asyncIterator]() } }),
        ["a", "b"],
      );
      assert.deepEqual(
        python.run("next(value), list(value), next(value, 0)", { globals: { value: [4, 5].values() } }),
        [4, [5], 0],
      );
      assert.deepEqual(python.run("host.next(), host.next(), host.apply(lambda x: x + 1)"), [1, 2, 21]);
    });

    test("a Python exception is a PythonError", () => {
      python.run("def divide(x):\n    return 1 / x");
      assert.throws(
        () => python.run("divide(0)"),
        (error: InstanceType<typeof PythonError>) => {
          assert.ok(error instanceof PythonError);
          assert.deepEqual([error.type, error.message], ["ZeroDivisionError", "division by zero"]);
          assert.match(error.traceback, /^Traceback.*line 2, in divide\n {4}return 1 \/ x\n.*by zero\n$/s);
          return true;
        },
      );
      assert.throws(() => python.run("1 +", { filename: "a.py" }), {
        type: "SyntaxError",
        traceback: /"a.py", line 1/,
      });
      assert.throws(() => python.run("exit(3)"), { type: "SystemExit", message: "3" });
      assert.throws(() => python.import("absent"), { type: "ModuleNotFoundError" });
    });

    test("a JavaScript error is catchable, and an exception comes back as itself", async () => {
      const caught = (call: string): string => `try: ${call}\nexcept Exception as e: error = e\n`;
      assert.deepEqual(python.run(`${caught("host.fail()")}str(error), error.name`), [
        "RangeError: too far",
        "RangeError",
      ]);
      assert.equal(await python.runAsync(`${caught("host.failLater()")}error.message`), "too far");
      assert.throws(() => python.run("host.fail()"), { type: "js.JavaScriptError", cause: failure });
      python.run("mine = KeyError()\ndef throw(_): raise mine");
      assert.equal(python.run(`${caught("host.apply(throw)")}error is mine`), true);
    });

    test("plain Python waits for an async function under runAsync, and not under run", async () => {
      assert.deepEqual(await python.runAsync("host.lookup(key)", { globals: { key: 7 } }), { id: 7 });
      assert.equal(await python.runAsync("sum(host.lookup(n)['id'] for n in range(4))"), 6);
      assert.throws(() => python.run("host.lookup(1)"), { type: "RuntimeError", message: /runAsync/ });
      assert.throws(() => python.run("await host.lookup(1)"), { type: "RuntimeError", message: /runAsync/ });
    });

    test("input waits for stdin, and output streams", async () => {
      await python.runAsync("print('é', sum(int(input('?')) for _ in range(3)))");
      assert.equal(output, "???é 6\n");
      await assert.rejects(python.runAsync("input()"), { type: "EOFError" });
    });

    test("top-level await and asyncio share the event loop", async () => {
      assert.deepEqual(
        await python.runAsync("import asyncio\nawait asyncio.gather(*(host.lookup(n) for n in (1, 2)))"),
        [{ id: 1 }, { id: 2 }],
      );
      await python.runAsync(
        "event = asyncio.Event()\ntask = asyncio.create_task(event.wait())\nawait asyncio.sleep(0)",
      );
      const waiting = python.runAsync("await task");
      await delay(5);
      python.run("event.set()");
      assert.equal(await waiting, true);
      python.run("async def get(n): return await host.lookup(n)");
      assert.deepEqual(await python.runAsync("asyncio.run(get(3))"), { id: 3 });
      assert.deepEqual(await python.run("get")(4), { id: 4 });
      assert.throws(() => python.run("asyncio.run(get(3))"), { message: /runAsync/ });
      await assert.rejects(python.runAsync("await host.failLater()"), { traceback: /^(?!.*_embedding)/s });
    });

    test("a call of an async function can be a task", async () => {
      const program = `
        import asyncio
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(host.lookup(n)) for n in range(3)]
            tasks.pop().cancel()
        [task.result() for task in tasks]`;
      assert.deepEqual(await python.runAsync(program), [{ id: 0 }, { id: 1 }]);
    });

    test("async iteration of Python's generators", async () => {
      python.run("async def ticks():\n  for n in range(3): yield (await host.lookup(n))['id']");
      const seen: unknown[] = [];
      for await (const item of python.run("ticks()")) seen.push(item);
      for await (const item of python.run("(host.lookup(n) for n in [9])")) seen.push(item);
      assert.deepEqual(seen, [0, 1, 2, { id: 9 }]);
    });
  });
}

test("a bad option is refused by name", async () => {
  await assert.rejects(createPython({ limits: { timeMS: 1 } as object }), /no limit 'timeMS'/);
  await assert.rejects(createPython({ stdout: 1 as never }), /'stdout' must be a function/);

  await assert.rejects(createPython({ modules: { sys: {} } }), /already a built-in module/);
  await assert.rejects(createPython({ mounts: { "/x": "/no/such/folder" } }), /cannot mount .* No such file/);
  const python = await createPython();
  assert.throws(() => python.run(1 as never), /must be a string/);
});
