import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import type { Browser, Page } from "playwright-core";
import { serveFolders, type Site } from "../../scripts/static-server.ts";
import { wheel } from "../embed/wheels.ts";
import { launch, openPage, skip } from "./chromium.ts";

const CONCURRENT = `
import asyncio, threading, time
found = []
def work(n):
    time.sleep(0.01 * n)
    found.append(n)
threads = [threading.Thread(target=work, args=[n]) for n in (9, 1)]
for thread in threads: thread.start()
for thread in threads: thread.join()
async def main(): return await asyncio.gather(asyncio.sleep(0.01, "a"), asyncio.to_thread(str, 5))
sorted(found), asyncio.run(main())`;

describe("in a page", { skip }, () => {
  let browser: Browser;
  let site: Site;
  before(async () => {
    browser = await launch();
    site = await serveFolders({ "/": "tests/browser/site", "/taipan/": "dist/browser" });
  });
  after(async () => {
    await browser.close();
    site.server.close();
  });

  /** `options` is JavaScript. */
  async function open(path = "/", options = "{}"): Promise<Page> {
    for (const context of browser.contexts()) await context.close();
    site.log.length = 0;
    const page = await openPage(browser, site.origin + path);
    await page.evaluate(`start(${options})`);
    return page;
  }
  const attempt = (page: Page, code: string, method = "runAsync"): Promise<unknown> =>
    page.evaluate(`attempt("${method}", ${JSON.stringify(code)})`);

  test("zones come from the engine, and SQLite is downloaded", async () => {
    const page = await open();
    const code = `
import sqlite3, zoneinfo
from datetime import datetime
summer = datetime(2030, 7, 1, tzinfo=zoneinfo.ZoneInfo("Europe/Paris"))
print(*sqlite3.connect("times.db").execute("select datetime(?)", [summer.isoformat()]).fetchone(), summer.dst(), summer.tzname())`;
    await attempt(page, code);
    assert.equal(await page.evaluate("output"), "2030-06-30 22:00:00 1:00:00 CEST\n");
  });

  test("the first print needs at most 600 KB, and imports take few requests", async () => {
    const page = await open();
    await attempt(page, "print('hi')", "run");
    assert.equal(await page.evaluate("output"), "hi\n");
    assert.ok(site.log.reduce((sum, { bytes }) => sum + bytes, 0) <= 600_000);
    assert.equal(site.log.splice(0).length, 4);
    assert.equal(await attempt(page, "import json, os, re\njson.dumps([1])"), "[1]");
    assert.ok(site.log.length <= 6, site.log.map(({ path }) => path).join());
    site.log.length = 0;
    assert.equal(await attempt(page, "1 / 0", "run"), "ZeroDivisionError: division by zero");
    assert.ok(site.log.length <= 3, site.log.map(({ path }) => path).join());
    assert.equal(
      await attempt(page, "import statistics\nstatistics.mean([1, 2]), '\\N{SNAKE}'", "run").then(String),
      "1.5,🐍",
    );
  });

  test("input, sleep, threads and asyncio work without shared memory", async () => {
    const page = await open("/", "{ stdin: () => new Promise((resolve) => (window.answer = resolve)) }");
    assert.equal(await page.evaluate("typeof SharedArrayBuffer"), "undefined");
    const sum = attempt(page, "sum(int(input()) for _ in range(3))");
    for (const number of [1, 2, 3]) {
      await page.waitForFunction("window.answer !== undefined");
      await page.evaluate(`answer("${number}\\n"); answer = undefined`);
    }
    assert.equal(await sum, 6);
    assert.deepEqual(await attempt(page, CONCURRENT), [
      [1, 9],
      ["a", "5"],
    ]);
    assert.match(String(await attempt(page, "time.sleep(1)", "run")), /RuntimeError.*runAsync/);
  });

  test("the page answers during an endless loop, and a signal stops it", async () => {
    const page = await open();
    await page.evaluate(`
      const controller = new AbortController();
      document.querySelector("button").onclick = () => controller.abort();
      void (window.outcome = attempt("runAsync", "print(1)\\nwhile True: pass", { signal: controller.signal }))`);
    await page.waitForFunction("output !== ''");
    await page.click("button");
    assert.match(await page.evaluate<string>("outcome"), /^AbortError/);
    assert.equal(await attempt(page, "2"), 2);
  });

  test("a failed download is an ImportError, and a later try works", async () => {
    const page = await open();
    const imports = [
      ["colorsys", "runAsync"],
      ["cmath", "runAsync"],
      ["keyword", "run"],
      ["_csv", "run"],
    ];
    await page.route("**/assets/*", (route) => route.abort());
    for (const [name, method] of imports)
      assert.match(String(await attempt(page, `import ${name}`, method)), /^ImportError: the download of .* failed/);
    await page.unrouteAll();
    for (const [name, method] of imports)
      assert.equal(await attempt(page, `import ${name}\n${name}.__name__`, method), name);
  });

  test("without unsafe-eval, everything runs on the interpreter", async () => {
    const page = await open("/strict.html");
    assert.equal(await attempt(page, "import cmath\ncmath.sqrt(-4).imag", "run"), 2);
    assert.equal(await attempt(page, "def f(n): return n * n\nsum(f(n) for n in range(50_000))"), 41665416675000);
    assert.deepEqual(await attempt(page, CONCURRENT), [
      [1, 9],
      ["a", "5"],
    ]);
    const hidden = "class Box[T]: pass\nstr(Box[int]), '\\N{SNAKE}', 'é'.encode('cp1252').hex(), 'ǆ'.title()";
    assert.deepEqual(await attempt(page, hidden), ["__main__.Box[int]", "🐍", "e9", "ǅ"]);
    const zstd = await attempt(page, "from compression import zstd\nzstd.decompress(zstd.compress(b'a'))");
    assert.match(String(zstd), /^ImportError: .*WebAssembly/);
  });

  test("with js, Python changes the page and handles its events", async () => {
    const page = await open("/", "{ js: true }");
    const program = `
from js import document
button = document.querySelector("button")
def pressed(event):
    event.target.textContent += " " + event.type
    button.removeEventListener("click", pressed)
button.addEventListener("click", pressed)
button.style.color = "red"
import js
sorted(js.Object.keys(js.import_module("/taipan/taipan.js")))`;
    assert.deepEqual(await attempt(page, program), [
      "LimitError",
      "PythonError",
      "ResumeError",
      "asyncFunction",
      "blockingFunction",
      "callSignal",
      "createPython",
      "defineModule",
      "float",
      "kwargs",
      "resumePython",
      "tuple",
    ]);
    await page.click("button", { clickCount: 2 });
    assert.equal(await page.textContent("button[style*=red]"), "Press click");
  });

  test("a session installs a package, is held to its memory, and is saved and resumed", async () => {
    const page = await open();
    const program = `(async () => {
      const { createPython, resumePython } = await import("/taipan/taipan.js");
      const modules = { host: { double: async (n) => 2 * n } };
      const python = await createPython({ resumable: true, modules, limits: { memoryMb: 32 } });
      const listing = '<a href="/tool.whl">tool-1.0-py3-none-any.whl</a>';
      const fetch = async (url) => new Response(url.endsWith(".whl") ? new Uint8Array([${wheel("tool", "1.0").join()}]) : listing);
      await python.install("tool", { index: "/simple", fetch });
      await python.runAsync("import asyncio, host, tool\\nfound = await asyncio.gather(host.double(1), host.double(2))");
      const stop = await python.runAsync("def fill(rows):\\n  while True: rows.append([0])\\nfill([])").catch((error) => error.limit);
      const resumed = await resumePython(python.save(), { modules });
      return [stop, resumed.python.run("found, tool.VERSION")];
    })()`;
    assert.deepEqual(await page.evaluate(program), ["memoryMb", [[2, 4], "1.0"]]);
  });

  test("in a Web Worker", async () => {
    const page = await open();
    const message = `new Promise((resolve) => (new Worker("worker.js", { type: "module" }).onmessage = ({ data }) => resolve(data)))`;
    assert.deepEqual(await page.evaluate(message), ["[1]", 2]);
  });
});
