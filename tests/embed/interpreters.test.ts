import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { abortSoon, createPython, defineModule, MODES, PythonError } from "./built.ts";

test("interpreters share no state", async () => {
  const [a, b] = await Promise.all([createPython(), createPython()]);
  a.run(`
import builtins, json, os, random, sys
class Private(Exception): pass
builtins.len = json.dumps = None
sys.setrecursionlimit(99)
os.environ["A"] = "1"
open("/tmp/a", "w").close()`);
  const probe = `
import json, os, sys
len("ab"), json.dumps(1), sys.getrecursionlimit(), dict(os.environ), os.listdir("/tmp"), [
    kind for kind in Exception.__subclasses__() if kind.__name__ == "Private"]`;
  assert.deepEqual(b.run(probe), [2, "1", 1000, {}, [], []]);
  assert.throws(() => a.run("int.shared = 1"), { type: "TypeError" });
});

test("nothing that one interpreter can reach in a native module or type changes for another", async () => {
  const [a, b] = await Promise.all([createPython(), createPython()]);
  const walker = readFileSync(new URL("shared_state.py", import.meta.url), "utf8");
  for (const python of [a, b]) python.run(walker);
  assert.ok(a.run("mark_all()") > 100);
  assert.deepEqual(b.run("marked()"), []);
});

const BUSY_PROGRAM = `
import host, math
class Point(int):
    def size(self): return math.sqrt(self)
sum(Point(n).size() for n in range(5000)), host.call(lambda: open("f", "w").write("x"))`;

test("interpreters that are dropped leave nothing behind", () => {
  const program = `
    const { createPython } = await import("./dist/index.js");
    const grants = [];
    async function use() {
      const host = { call: (callback) => callback() };
      grants.push(new WeakRef(host));
      const python = await createPython({ modules: { host }, limits: { timeMs: 600_000 } });
      await python.runAsync(${JSON.stringify(BUSY_PROGRAM)});
      return python.run("len(tuple.__subclasses__())");
    }
    const types = [await use(), await use(), await use(), await use()];
    for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
    console.log(new Set(types).size, grants.slice(0, 2).filter((grant) => grant.deref()).length);`;
  const output = execFileSync(process.execPath, ["--expose-gc", "--input-type=module", "--eval", program]);
  assert.equal(String(output), "1 0\n");
});

test("the import system is there for whatever first needs it, after a stop too", async () => {
  const [stopped, failing, asking] = await Promise.all([createPython(), createPython(), createPython()]);
  await assert.rejects(stopped.runAsync("while True: pass", { signal: abortSoon(1) }), { name: "AbortError" });
  assert.equal(stopped.import("keyword").iskeyword("if"), true);
  assert.throws(() => failing.run("'é'.encode('cp1252').missing"), { traceback: /encode\('cp1252'\)/ });
  assert.equal(asking.run("__loader__.__name__"), "BuiltinImporter");
});

test("an embedded interpreter says that it cannot start others", async () => {
  const python = await createPython();
  assert.throws(() => python.import("concurrent.interpreters"), { type: "ImportError", message: /createPython/ });
});

test("a callback re-enters the interpreter and the thread that it came from", async () => {
  const b = await createPython();
  const through = b.run("name = 'b'\nlambda callback: [name, callback()]");
  const a = await createPython({ modules: { host: { direct: (callback: () => unknown) => callback(), through } } });
  const program = `
import host, threading
name = "a"
def where(): return name + ":" + threading.current_thread().name
found = []
thread = threading.Thread(name="side", target=lambda: found.extend([host.direct(where), host.through(where)]))
thread.start(); thread.join()
found`;
  assert.deepEqual(await a.runAsync(program), ["a:side", ["b", "a:side"]]);
});

