/**
 * How the samples here were made. Each stays as it is for ever, to show that users' sessions still open. When there is
 * a new format, add one: `npx tsx tests/embed/saved/sample.ts tests/embed/saved/format-N.bin`.
 */
import fs from "node:fs";
import { createPython, delay, float, tuple } from "../built.ts";
import { wheel } from "../wheels.ts";

export const SAMPLE_HOST = {
  lookup: async (key: string) => (await delay(key.length), { key, size: 2n ** 64n }),
  each: (callback: (n: number) => void) => [1, 2].forEach((n) => callback(n)),
  fail() {
    throw new RangeError("no");
  },
  approve: () => new Promise(() => {}),
};

async function writeSample(path: string): Promise<void> {
  const python = await createPython({
    resumable: true,
    modules: { host: SAMPLE_HOST },
    files: { "shapes.py": "class Point: pass" },
    env: { WHO: "sample" },
    convert: { dates: true },
    stdin: async () => "typed\n",
    stdout() {},
  });
  await python.install(wheel("tool", "1.0"));
  const given = [tuple(float(1), -0), new Date(0), new Uint8Array([1, 2]), new Set(["a"]), undefined];
  await python.runAsync(
    `
    import asyncio, contextlib, datetime, host, os, random, shapes, threading, time, tool
    log = [given, tool.__file__, input(), random.random(), os.urandom(3), datetime.datetime.now(), time.monotonic(), list({"a", "b", "c", "d"})]
    print(shapes.Point(), log)
    host.each(log.append)
    with contextlib.suppress(Exception): host.fail()
    log += await asyncio.gather(host.lookup("slower"), host.lookup("a"), asyncio.sleep(0.01, os.environ["WHO"]))
    threads = [threading.Thread(target=lambda n: (time.sleep(n / 100), log.append(n)), args=[n]) for n in (2, 1)]
    for thread in threads: thread.start()
    for thread in threads: thread.join()
    numbers = (n * n for n in range(9))
    def state(): return repr((log, count))`,
    { globals: { given }, filename: "sample.py" },
  );
  python.run("log", { live: true }).append(python.run("numbers").__next__());
  await python.runAsync("1 / 0").catch(() => {});
  await python.runAsync("count = 0\nwhile True: count += 1", { limits: { timeMs: 50 } }).catch(() => {});
  python.files.write("state.txt", python.run("state()"));
  const last = `
    with contextlib.ExitStack() as stack:
        stack.callback(print, "left the block")
        print("asking")
        answers = await asyncio.gather(host.approve(1), host.approve(2))
    answers`;
  python.runAsync(last).catch(() => {});
  await delay(3000);
  fs.writeFileSync(path, python.save());
  python.dispose();
}

if (process.argv[1].endsWith("sample.ts")) void writeSample(process.argv[2]);
