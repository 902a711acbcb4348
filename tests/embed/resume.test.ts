import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { describe, test } from "node:test";
import { crc32 } from "../../src/modules/compression/checksums.ts";
import type { Python, PythonOptions } from "../../src/embed/index.ts";
import { ROOT } from "../support/taipan.ts";
import {
  abortSoon,
  createPython,
  defineModule,
  delay,
  MODES,
  PythonError,
  ResumeError,
  resumePython,
  tuple,
} from "./built.ts";
import { SAMPLE_HOST } from "./saved/sample.ts";

const never = (): Promise<never> => new Promise(() => {});
const forbidden = (): never => assert.fail("a function of the host's was called");

/** Generators, `with`, `gather`, a thread, sets, ids, time and randomness, all in the middle of something. */
const BUSY_PROGRAM = `
  import asyncio, contextlib, host, os, random, threading, time, uuid
  @contextlib.contextmanager
  def step(name):
      print("begin", name)
      yield
      print("end", name)
  def prices():
      for item in {"tea", "rice", "figs"}: yield item, host.price(item)
  async def buy(item, price):
      with step(item):
          await asyncio.sleep(random.random() / 100)
          return item, price, await host.approve(item, price)
  mark = [time.time(), time.monotonic(), str(uuid.uuid4()), os.urandom(4), list({object() for _ in range(5)})]
  print(mark)
  worker = threading.Thread(target=lambda: [print("worker", n, time.sleep(0.002)) for n in range(3)])
  worker.start()
  done = await asyncio.gather(*(buy(*pair) for pair in prices()))
  await asyncio.to_thread(worker.join)
  print(mark)
  sorted(done)`;

