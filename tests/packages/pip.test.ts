/** The real pip, against an index on loopback. */
import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run, scratchFolder, taipan } from "../support/taipan.ts";
import { pipSettings, serveIndex, wheel } from "./package-index.ts";
import { pipFolder, withoutPip } from "./pip-wheel.ts";

const BACKEND = readFileSync(new URL("backend.py", import.meta.url), "utf8");
const WHEELS = [
  wheel("greeter", "1.0", {
    files: { "greeter.py": "import sys, words\ndef main(): print(words.HELLO, sys.prefix)" },
    requires: "words>=2",
    script: "greet = greeter:main",
  }),
  wheel("words", "2.0", { files: { "words.py": "HELLO = 'hello'" } }),
  wheel("words", "3.0", { files: { "words.py": "HELLO = 'for another Python'" }, tag: "cp314-cp314-linux_x86_64" }),
  wheel("backend", "1.0", { files: { "backend.py": BACKEND } }),
];

/** `setting` says where its backend is. */
function sourceTree(folder: string, name: string, setting: string): string {
  mkdirSync(join(folder, name));
  writeFileSync(join(folder, name, "pyproject.toml"), `[build-system]\nbuild-backend = "backend"\n${setting}\n`);
  writeFileSync(join(folder, name, `${name}.py`), "STATE = 'first'");
  return join(folder, name);
}

test("pip installs, lists, builds and removes packages", { skip: withoutPip }, async (t) => {
  const folder = scratchFolder(t);
  const env = pipSettings(folder, (await serveIndex(t, "https", WHEELS)).url);
  const target = join(folder, "env");
  const made = await taipan(["-m", "venv", target], { env: { ...env, PIP_FIND_LINKS: pipFolder! } });
  assert.equal(made.status, 0, made.stderr);
  const output = async (command: string, ...args: string[]): Promise<string> => {
    const { status, stdout, stderr } = await run(join(target, "bin", command), args, {
      env: { ...env, PATH: "/nowhere" },
    });
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  };

  await t.test("a wheel with a dependency and a script, and an editable tree", async () => {
    const tree = sourceTree(folder, "edited", 'requires = []\nbackend-path = ["build"]');
    mkdirSync(join(tree, "build"));
    writeFileSync(join(tree, "build/backend.py"), BACKEND);
    await output("pip", "install", "greeter", "--editable", tree);
    assert.equal(await output("greet"), `hello ${target}\n`);
    writeFileSync(join(tree, "edited.py"), "STATE = 'second'");
    const program = `import edited, importlib.metadata as m
print(edited.STATE, m.version("words"), m.requires("greeter"))`;
    assert.equal(await output("python", "-c", program), "second 2.0 ['words>=2']\n");
  });

  await t.test("a source tree, built in isolation, into --target", async () => {
    const tree = sourceTree(folder, "built", 'requires = ["backend"]');
    await output("pip", "install", "--target", join(folder, "elsewhere"), tree);
    assert.ok(!existsSync(join(target, "lib/python3.15/site-packages/backend.py")));
    assert.equal(readFileSync(join(folder, "elsewhere/built.py"), "utf8"), "STATE = 'first'");
  });

  await t.test("list, uninstall and freeze", async () => {
    assert.match(await output("pip", "list"), /^edited +1\.0 .*\ngreeter +1\.0\npip .*\nwords +2\.0$/m);
    await output("pip", "uninstall", "--yes", "greeter", "edited");
    assert.equal(await output("pip", "freeze"), "words==2.0\n");
    assert.ok(!existsSync(join(target, "bin/greet")));
  });
});
