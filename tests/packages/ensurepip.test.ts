/** Where ensurepip gets its wheel. These wheels only say their version; pip.test.ts has the real one. */
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run, scratchFolder, taipan } from "../support/taipan.ts";
import { pipSettings, serveIndex, type Wheel, wheel } from "./package-index.ts";

function pipWheel(version: string): Wheel {
  const files = {
    "pip/__main__.py": "import sys; open(sys.prefix + '/arguments', 'w').write(' '.join(sys.argv[1:]))",
    "pip/_internal/cli/main.py": `def main(): print("${version}")`,
  };
  return wheel("pip", version, { files });
}

test("pip comes from the index, then from the cache, and from PIP_FIND_LINKS before either", async (t) => {
  const folder = scratchFolder(t);
  const { url, requests } = await serveIndex(t, "https", ["99.0", "100.0", "101.0b1"].map(pipWheel));
  const [env, target] = [pipSettings(folder, url), join(folder, "it's a $place")];
  const made = await taipan(["-m", "venv", "--upgrade-deps", target], { env });
  assert.equal(made.status, 0, made.stderr);
  assert.equal((await run("cat", [join(target, "arguments")])).stdout, "install --upgrade pip");
  assert.equal((await run(join(target, "bin/pip"), [])).stdout, "100.0\n");
  assert.equal((await taipan(["-m", "ensurepip", "--version"], { env })).stdout, "pip 100.0\n");
  assert.deepEqual(requests, ["/simple/pip/", "/files/pip-100.0-py3-none-any.whl"]);

  const local = pipWheel("100.1");
  writeFileSync(join(folder, local.name), local.data);
  await run(join(target, "bin/python"), ["-m", "ensurepip", "--upgrade"], { env: { ...env, PIP_FIND_LINKS: folder } });
  assert.equal((await run(join(target, "bin/pip3"), [])).stdout, "100.1\n");
  assert.ok(!existsSync(join(target, "lib/python3.15/site-packages/pip-100.0.dist-info")));
});

test("a wheel that does not match its hash is refused", async (t) => {
  const folder = scratchFolder(t);
  const { url } = await serveIndex(t, "http", [{ ...pipWheel("100.0"), hash: "0".repeat(64) }]);
  const { status, stderr } = await taipan(["-m", "ensurepip", "--root", folder], { env: pipSettings(folder, url) });
  assert.equal(status, 1);
  assert.match(stderr, /does not match its sha256 hash/);
  assert.ok(!existsSync(join(folder, "cache")));
});

test("with no wheel to be had, it says how to add pip, and the environment works", async (t) => {
  const folder = scratchFolder(t);
  const { url, requests } = await serveIndex(t, "http", [pipWheel("100.0")]);
  const env = { ...pipSettings(folder, url), PIP_NO_INDEX: "1", PIP_FIND_LINKS: folder };
  const tooOld = pipWheel("23.0.1");
  writeFileSync(join(folder, tooOld.name), tooOld.data);
  const { stderr } = await taipan(["-m", "venv", join(folder, "env")], { env });
  assert.match(stderr, /PIP_NO_INDEX forbids[^]*\/env\/bin\/python -m ensurepip --default-pip/);
  assert.doesNotMatch(stderr, /Traceback/);
  assert.deepEqual(requests, []);
  assert.equal((await run(join(folder, "env/bin/python"), ["-c", "print(1)"])).stdout, "1\n");
});

test("pip's configuration file may name an index that answers only in JSON, with no hashes", async (t) => {
  const folder = scratchFolder(t);
  const { url } = await serveIndex(t, "https", [pipWheel("100.0")], "json");
  const [file, settings] = [join(folder, "pip.conf"), pipSettings(folder, "")];
  const env = { ...settings, PIP_CONFIG_FILE: file, PIP_CERT: "", SSL_CERT_FILE: "" };
  writeFileSync(file, "index-url = no section");
  assert.match((await taipan(["-m", "ensurepip", "--version"], { env })).stderr, /^[^\n]*pip\.conf cannot be read/);
  writeFileSync(
    file,
    `[global]\nindex-url = ${url}/absent\ncert = ${settings.PIP_CERT}\n[install]\nindex_url = ${url}\n`,
  );
  assert.equal((await taipan(["-m", "ensurepip", "--version"], { env })).stdout, "pip 100.0\n");
});