for (const { mode, isolated } of MODES) {
  describe(`saved sessions, ${mode}`, () => {
    const start = (options: PythonOptions = {}) => createPython({ isolated, resumable: true, ...options });
    const resumed = async (python: Python, options = {}) =>
      (await resumePython(python.save(), { isolated, ...options })).python;

    test("saved at a host's call, it goes on from there", async () => {
      let [before, after] = ["", ""];
      let isSaved = false;
      const answered: string[] = [];
      let saving!: (saved: Uint8Array) => void;
      const saved = new Promise<Uint8Array>((resolve) => (saving = resolve));
      const approve = async (item: string) => {
        if (answered.length === 0) return answered.push(item) > 0;
        await delay(100);
        if (isSaved) return never();
        saving(python.save());
        isSaved = true;
        return never();
      };
      using python: Python = await start({
        stdout: (text) => (before += isSaved ? "" : text),
        modules: { host: { price: (item: string) => item.length, approve } },
      });
      python.runAsync(BUSY_PROGRAM).catch(() => {});
      const asked: string[] = [];
      const host = { price: forbidden, approve: (item: string) => (asked.push(item), true) };
      const again = await resumePython(await saved, { isolated, stdout: (text) => (after += text), modules: { host } });
      assert.deepEqual(await Promise.all(again.pending), [
        [
          ["figs", 4, true],
          ["rice", 4, true],
          ["tea", 3, true],
        ],
      ]);
      assert.deepEqual([...answered, ...asked].sort(), ["figs", "rice", "tea"]);
      const lines = (before + after).trimEnd().split("\n");
      assert.equal(lines.length, 11);
      assert.equal(lines.at(-1), lines[0]);
      // It can be saved again, and then nothing is left to ask.
      using third = await resumed(again.python, { stdout: forbidden, modules: { host: { approve: forbidden } } });
      assert.equal(third.run("repr(mark)"), lines[0]);
      again.python.dispose();
    });

    test("saved inside a function that has not returned, that function is called again", async () => {
      let saved!: Uint8Array;
      const output: string[] = [];
      const ask = (callback: () => number) => ((saved = python.save()), callback());
      using python: Python = await start({ modules: { host: { ask } }, stdout() {} });
      python.run("import host\nprint('a')\nn = host.ask(lambda: 1)\nprint('b')\nn");
      const host = { ask: (callback: () => number) => (assert.ok(again.python), callback() + 1) };
      const again = await resumePython(saved, { isolated, modules: { host }, stdout: (text) => output.push(text) });
      assert.deepEqual([await again.pending[0], output.join("")], [2, "b\n"]);
      again.python.dispose();
    });

    test("all that the host did between calls is there", async () => {
      const lines = ["typed\n"];
      class Counter {
        count = 0;
      }
      const native = (twice: (n: number) => number) =>
        defineModule({
          apiVersion: 1,
          declare(module) {
            module.value("UNIT", "m");
            module.function("twice(n: int)", twice);
            module.type("Counter", Counter, (type) => {
              type.init("()", () => new Counter());
              type.method("add(self)", (self) => ++self.count);
            });
          },
        });
      const failure = new RangeError("no");
      const host = {
        tools: { each: (callback: (n: number) => void) => [1, 2].forEach((n) => callback(n)) },
        fail() {
          throw failure;
        },
        make: () => new Counter(),
      };
      const options = {
        files: { "a.py": "A = 1" },
        env: { WHO: "me" },
        convert: { dates: true },
        stdin: () => lines.shift() ?? null,
      };
      using python = await start({ ...options, modules: { host, native: native((n) => 2 * n) } });
      const odd = [2n ** 70n, NaN, -0, undefined, "\ud800", new Uint8Array([1]), new Map([[tuple(1), new Date(5)]])];
      python.run(
        "import a, asyncio, host, native, os\nlog = [input(), native.twice(2), native.Counter().add(), native.UNIT]",
        { globals: { odd, note: () => 1 } },
      );
      python.run("host.tools['each'](log.append)\nkept = host.make()");
      const log = python.run("log", { live: true });
      log.append(python.import("a").A);
      log[0] += "!";
      for await (const n of python.run("async def numbers():\n  yield 7\n  log.append(8)\nnumbers()")) log.append(n);
      log.append(await python.run("asyncio.sleep")(0.001, 9));
      assert.throws(
        () => python.run("log.append(10)\nhost.fail()"),
        (error) => error instanceof PythonError && error.cause === failure,
      );
      python.files.write("/tmp/later", "text");
      const state = "repr((log, odd, os.environ['WHO'], open('/tmp/later').read(), os.stat('/tmp/later').st_mtime_ns))";
      const expected = python.run(state);
      assert.match(
        expected,
        /^\(\['typed!', 4, 1, 'm', 1, 2, 1, 7, 8, 9, 10\], \[1180591620717411303424, nan, -0.0, None, '\\ud800'/,
      );

      const tools = { each: () => "new" };
      using again = await resumed(python, {
        stdin: forbidden,
        globals: { note: () => 2 },
        modules: { host: { tools }, native: native((n) => -n) },
      });
      assert.equal(again.run(state), expected);
      assert.deepEqual(again.run("host.tools['each'](), native.twice(3), note(), native.Counter().add()"), [
        "new",
        -3,
        2,
        1,
      ]);
      assert.throws(() => again.run("kept.add()"), /left behind when the session was saved/);
      assert.throws(() => again.run("host.fail()"), /not to resumePython/);
    });

    test("after stops, plain variables are as the stops left them", async () => {
      using python = await start({ stdout() {}, limits: { outputBytes: 100 }, modules: { host: { never } } });
      const limits = { timeMs: 100 };
      python.run("import host, time");
      assert.throws(
        () => python.run("n, seen = 0, []\nwhile True:\n  n += 1\n  if n % 9999 == 0: seen.append(n)", { limits }),
        { limit: "timeMs" },
      );
      assert.throws(() => python.run("m = 0\nwhile True: m += 1; print(m)"), { limit: "outputBytes" });
      await assert.rejects(python.runAsync("k = 0\nwhile time.time(): k += 1", { signal: abortSoon(50) }));
      await assert.rejects(python.runAsync("host.never()", { limits }));
      const expected = python.run("n, seen, m, k");
      const again = await resumePython(python.save(), { isolated, modules: { host: { never: forbidden } } });
      assert.deepEqual([again.python.run("n, seen, m, k"), again.pending], [expected, []]);
      assert.throws(() => again.python.run("print('x' * 200)"), { limit: "outputBytes" });
      again.python.dispose();
    });

    test("calls that overlap, or come while Python computes", async () => {
      const host = { slow: (n: number) => delay(n).then(() => n) };
      using python = await start({ modules: { host } });
      python.run("import host, threading\nlog, done = [], False");
      const spinning = python.runAsync("while not done: pass\nlog.append('spun')");
      const calls = [20, 1].map((n) => python.runAsync(`log.append(host.slow(${n}))`));
      await delay(30);
      const early = python.save();
      python.run("done = True");
      await Promise.all([spinning, ...calls]);
      const expected = python.run("log");
      using again = await resumed(python, { modules: { host: { slow: forbidden } } });
      assert.deepEqual(again.run("log"), expected);

      const other = await resumePython(early, { isolated, modules: { host } });
      other.python.run("done = True");
      assert.equal((await Promise.all(other.pending)).length, 3);
      assert.deepEqual(other.python.run("sorted(map(str, log))"), ["1", "20", "spun"]);
      other.python.dispose();
    });

    test("damaged bytes, and a replay that differs, are errors, and the host hears nothing", async (t) => {
      const folder = fs.mkdtempSync(`${tmpdir()}/taipan-saved-`);
      t.after(() => fs.rmSync(folder, { recursive: true }));
      fs.writeFileSync(`${folder}/data`, "one");
      const mounts = { "/data": folder };
      using python = await start({ mounts, stdout() {}, modules: { host: { tell() {}, never } } });
      python.run("import host, os\nopen('/data/data').read()\nprint(len(os.listdir('/data')))\nhost.tell(111)\n222");
      python.runAsync("host.never()").catch(() => {});
      await delay(50);
      const saved = python.save();
      const options = { isolated, mounts, stdout: forbidden, modules: { host: { tell: forbidden, never: forbidden } } };
      const refused = (bytes: Uint8Array, reason: string, message: RegExp, given: object = options) =>
        assert.rejects(resumePython(bytes, given), (error) => {
          assert.ok(error instanceof ResumeError);
          assert.match(error.message, message);
          return error.reason === reason;
        });
      const edited = (from: string, to: string): Uint8Array => {
        const bytes = Buffer.from(Buffer.from(saved).toString("latin1").replace(from, to), "latin1");
        bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)) >>> 0, bytes.length - 4);
        return bytes;
      };
      await refused(saved.slice(0, -9), "damaged", /checksum/);
      await refused(saved.with(99, saved[99] ^ 1), "damaged", /checksum/);
      await refused(new TextEncoder().encode("something else entirely"), "damaged", /not a saved session/);
      await refused(edited("\n\x01", "\n\x02"), "newer", /format 2/);
      await refused(edited('"kind":"request"', '"kind":"unknown"'), "damaged", /no sense/);
      await refused(
        edited("tell(111)", "tell(112)"),
        "diverged",
        /call 1, Python gave the host's tell other arguments/,
      );
      await refused(edited("\\n222", "\\n223"), "diverged", /another result/);
      await refused(edited("host.never()", "host.tell(1)"), "diverged", /call 2, Python used the host's tell/);
      await refused(saved, "diverged", /module 'host'/, { isolated, mounts });
      fs.writeFileSync(`${folder}/more`, "");
      await refused(saved, "diverged", /printed something else/);
      fs.writeFileSync(`${folder}/data`, "two");
      await refused(saved, "diverged", /mounted file '\/data\/data'/);
    });
  });

  test(`a session outlives its killed process, ${mode}`, async (t) => {
    const folder = fs.mkdtempSync(`${tmpdir()}/taipan-saved-`);
    t.after(() => fs.rmSync(folder, { recursive: true }));
    const program = `
      import fs from "node:fs";
      import { createPython } from "./dist/index.js";
      function approve() {
        fs.writeFileSync(process.argv[1], python.save());
        process.kill(process.pid, "SIGKILL");
      }
      const modules = { host: { price: (item) => item.length, approve } };
      const python = await createPython({ isolated: ${isolated}, resumable: true, modules, stdout: (text) => fs.writeSync(1, text) });
      await python.runAsync(process.argv[2]);`;
    const child = spawn(process.execPath, ["--input-type=module", "--eval", program, `${folder}/saved`, BUSY_PROGRAM], {
      cwd: ROOT,
    });
    let output = "";
    child.stdout.on("data", (text) => (output += text));
    assert.deepEqual(await once(child, "close"), [null, "SIGKILL"]);
    const modules = { host: { price: forbidden, approve: async () => "yes" } };
    const { python, pending } = await resumePython(fs.readFileSync(`${folder}/saved`), {
      isolated,
      modules,
      stdout: (text) => (output += text),
    });
    assert.deepEqual((await pending[0])[2], ["tea", 3, "yes"]);
    const lines = output.trimEnd().split("\n");
    assert.deepEqual([lines.length, lines.at(-1)], [11, lines[0]]);
    python.dispose();
  });
}