for (const { mode, isolated } of MODES) {
  test(`a disposed interpreter throws at once, ${mode}`, async () => {
    const python = await createPython({ isolated });
    const length = python.run("len");
    const sleeping = python.runAsync("import time\ntime.sleep(60)");
    python.dispose();
    python.dispose();
    await assert.rejects(sleeping, /disposed/);
    await assert.rejects(python.runAsync("1"), /disposed/);
    for (const call of [() => python.run("1"), () => python.import("os"), () => length("a")])
      assert.throws(call, /disposed/);
  });

  test(`defineModule, ${mode}`, async () => {
    class Counter {
      constructor(public count: number) {}
    }
    const tally = defineModule({
      apiVersion: 1,
      declare(m) {
        let calls = 0;
        m.value("LIMITS", [1, 2]);
        m.function("calls()", () => ++calls);
        m.function("half(x: float, /) -> float", (x) => x / 2, "Half of x.");
        m.function("spread(data: bytes, *rest, flag: bool = False, **more)", (...all) => all);
        m.function("later() -> float", async () => 1);
        m.function("refuse()", () => {
          throw new PythonError("ValueError", "no");
        });
        m.type("Counter", Counter, (t) => {
          t.init("(start: int = 0)", (start) => new Counter(start));
          t.method("add(self, step: int = 1)", (self, step) => ((self.count += step), self));
          t.method("__len__(self)", (self) => self.count);
          t.property(
            "value",
            (self) => self.count,
            (self, value) => (self.count = value),
          );
        });
      },
    });
    const future = defineModule({ apiVersion: 2, declare: () => assert.fail() });
    const broken = defineModule({ apiVersion: 1, declare: (m) => m.function("f(x: nonsense)", () => 1) });
    const python = await createPython({ isolated, modules: { tally, future, broken } });
    const other = await createPython({ modules: { tally } });
    python.run("import inspect, tally");
    assert.deepEqual(python.run("tally.calls(), tally.calls(), tally.LIMITS, repr(tally.half(4))"), [
      1,
      2,
      [1, 2],
      "2.0",
    ]);
    assert.equal(other.import("tally").calls(), 1);
    assert.deepEqual(python.run("str(inspect.signature(tally.half)), tally.half.__doc__"), ["(x, /)", "Half of x."]);
    assert.deepEqual(python.run("tally.spread(b'a', 1, flag=1, x=2)"), [Uint8Array.of(97), [1], true, { x: 2 }]);
    assert.equal(await python.runAsync("repr(tally.later())"), "1.0");
    assert.throws(() => python.run("tally.half('a')"), { type: "TypeError" });
    assert.throws(() => python.run("tally.refuse()"), { type: "ValueError", message: "no" });
    const counting =
      "c = tally.Counter(start=2)\nc.value += 1\nc.add(4) is c, len(c), isinstance(c, tally.Counter), hasattr(c, 'count')";
    assert.deepEqual(python.run(counting), [true, 7, true, false]);
    assert.ok(python.run("c") instanceof Counter);
    assert.throws(() => python.import("future"), { type: "ImportError", message: /version 2 .* version 1/ });
    assert.throws(() => python.import("broken"), { type: "ImportError", message: /nonsense/ });
    python.dispose();
  });
}

const JS_PROGRAM = `
import asyncio, js, time
assert js.Math.max(1, 2) == 2 and js.JSON.stringify({"a": [1]}) == '{"a":[1]}'
assert js.require("node:path").join("a", "b") == "a/b"
assert js.import_module("fflate").strFromU8(b"hi") == js.require("fflate").strFromU8(b"hi") == "hi"
assert js.JSON.parse('{"a": [1]}').to_py() == {"a": [1]} and js.Array.of(4, 5)[-1] == 5
assert js.Date.new(0).toISOString().startswith("1970")
try: js.JSON.parse("{")
except js.JavaScriptError as error: assert error.name == "SyntaxError"
assert js.Promise.resolve(3) == 3
async def main():
    return await js.Promise.new(lambda resolve, _: js.setTimeout(resolve, 1, "late"))
print(asyncio.run(main()))
`;

test("js, when granted", async () => {
  let output = "";
  await (await createPython({ js: true, stdout: (text) => (output += text) })).runAsync(JS_PROGRAM);
  assert.equal(output, "late\n");
});

test("js, on the command line", () => {
  assert.equal(execFileSync(process.execPath, ["dist/taipan.cjs", "-c", JS_PROGRAM], { encoding: "utf8" }), "late\n");
});

test("a call that begins during another's import waits for the module", async () => {
  const python = await createPython();
  const program = "import asyncio\nasyncio.run.__name__";
  assert.deepEqual(await Promise.all([python.runAsync(program), python.runAsync(program)]), ["run", "run"]);
});
