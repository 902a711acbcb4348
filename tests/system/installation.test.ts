/** An installation outlives damage and clean-ups, and tells nothing of where it was built. */
import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test, type TestContext } from "node:test";
import { ROOT, run, scratchFolder } from "../support/taipan.ts";

function copyOfBuild(t: TestContext, leftOut: RegExp = /^$/): string {
  const copy = scratchFolder(t);
  const filter = (path: string): boolean => basename(path) !== "browser" && !leftOut.test(basename(path));
  cpSync(join(ROOT, "dist"), copy, { recursive: true, filter });
  return copy;
}

const printed = async (args: string[], cwd: string): Promise<string> => {
  const { status, stdout, stderr } = await run(process.execPath, args, { cwd });
  assert.deepEqual({ status, stderr }, { status: 0, stderr: "" });
  return stdout;
};

test("a damaged code cache is ignored, and written again", async (t) => {
  const copy = copyOfBuild(t);
  const start = ["--pending-deprecation", "taipan.cjs", "-c", "print(36)"];
  await printed(start, copy);
  const caches = readdirSync(join(copy, "node"))
    .filter((name) => name.endsWith(".cache"))
    .map((name) => join(copy, "node", name));
  const zeroed = (bytes: Buffer): Buffer => bytes.fill(0, bytes.length >> 1, bytes.length - 8);
  for (const damage of [zeroed, (bytes: Buffer) => bytes.subarray(0, 100), () => Buffer.alloc(0)]) {
    const damaged = caches.map((path) => damage(readFileSync(path)));
    caches.forEach((path, i) => writeFileSync(path, damaged[i]));
    assert.equal(await printed(start, copy), "36\n");
    assert.ok(caches.some((path, i) => !readFileSync(path).equals(damaged[i])));
  }
});

test("without any __pycache__ or .pyc, the library imports and is not compiled again", async (t) => {
  const copy = copyOfBuild(t, /^__pycache__$|\.pyc$/);
  const watched = "import sys; sys.addaudithook(lambda event, _: event == 'compile' and print(event)); import bisect";
  assert.equal(await printed(["taipan.cjs", "-c", `import heapq; ${watched}; print(1)`], copy), "1\n");
  const embedded = `require("./index.cjs").createPython().then((python) => python.run("import bisect; print(2)"))`;
  assert.equal(await printed(["--eval", embedded], copy), "2\n");
});

test("a stack trace does not name the folder of the build, and a collection leaves no gc in the host", async (t) => {
  const program = `require("./index.cjs").createPython().then(async (python) => {
    await python.runAsync("import gc; gc.collect()");
    const { stack } = await python.runAsync("1/0").catch((error) => error);
    console.log(stack.includes(${JSON.stringify(ROOT)}), require("node:vm").runInNewContext("typeof gc"));
  })`;
  assert.equal(await printed(["--eval", program], copyOfBuild(t)), "false undefined\n");
});

test("no module of the library mentions Pyodide", () => {
  const library = join(ROOT, "dist/lib/python3.15");
  const modules = readdirSync(library, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".py"));
  assert.deepEqual(
    modules.filter((path) => /pyodide/i.test(readFileSync(join(library, path), "latin1"))),
    [],
  );
});
