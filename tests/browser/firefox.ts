/** The playground's main path in Firefox: `npm run test:firefox`. A page drives it in a frame, and reports what it showed. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import { fragmentFor } from "../../playground/link.ts";
import { buildPlayground, PLAYGROUND } from "../../scripts/build/playground.ts";
import { serveFolders } from "../../scripts/static-server.ts";
import { findOnPath, findOrInstall } from "../support/debian.ts";
import { scratchFolder } from "../support/taipan.ts";

const PROGRAM = "import json, turtle\nturtle.forward(10)\nprint(json.dumps(input('Name? ')))";

const driver = (reportTo: string): string => `<iframe src="/${fragmentFor(PROGRAM)}" width="1000" height="700"></iframe>
<script type="module">
  const find = (selector) => frames[0].document.querySelector(selector);
  // Past the deadline it reports whatever the page shows.
  const until = async (isSo) => { while (!isSo() && performance.now() < 40_000) await new Promise((wake) => setTimeout(wake, 100)); };
  await until(() => find("#bytecode div"));
  find("#run").click();
  await until(() => /Waiting|Failed|not/.test(find("#status").textContent));
  const paste = Object.assign(new Event("paste", { bubbles: true }), { clipboardData: { getData: () => "fox\\n" } });
  find("#output textarea").dispatchEvent(paste);
  await until(() => /Finished|Failed|not/.test(find("#status").textContent));
  await until(() => /"fox"|Error/.test(find(".xterm-rows").textContent));
  const body = JSON.stringify([find(".xterm-rows").textContent.trim(), find("#pictures canvas") !== null]);
  fetch("${reportTo}", { method: "POST", mode: "no-cors", body });
</script>`;

test("in Firefox, a linked program draws, asks and prints", { timeout: 180_000 }, async (t) => {
  const firefox =
    findOrInstall(() => findOnPath("firefox-esr", "firefox"), "firefox-esr") ?? assert.fail("Firefox was not found");
  await buildPlayground();
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const folder = scratchFolder(t);
  writeFileSync(join(folder, "index.html"), driver(`http://127.0.0.1:${(listener.address() as AddressInfo).port}/`));
  const site = await serveFolders({ "/": PLAYGROUND, "/driver/": folder });
  const args = ["--headless", "--no-remote", "--profile", folder, `${site.origin}/driver/index.html`];
  const browser = spawn(firefox, args, { stdio: "ignore", signal: t.signal }).on("error", () => {});
  t.after(() => [listener, site.server].forEach((server) => server.close().closeAllConnections()));
  const [request] = await once(listener, "request");
  const shown: unknown = JSON.parse(await text(request));
  browser.kill();
  await once(browser, "exit");
  assert.deepEqual(shown, ['Name? fox"fox"', true]);
});