test("it can be saved at any moment, and resumed with or without the JIT", async () => {
  const saves: [saved: Uint8Array, output: string][] = [];
  let output = "";
  const save = (): void => void saves.push([python.save(), output]);
  const host = {
    price: (item: string) => item.length,
    approve: async (item: string) => (await delay(item.length), true),
  };
  const python: Python = await createPython({
    resumable: true,
    modules: { host },
    stdout: (text) => void ((output += text), text === "begin" && save()),
  });
  python.run("import asyncio, uuid, concurrent.futures.thread");
  const timer = setInterval(save, 4);
  const expected = await python.runAsync(BUSY_PROGRAM);
  clearInterval(timer);
  const sample = saves.filter((_, i) => i % Math.ceil(saves.length / 8) === 0);
  for (const [i, [saved, before]] of sample.entries()) {
    let all = before;
    const again = await resumePython(saved, { modules: { host }, jit: i % 2 === 0, stdout: (text) => (all += text) });
    assert.deepEqual(await Promise.all(again.pending), [expected]);
    assert.equal(all.match(/begin|end|worker|\[/g)!.length, output.match(/begin|end|worker|\[/g)!.length);
  }
});

test("a thread that spins for another's sake is replayed too", async () => {
  const python = await createPython({ resumable: true });
  const program =
    "import threading\ndone = []\nthreading.Timer(0.01, done.append, [1]).start()\nwhile not done: pass\ndone";
  assert.deepEqual(python.run(program), [1]);
  assert.deepEqual((await resumePython(python.save())).python.run("done"), [1]);
});

test("a session of format 1 opens", async () => {
  let output = "";
  const host = {
    ...Object.fromEntries(Object.keys(SAMPLE_HOST).map((name) => [name, forbidden])),
    approve: async () => "granted",
  };
  const saved = fs.readFileSync(`${ROOT}/tests/embed/saved/format-1.bin`);
  const { python, pending } = await resumePython(saved, { modules: { host }, stdout: (text) => (output += text) });
  assert.deepEqual(await pending[0], ["granted", "granted"]);
  assert.equal(output, "left the block\n");
  assert.equal(python.run("state()"), python.files.readText("state.txt"));
});

test("what a journal cannot hold is refused", async () => {
  assert.throws((await createPython()).save, /'resumable'/);
  await assert.rejects(createPython({ resumable: true, js: true }), TypeError);
  await assert.rejects(
    createPython({ resumable: true, mounts: { "/out": { path: ".", writable: true } } }),
    /writable mount/,
  );
  await assert.rejects(resumePython("text" as never), TypeError);
});
