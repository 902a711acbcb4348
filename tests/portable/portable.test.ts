/** The portable host, on whatever system runs the tests. tests/windows has the same under Wine. */
import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pipSettings, serveIndex, wheel } from "../packages/package-index.ts";
import { pipFolder, withoutPip } from "../packages/pip-wheel.ts";
import { type Outcome, ROOT, run, scratchFolder, TAIPAN, taipan } from "../support/taipan.ts";

const PORTABLE = { TAIPAN_HOST: "portable" };
const isWindows = process.platform === "win32";

function assertPrints({ status, stdout, stderr }: Outcome, expected: string): void {
  assert.equal(status, 0, stderr);
  assert.equal(stdout.replaceAll("\r\n", "\n"), expected);
}

for (const name of ["portable/everywhere", "programs/system/tls", "programs/system/tls_verification"]) {
  test(`${name} prints what CPython does`, async () => {
    const program = join(ROOT, "tests", name);
    assertPrints(await taipan(["-B", `${program}.py`], { env: PORTABLE }), readFileSync(`${program}.out`, "utf8"));
  });
}

test("it is chosen where koffi is missing, and says what it lacks", { skip: isWindows }, async (t) => {
  const copy = join(scratchFolder(t), "dist");
  cpSync(join(ROOT, "dist"), copy, { recursive: true, filter: (path) => !/[/\\](browser|types)$/.test(path) });
  const program = `import os, subprocess
print(subprocess.check_output(["echo", "child"]))
try: os.openpty()
except OSError as error: print(error)`;
  const outcome = await run(process.execPath, [join(copy, "taipan.cjs"), "-c", program]);
  assertPrints(outcome, "b'child\\n'\n[Errno 38] a pseudo-terminal needs Taipan's Linux host\n");
});

test("under the name of macOS, the library finds what it imports there", { skip: isWindows }, async (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, "darwin.cjs"), 'Object.defineProperty(process, "platform", { value: "darwin" });');
  const program = `import asyncio, datetime, pydoc, subprocess, sys, sysconfig, urllib.request, uuid, venv, zoneinfo
venv.create("env")
print(subprocess.check_output(["env/bin/python", "-c", "import sys; print(sys.platform, sys.prefix[-3:])"], text=True), end="")
print(asyncio.run(asyncio.sleep(0, "ran")), zoneinfo.ZoneInfo("Asia/Tokyo").utcoffset(datetime.datetime(2020, 1, 1)))
print(urllib.request.getproxies_macosx_sysconf(), urllib.request.proxy_bypass_macosx_sysconf("localhost"))
print(bool(sysconfig.get_platform()), "len(obj" in pydoc.plain(pydoc.render_doc(len)), uuid.uuid4().version)`;
  const outcome = await run(process.execPath, [TAIPAN, "-c", program], {
    cwd,
    env: { NODE_OPTIONS: "--require ./darwin.cjs" },
  });
  assertPrints(outcome, "darwin env\nran 9:00:00\n{} False\nTrue True 4\n");
});

test("venv makes an environment, and pip installs into it over HTTPS", { skip: withoutPip }, async (t) => {
  const folder = scratchFolder(t);
  const greeter = wheel("greeter", "1.0", {
    files: { "greeter.py": "def main(): print('hello')" },
    script: "greet = greeter:main",
  });
  const env = { ...pipSettings(folder, (await serveIndex(t, "https", [greeter])).url), ...PORTABLE };
  const command = (name: string): string => join(folder, "env", isWindows ? "Scripts" : "bin", name);
  assertPrints(await taipan(["-m", "venv", join(folder, "env")], { env: { ...env, PIP_FIND_LINKS: pipFolder! } }), "");
  assertPrints(await run(command("pip"), ["install", "--quiet", "greeter"], { env }), "");
  assertPrints(await run(command("greet"), [], { env }), "hello\n");
});
