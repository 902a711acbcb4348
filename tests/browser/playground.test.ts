import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, describe, test } from "node:test";
import type { Browser, Page } from "playwright-core";
import { fragmentFor } from "../../playground/link.ts";
import { buildPlayground, PLAYGROUND } from "../../scripts/build/playground.ts";
import { serveFolders, type Site } from "../../scripts/static-server.ts";
import { serveIndex, wheel } from "../packages/package-index.ts";
import { launch, openPage, skip } from "./chromium.ts";

describe("the playground", { skip }, () => {
  let browser: Browser;
  let site: Site;
  let page: Page;
  before(async () => {
    await buildPlayground();
    browser = await launch();
    site = await serveFolders({ "/": PLAYGROUND });
    page = await openPage(browser, site.origin);
  });
  after(async () => {
    await browser.close();
    site.server.close();
  });

  const status = (text: RegExp): Promise<void> => page.locator("#status", { hasText: text }).waitFor();
  const shown = (text: RegExp | string): Promise<void> =>
    page.locator(".xterm-rows > div", { hasText: text }).first().waitFor();
  const screen = async (): Promise<string> => {
    const rows = await page.locator(".xterm-rows > div").allTextContents();
    return rows
      .map((row) => row.trimEnd())
      .join("\n")
      .trimEnd();
  };
  const editorText = (of = page): Promise<string> =>
    of
      .locator(".cm-line")
      .allTextContents()
      .then((lines) => lines.join("\n"));
  async function type(source: string): Promise<void> {
    await page.focus(".cm-content");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(source);
  }
  async function run(source: string): Promise<void> {
    await type(source);
    await page.keyboard.press("ControlOrMeta+Enter");
  }

  test("it runs by keyboard, asks for input in line, and shows output as text", async () => {
    await run("print('<b>' + input('Name? ') + '</b>')");
    await status(/Waiting/);
    await page.keyboard.type("<i>\n");
    await status(/^Finished in \d+ ms, JIT on/);
    await shown("</b>");
    assert.equal(await screen(), "Name? <i>\n<b><i></b>");
    assert.equal(await page.locator("#output b, #output i").count(), 0);
    await page.focus(".cm-content");
    for (const key of ["Escape", "Tab"]) await page.keyboard.press(key);
    assert.equal(await page.evaluate("document.activeElement.closest('section').id"), "output-pane");
  });

  test("output streams, and Stop ends even a native call", async () => {
    await run("print('a')\nprint('begun')\n7 ** 300_000_000");
    await shown("begun");
    await page.click("#stop");
    await status(/Stopped/);
  });

  test("errors are marked at their line, and the bytecode follows the source", async () => {
    await page.uncheck("#jit");
    await run("zero = 0\nprint(1 / zero)\n");
    await status(/Failed at line 2/);
    assert.equal(await page.locator(".cm-line:has(.cm-lintRange-error)").textContent(), "print(1 / zero)");
    await page.locator("#bytecode div", { hasText: /STORE_NAME +zero/ }).waitFor();
    await type("x = 1\nif x\n");
    await page.locator(".cm-line:has(.cm-lintRange-error)", { hasText: "if x" }).waitFor();
    await run("print(1)");
    await status(/^Finished in .* ms, JIT off/);
    await page.check("#jit");
  });

  test("every example runs", async () => {
    for (const name of (await page.locator("#examples option").allTextContents()).slice(1)) {
      await page.selectOption("#examples", name);
      assert.equal(await page.textContent("#status"), "");
      await page.click("#run");
      await (name === "Turtle" ? shown("Click") : status(/Finished|Failed|Waiting/));
      assert.doesNotMatch((await page.textContent("#status"))!, /Failed/, name);
      await shown(/\S/);
    }
  });

  test("Enter accepts no completion that was not chosen", async () => {
    await type("while x: ");
    await page.keyboard.type("break", { delay: 120 });
    await page.locator(".cm-tooltip-autocomplete").waitFor();
    await page.waitForTimeout(500);
    await page.keyboard.press("Enter");
    assert.match(await editorText(), /^while x: break\n *$/);
  });

  test("sys.exit gives its message and its status, and shared indentation is an error", async () => {
    await run("import sys\nsys.exit('Game over')");
    await status(/Failed with exit status 1/);
    await shown(/^Game over/);
    await run("raise SystemExit(3)");
    await status(/Failed with exit status 3/);
    await run("raise SystemExit");
    await status(/^Finished/);
    await run("  print(1)\n  print(2)");
    await status(/Failed at line 1/);
  });

  test("the program is a file", async () => {
    await run(`import atexit, getpass, inspect, threading
def fail(): 1 / 0
atexit.register(print, "last", __file__, inspect.getsource(fail).strip(), len(getpass.getpass()))
threading.Thread(target=fail).start()`);
    await status(/Waiting/);
    await page.keyboard.type("secret\n");
    await shown("last /app/main.py def fail(): 1 / 0 6");
    assert.match(await screen(), /^ +def fail\(\): 1 \/ 0$/m);
    assert.doesNotMatch(await screen(), /secret/);
  });

  test("input is a terminal's: typed ahead, pasted, corrected and interrupted", async () => {
    await run(
      "import time\ntime.sleep(1)\nprint([input('> ') for _ in range(4)])\nprint('\\x1b[32mold\\rnew\\x1b[0m')\ninput()",
    );
    await page.click("#output");
    await page.keyboard.type("ax");
    await page.keyboard.press("Backspace");
    await page.keyboard.type("b\n");
    await page.evaluate(`{
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", "1\\n2\\n3\\n");
      document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }`);
    await shown("new");
    assert.equal(await screen(), "> ab\n> 1\n> 2\n> 3\n['ab', '1', '2', '3']\nnew");
    await page.keyboard.press("Control+c");
    await status(/Stopped/);
  });

  test("output that is dropped leaves a notice", async () => {
    await run("print('x' * 500_000)\nprint('end')");
    await shown("end");
    await page.locator("#dropped").waitFor();
  });

  test("work survives links, examples and other tabs, and the first release's draft opens", async () => {
    const context = await browser.newContext();
    const [first, second] = [await context.newPage(), await context.newPage()];
    const append = async (to: Page, text: string): Promise<void> => {
      await to.focus(".cm-content");
      await to.keyboard.press("ControlOrMeta+End");
      await to.keyboard.insertText(text);
    };
    await first.goto(`${site.origin}/style.css`);
    await first.evaluate("localStorage.setItem('taipan-playground-draft', 'mine')");
    await first.goto(site.origin);
    await second.goto(site.origin);
    await append(first, " 1");
    await append(second, " 2");
    await second.goto(`${site.origin}/${fragmentFor("linked")}`);
    await second.locator(".cm-line", { hasText: "linked" }).waitFor();
    await append(second, " 3");
    await first.selectOption("#examples", "Threads");
    await first.reload();
    assert.equal(await editorText(first), "mine 1");
    assert.deepEqual(await first.locator("#programs option").allTextContents(), [
      "My programs",
      "linked 3",
      "mine 2",
      "mine 1",
    ]);
    await context.close();
  });

  test("after Python fails to load, Run tries again", async () => {
    for (const blocked of ["**/worker.js", "**/taipan.js"]) {
      const context = await browser.newContext();
      await context.route(blocked, (route) => route.abort());
      const tab = await context.newPage();
      await tab.goto(`${site.origin}/${fragmentFor("pass")}`);
      await tab.click("#run");
      await tab.locator("#status", { hasText: "could not be loaded" }).waitFor({ timeout: 180_000 });
      await context.unroute(blocked);
      await tab.click("#run");
      await tab.locator("#status", { hasText: "Finished" }).waitFor({ timeout: 180_000 });
      await context.close();
    }
  });

  test("the turtle draws on a canvas, and takes keys and clicks", async () => {
    await run(`import turtle
turtle.speed(0)
turtle.dot(100, "red")
turtle.onkey(lambda: print("up"), "Up")
turtle.onscreenclick(lambda x, y: (print("click", abs(x) < 5, abs(y) < 5), turtle.bye()))
turtle.listen()
turtle.done()`);
    const middle = "(c => c?.getContext('2d').getImageData(c.width / 2 + 20, c.height / 2, 1, 1).data.join())";
    await page.waitForFunction(`${middle}(document.querySelector('#pictures canvas')) === '255,0,0,255'`);
    await page.keyboard.press("ArrowUp");
    await page.click("#pictures canvas");
    await status(/^Finished/);
    await shown("click");
    assert.equal(await screen(), "up\nclick True True");
  });

  test("images and tables are shown, and run no script", async () => {
    await run(`from playground import show
show('<svg width="30" height="20" onload="top.hacked = 1"><script>top.hacked = 1</script></svg>')
show([{"name": "<img src=x onerror='hacked = 1'>", "age": 7}])`);
    await page.waitForFunction("document.querySelector('#pictures img')?.naturalWidth === 30");
    await status(/^Finished/);
    const cells = await page.locator("#pictures :is(th, td)").allTextContents();
    assert.deepEqual(cells, ["name", "age", "<img src=x onerror='hacked = 1'>", "7"]);
    assert.equal(await page.evaluate("globalThis.hacked"), undefined);
  });

  test("the debugger stops at a breakpoint, and steps in, over and out", async () => {
    await type("def double(n):\n\ttwice = 2 * n\n\treturn twice\nx = 21\ny = double(x)\nz = double(y)\nprint(z)");
    await page.locator(".cm-breakpoints .cm-gutterElement").nth(4).click();
    await page.click("#debug");
    await status(/Paused at line 5/);
    for (const [button, line] of [
      ["in", 2],
      ["over", 3],
      ["out", 6],
      ["over", 7],
    ]) {
      if (button === "out")
        assert.equal(
          await page.textContent("#stack").then((text) => text!.split("<module>")[0]),
          "double, line 3n21twice42",
        );
      await page.click(`#debugger-pane [value=${button}]`);
      await status(new RegExp(`Paused at line ${line}`));
    }
    assert.equal(await page.textContent(".cm-paused"), "print(z)");
    await page.click("#debugger-pane [value=continue]");
    await shown("84");
  });

  test("the prompt has the last run's variables, and completes them", async () => {
    await run("treasure = 6");
    await status(/^Finished/);
    await page.fill("#prompt", "treas");
    await page.keyboard.press("Tab");
    await page.waitForFunction("document.getElementById('prompt').value === 'treasure'");
    await page.keyboard.type(" * 7\n");
    await shown(/^42/);
  });

  test("files are uploaded, edited, written by the program, kept and downloaded", async () => {
    await page.setInputFiles("#upload", { name: "helper.py", mimeType: "text/plain", buffer: Buffer.from("A = 1") });
    await page.locator("#files [aria-current=true]", { hasText: "helper.py" }).waitFor();
    await type("A = 'edited'");
    await page.click("#files >> text=main.py");
    await run("import helper\nopen('made.txt', 'w').write(helper.A)");
    await page.locator("#files >> text=made.txt").waitFor();
    await page.reload();
    await page.click("#files >> text=made.txt");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    assert.equal(readFileSync(await download.path(), "utf8"), "edited");
    await page.click("#files >> text=main.py");
  });

  test("a package comes with its dependencies, and only when the program is run", async (t) => {
    const index = await serveIndex(t, "http", [
      wheel("greeter", "1.0", { files: { "greeter.py": "from words import HELLO" }, requires: "words" }),
      wheel("words", "2.0", { files: { "words.py": "HELLO = 'hello there'" } }),
    ]);
    await page.goto(`${site.origin}/${fragmentFor(`# index = "${index.url}"\nimport greeter\nprint(greeter.HELLO)`)}`);
    await status(/came from a link/);
    page.once("dialog", (dialog) => void dialog.accept("greeter"));
    await page.click("#add-package");
    await page.locator("#bytecode div", { hasText: "HELLO" }).waitFor();
    assert.deepEqual(index.requests, []);
    await page.click("#run");
    await shown("hello there");
  });

  test("one script tag runs a page's Python", async () => {
    const tab = await openPage(browser, "about:blank");
    await tab.route("**/python.html", (route) => route.fulfill({ contentType: "text/html", body }));
    const body = `<script type="module" src="/taipan/scripts.js"></script>
      <script type="text/python">
        answer = 6 * 7
      </script>
      <script type="text/python">import js; js.document.title = str(answer)</script>`;
    await tab.goto(`${site.origin}/python.html`);
    await tab.waitForFunction("document.title === '42'");
    await tab.close();
  });

  test("a link carries its program, which neither runs by itself nor gets js", async () => {
    const source = "print('é 🐍'); import js";
    await type(source);
    await page.click("#share");
    const link = page.url();
    assert.equal(new URL(link).hash, fragmentFor(source));
    const background = "getComputedStyle(document.body).backgroundColor";
    const light = await page.evaluate(background);
    await page.close();
    page = await openPage(browser, link, { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
    assert.notEqual(await page.evaluate(background), light);
    await page.locator("#bytecode div").first().waitFor();
    assert.equal(await page.textContent(".cm-content"), source);
    assert.equal(await screen(), "");
    await page.click("#run");
    await status(/Failed/);
    await shown("No module named 'js'");
    assert.match(await screen(), /^é 🐍\n/);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
    await run("print('-' * 70 + '|')");
    await shown(`${"-".repeat(70)}|`);
    await page.keyboard.press("ControlOrMeta+f");
    const colours =
      "(({ color, backgroundColor }) => [color, backgroundColor])(getComputedStyle(document.querySelector('.cm-textfield')))";
    assert.deepEqual(await page.evaluate(colours), ["rgb(226, 228, 225)", "rgb(27, 30, 32)"]);
    await page.goto(link.slice(0, -9));
    await status(/damaged/);
  });
});
