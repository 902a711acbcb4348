/**
 * Taipan on the real Node for Windows, under Wine: `WINDOWS_NODE=path/to/node.exe npm run test:windows`.
 * docs/platforms.md says where to get the two.
 */
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { pipSettings, serveIndex, wheel } from "../packages/package-index.ts";
import { pipFolder } from "../packages/pip-wheel.ts";
import { ROOT, TAIPAN } from "../support/taipan.ts";

const NODE = process.env.WINDOWS_NODE ?? assert.fail("set WINDOWS_NODE to the path of a node.exe");
const folder = mkdtempSync(join(tmpdir(), "taipan-test-"));
const WINE = { WINEDEBUG: "-all", WINEPREFIX: process.env.WINEPREFIX ?? join(ROOT, ".cache/wine"), LC_ALL: "C.UTF-8" };

const onWindows = (path: string): string => `Z:${path.replaceAll("/", "\\")}`;

/** Gives what the program wrote. Wine cannot give Node a pipe of Linux's, so that goes through a file. */
async function wine(program: string, args: string[], env: Record<string, string> = {}, expected = 0): Promise<string> {
  const path = join(folder, "output");
  const output = openSync(path, "w");
  const options = { cwd: folder, env: { ...process.env, ...WINE, ...env }, timeout: 600_000 };
  const [status] = await once(
    spawn("wine", [program, ...args], { ...options, stdio: ["ignore", output, output] }),
    "exit",
  );
  closeSync(output);
  const text = readFileSync(path, "utf8");
  assert.equal(status, expected, text);
  return text;
}

const taipan = (args: string[], env?: Record<string, string>): Promise<string> =>
  wine(NODE, [onWindows(TAIPAN), ...args], env);

before(async () => {
  mkdirSync(WINE.WINEPREFIX, { recursive: true });
  await wine("winecfg", ["-v", "win10"]);
  // npm has installed koffi's binary for this system only.
  const binary = join(ROOT, "node_modules/@koromix/koffi-win32-x64");
  if (existsSync(binary)) return;
  const { version } = JSON.parse(readFileSync(join(ROOT, "node_modules/koffi/package.json"), "utf8"));
  const packed = execFileSync("npm", ["pack", "--silent", `@koromix/koffi-win32-x64@${version}`], { cwd: folder });
  mkdirSync(binary);
  execFileSync("tar", ["-xzf", String(packed).trim(), "--strip-components=1", "-C", binary], { cwd: folder });
});
after(() => rmSync(folder, { recursive: true }));

test("the example runs", async () => {
  assert.doesNotMatch(await taipan([onWindows(join(ROOT, "examples/tour.py"))]), /Traceback|[^\r]\n/);
});

for (const name of ["portable/everywhere", "programs/system/tls_verification"]) {
  test(`${name} prints what CPython does`, async () => {
    const program = join(ROOT, "tests", name);
    const expected = readFileSync(`${program}.out`, "utf8").replaceAll("\n", "\r\n");
    assert.equal(await taipan(["-B", onWindows(`${program}.py`)]), expected);
  });
}

test("paths, variables and batch files are those of Windows", async () => {
  mkdirSync(join(folder, "one"));
  writeFileSync(join(folder, "one/found.py"), "");
  writeFileSync(join(folder, "hello.cmd"), "@echo batch %1\r\n");
  const program = `import found, os, platform, subprocess, sys
print(os.name, platform.system(), found.__file__, os.path.abspath("a/../b"), os.environ["given"], hasattr(os, "getuid"))
print(subprocess.check_output(["hello.cmd", "file"], text=True).strip(), os.system("exit 7"))
try: os.stat("missing")
except FileNotFoundError as error: print(error.winerror)`;
  const here = onWindows(folder);
  assert.equal(
    await taipan(["-c", program], { PYTHONPATH: "C:\\none;one", Given: "é" }),
    `nt Windows ${here}\\one\\found.py ${here}\\b é False\r\nbatch file 7\r\n2\r\n`,
  );
});

test("ctypes calls the system, with its sizes and its errors", async () => {
  const program = `import array, ctypes, struct
from ctypes import wintypes
kernel = ctypes.WinDLL("kernel32", use_last_error=True)
print(ctypes.sizeof(wintypes.DWORD), ctypes.sizeof(ctypes.c_wchar), struct.calcsize("l"), array.array("l").itemsize)
print(kernel.lstrlenW("three"), kernel.GetFileAttributesW("missing"), ctypes.get_last_error(), hasattr(kernel, "None"))`;
  assert.equal(await taipan(["-c", program]), "4 2 4 4\r\n5 -1 2 False\r\n");
});

test("an environment's python, pip and installed scripts start", async (t) => {
  const files = { "greeter.py": "import sys\ndef main(): print(sys.argv[1:], sys.prefix); return 3" };
  const index = await serveIndex(t, "http", [wheel("greeter", "1.0", { files, script: "greet = greeter:main" })]);
  const env = { ...pipSettings(folder, index.url), PIP_CONFIG_FILE: "nul", PIP_NO_CACHE_DIR: "1" };
  const target = join(folder, "my env & é");
  await taipan(["-m", "venv", onWindows(target)], { ...env, PIP_FIND_LINKS: onWindows(pipFolder!) });
  await wine(join(target, "Scripts/pip.exe"), ["install", "greeter"], env);
  const greeting = await wine(join(target, "Scripts/greet.exe"), ["a b", 'say "%PATH%"'], {}, 3);
  assert.equal(greeting, `['a b', 'say "%PATH%"'] ${onWindows(target)}\r\n`);
});

// Wine's cmd ignores a change of code page, so this name is ASCII.
test("activate.bat puts an environment's python first", async () => {
  const target = onWindows(join(folder, "this & that"));
  await taipan(["-m", "venv", "--without-pip", target]);
  const script = '@call "%TARGET%\\Scripts\\activate.bat"\r\n@python -c "import sys; print(sys.prefix)"\r\n';
  writeFileSync(join(folder, "use.bat"), script);
  assert.equal(await wine("cmd", ["/c", "use.bat"], { TARGET: target }), `${target}\r\n`);
});

for (const isolated of [false, true]) {
  test(`the embedding API mounts a folder, ${isolated ? "isolated" : "in process"}`, async () => {
    const mounted = join(folder, `mounted-${isolated}`);
    mkdirSync(mounted);
    writeFileSync(join(mounted, "given.py"), "VALUE = 6");
    const program = `import os, given
open("/data/made.txt", "w").write("line\\n")
refused = []
for name in ".. /output", "made.txt:stream", "NUL", "..\\\\output":
    try: open("/data/" + name, "w")
    except OSError: refused.append(name)
[given.VALUE * 7, len(refused)]`;
    const options = { isolated, mounts: { "/data": { path: onWindows(mounted), writable: true } }, path: ["/data"] };
    const script = `require(${JSON.stringify(onWindows(join(ROOT, "dist/index.cjs")))})
  .createPython(${JSON.stringify(options)})
  .then((python) => (require("fs").writeSync(1, String(python.run(${JSON.stringify(program)}))), python.dispose()))`;
    writeFileSync(join(folder, "embed.cjs"), script);
    assert.equal(await wine(NODE, ["embed.cjs"]), "42,4");
    assert.equal(readFileSync(join(mounted, "made.txt"), "utf8"), "line\n");
  });
}
