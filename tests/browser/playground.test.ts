import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import type { Browser, Page } from "playwright-core";
import { fragmentFor } from "../../playground/link.ts";
import { buildPlayground, PLAYGROUND } from "../../scripts/build/playground.ts";
import { serveFolders, type Site } from "../../scripts/static-server.ts";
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
    assert.equal(await page.textContent("#output"), "Name? <i>\n<b><i></b>\n");
    assert.equal(await page.locator("#output b, #output i").count(), 0);
    await page.focus(".cm-content");
    for (const key of ["Escape", "Tab"]) await page.keyboard.press(key);
    assert.equal(await page.evaluate("document.activeElement.id"), "console");
  });

  test("output streams, and Stop ends even a native call", async () => {
    await run("print('begun')\n7 ** 300_000_000");
    await page.locator("#output", { hasText: "begun" }).waitFor();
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
      await page.click("#run");
      await status(/Finished|Failed|Waiting/);
      assert.deepEqual(await page.locator("#output .stderr").allTextContents(), [], name);
      assert.notEqual(await page.textContent("#output"), "", name);
    }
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
    assert.equal(await page.textContent("#output"), "");
    await page.click("#run");
    await status(/Failed/);
    assert.match((await page.textContent("#output"))!, /^é 🐍\n.*No module named 'js'/s);
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 360);
    await page.goto(link.slice(0, -9));
    await status(/damaged/);
  });
});
