/**
 * Small apps that use the packed package, through each bundler and on each runtime: `npm run test:bundlers`.
 * The first run installs those tools in .cache. Building and running the apps reaches nothing but loopback.
 */
import assert from "node:assert/strict";
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import { after, before, test, type TestContext } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import type { Browser } from "playwright-core";
import { build as viteBuild } from "vite";
import { serveFolders } from "../../scripts/static-server.ts";
import { launch, openPage } from "../browser/chromium.ts";
import { ROOT, run, scratchFolder } from "../support/taipan.ts";

const PROJECT = join(ROOT, ".cache/bundlers");
const ENV = { NEXT_TELEMETRY_DISABLED: "1", DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
const PYTHON = JSON.stringify("import fractions, json, math\njson.dumps(str(fractions.Fraction(math.isqrt(9), 6)))");
const ANSWER = '"1/2"';
const app = (show: string, options = ""): string => `import { createPython } from "taipan";
createPython(${options}).then((python) => python.runAsync(${PYTHON})).then(${show}, (error) => (${show})(error.message));`;
const NODE_APP = app("console.log");
const pageApp = (options?: string): string => app("(text) => (document.title = text)", options);

function write(path: string, text: string): void {
  fs.mkdirSync(dirname(join(PROJECT, path)), { recursive: true });
  fs.writeFileSync(join(PROJECT, path), text);
}

async function tool(name: string, ...args: string[]): Promise<string> {
  const { status, stdout, stderr } = await run(join(PROJECT, "node_modules/.bin", name), args, {
    cwd: PROJECT,
    env: ENV,
  });
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

let browser: Browser;
before(async () => {
  write("package.json", fs.readFileSync(new URL("tools.json", import.meta.url), "utf8"));
  for (const stale of ["out", "site", "node_modules/taipan"])
    fs.rmSync(join(PROJECT, stale), { recursive: true, force: true });
  const packed = execSync("npm pack --ignore-scripts --silent --pack-destination .cache", {
    cwd: ROOT,
    encoding: "utf8",
  });
  execSync(
    `npm install --no-save --no-audit --no-fund --prefer-offline --silent ../${packed.trim().split("\n").at(-1)}`,
    { cwd: PROJECT },
  );
  write("node.js", NODE_APP);
  write("page.js", pageApp());
  browser = await launch();
});
after(() => browser.close());

async function titleAt(url: string): Promise<string> {
  const page = await openPage(browser, "about:blank");
  const failure = new Promise((_, reject) => page.on("pageerror", reject));
  await Promise.race([failure, page.goto(url).then(() => page.waitForFunction(() => document.title !== ""))]);
  return page.title().finally(() => page.close());
}

async function titleOf(t: TestContext, folder: string, script?: string): Promise<string> {
  if (script !== undefined) write(`${folder}/index.html`, script);
  const site = await serveFolders({ "/": join(PROJECT, folder) });
  t.after(() => site.server.close());
  return titleAt(site.origin);
}

/** Starts a server, and gives its origin once it answers. */
async function serve(t: TestContext, name: string, args: (port: number) => string[]): Promise<string> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address() as AddressInfo;
  probe.close();
  const options = { cwd: PROJECT, env: { ...process.env, ...ENV }, detached: true };
  const server = spawn(join(PROJECT, "node_modules/.bin", name), args(port), {
    ...options,
    stdio: ["ignore", "ignore", "inherit"],
  });
  t.after(() => server.exitCode === null && process.kill(-server.pid!, "SIGKILL"));
  const origin = `http://127.0.0.1:${port}`;
  while (!(await fetch(origin).then(Boolean, () => false))) {
    assert.equal(server.exitCode, null);
    await sleep(100);
  }
  return origin;
}

for (const [format, file] of [
  ["esm", "app.mjs"],
  ["cjs", "app.cjs"],
]) {
  test(`esbuild, for Node, as ${format}`, async (t) => {
    await tool("esbuild", "node.js", "--bundle", "--platform=node", `--format=${format}`, `--outfile=out/${file}`);
    assert.equal((await run(process.execPath, [join(PROJECT, "out", file)])).stdout, `${ANSWER}\n`);
    const cwd = scratchFolder(t);
    fs.copyFileSync(join(PROJECT, "out", file), join(cwd, file));
    assert.match((await run(process.execPath, [file], { cwd })).stderr, /cp -r node_modules\/taipan\/dist out\/taipan/);
    fs.cpSync(join(PROJECT, "node_modules/taipan/dist"), join(cwd, "taipan"), { recursive: true });
    assert.equal((await run(process.execPath, [file], { cwd })).stdout, `${ANSWER}\n`);
  });
}

for (const format of ["esm", "iife"]) {
  test(`esbuild, for a browser, as ${format}`, async (t) => {
    const folder = `out/esbuild-${format}`;
    const script = `<script ${format === "esm" ? 'type="module"' : ""} src="js/page.js"></script>`;
    await tool("esbuild", "page.js", "--bundle", `--format=${format}`, `--outdir=${folder}/js`);
    assert.match(await titleOf(t, folder, script), /cp -r node_modules\/taipan\/dist\/browser\/assets out\//);
    fs.cpSync(join(PROJECT, "node_modules/taipan/dist/browser/assets"), join(PROJECT, folder, "js/assets"), {
      recursive: true,
    });
    assert.equal(await titleOf(t, folder), ANSWER);

    fs.renameSync(join(PROJECT, folder, "js/assets"), join(PROJECT, folder, "python"));
    write("told.js", pageApp('{ assets: "/python" }'));
    await tool("esbuild", "told.js", "--bundle", `--format=${format}`, `--outfile=${folder}/js/page.js`);
    assert.equal(await titleOf(t, folder), ANSWER);
  });
}

test("webpack, for Node and for a browser", async (t) => {
  const script = `const options = (target, entry) => ({ mode: "production", optimization: { minimize: false }, target, entry, output: { path: __dirname + "/out/" + target } });
require("webpack")([options("node", "./node.js"), options("web", "./page.js")], (error, stats) => console.log(error ?? stats.toString("errors-only")));`;
  write("build.cjs", script);
  assert.equal((await run(process.execPath, ["build.cjs"], { cwd: PROJECT })).stdout.trim(), "");
  assert.equal((await run(process.execPath, [join(PROJECT, "out/node/main.js")])).stdout, `${ANSWER}\n`);
  assert.equal(await titleOf(t, "out/web", '<script src="main.js"></script>'), ANSWER);
});

test("Vite", async (t) => {
  write("index.html", '<script type="module" src="/page.js"></script>');
  await viteBuild({ root: PROJECT, logLevel: "error", build: { outDir: "out/vite" } });
  assert.equal(await titleOf(t, "out/vite"), ANSWER);
});

for (const bundler of ["turbopack", "webpack"]) {
  test(`Next.js with ${bundler}, in a route and in the client`, async (t) => {
    write("site/next.config.js", `module.exports = { turbopack: { root: ${JSON.stringify(PROJECT)} } };`);
    write("site/app/layout.js", "export default ({ children }) => <html><body>{children}</body></html>;");
    write(
      "site/app/page.js",
      `"use client";
import { useEffect } from "react";
import { createPython } from "taipan";
export default function Page() {
  useEffect(() => void createPython().then((python) => python.runAsync(${PYTHON})).then((text) => (document.title = text)), []);
  return <p>Python</p>;
}`,
    );
    write(
      "site/app/answer/route.js",
      `import { createPython } from "taipan";
export const GET = async () => new Response((await createPython()).run(${PYTHON}));`,
    );
    await tool("next", "build", "site", `--${bundler}`);
    const origin = await serve(t, "next", (port) => [
      "start",
      "site",
      "--hostname",
      "127.0.0.1",
      "--port",
      String(port),
    ]);
    assert.equal(await (await fetch(`${origin}/answer`)).text(), ANSWER);
    assert.equal(await titleAt(origin), ANSWER);
  });
}

test("workerd", async (t) => {
  write(
    "worker.js",
    `import { createPython } from "taipan";
export default {
  async fetch(request) {
    const python = await createPython();
    const code = await request.text();
    const running = request.url.endsWith("async") ? python.runAsync(code) : Promise.resolve().then(() => python.run(code));
    return new Response(String(await running.catch((error) => error.traceback)));
  },
};`,
  );
  await tool(
    "esbuild",
    "worker.js",
    "--bundle",
    "--minify",
    "--format=esm",
    "--conditions=workerd",
    "--outfile=out/worker.js",
  );
  assert.ok(gzipSync(fs.readFileSync(join(PROJECT, "out/worker.js"))).length < 3_000_000);
  const configuration = (port: number): string => `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "main", worker = (modules = [(name = "worker", esModule = embed "worker.js")], compatibilityDate = "2025-06-01"))],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
);`;
  const origin = await serve(
    t,
    "workerd",
    (port) => (write("out/config.capnp", configuration(port)), ["serve", "out/config.capnp"]),
  );
  const ask = async (path: string, body: string): Promise<string> =>
    (await fetch(origin + path, { method: "POST", body })).text();
  assert.equal(await ask("/", JSON.parse(PYTHON)), ANSWER);
  const common =
    "import dataclasses, datetime, decimal, hashlib, logging, pathlib, random, re, statistics, typing, uuid";
  assert.equal(await ask("/", `${common}\nre.sub('a', 'b', hashlib.md5().hexdigest())[:4]`), "d41d");
  assert.equal(await ask("/async", "import asyncio\nawait asyncio.sleep(0.01, 'slept')"), "slept");
  assert.match(await ask("/", "import json\njson.loads('{')"), /JSONDecodeError: Expecting property name/);
  assert.match(await ask("/async", "import email"), /ImportError.*the option 'assets'/);
});

for (const [runtime, args] of Object.entries({ bun: ["run"], deno: ["run", "--allow-all", "--cached-only"] })) {
  test(`${runtime} runs the library and the command`, async () => {
    assert.equal(await tool(runtime, ...args, "node.js"), `${ANSWER}\n`);
    const program = "import json, os; print(json.dumps(os.path.basename(os.getcwd())))";
    assert.equal(await tool(runtime, ...args, "node_modules/taipan/dist/taipan.cjs", "-c", program), '"bundlers"\n');
  });
}
