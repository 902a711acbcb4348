/** Making virtual environments, and running in them. */
import assert from "node:assert/strict";
import { existsSync, lstatSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { type Outcome, run, scratchFolder, TAIPAN, taipan } from "../support/taipan.ts";

const SITE = "lib/python3.15/site-packages";

function venv(...args: string[]): Promise<Outcome> {
  return taipan(["-m", "venv", "--without-pip", ...args]);
}

async function printed(outcome: Promise<Outcome>): Promise<string[]> {
  const { status, stdout, stderr } = await outcome;
  assert.equal(status, 0, stderr);
  return stdout.trimEnd().split("\n");
}

function write(path: string, text: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
  return path;
}

test("an environment has its own prefix, commands and packages", async (t) => {
  const folder = scratchFolder(t);
  const [first, second] = [join(folder, "first"), join(folder, `it's "$é" too`)];
  await printed(venv(first, second));
  assert.match(readFileSync(join(first, "pyvenv.cfg"), "utf8"), /^taipan-format = 2$/m);
  assert.match(readFileSync(join(first, ".gitignore"), "utf8"), /^\*$/m);
  assert.ok(lstatSync(join(first, "bin/python3")).isSymbolicLink());

  write(join(second, SITE, "paths.pth"), `${folder}/extra\nimport sys; sys.seen = "pth"\n`);
  write(join(folder, "extra/helper.py"), "");
  const program = `import helper, sys, sysconfig
print(sys.prefix, sys.exec_prefix, sys.base_prefix, sys.base_exec_prefix, sys.executable, sys.seen, sep="\\n")
print(*map(sysconfig.get_path, ["purelib", "scripts"]), sep="\\n")`;
  const [base, python] = [dirname(TAIPAN), join(second, "bin/python3")];
  const expected = [second, second, base, base, python, "pth", join(second, SITE), join(second, "bin")];
  assert.deepEqual(await printed(run(python, ["-c", program])), expected);

  const script = write(join(folder, "script"), `#!${first}/bin/python\nimport sys; print(sys.prefix, sys.argv[1:])\n`);
  assert.deepEqual(await printed(run(script, ["a b"], { env: { PATH: "/nowhere" } })), [`${first} ['a b']`]);
  symlinkSync(join(first, "bin/taipan"), join(folder, "link"));
  assert.deepEqual(await printed(run(join(folder, "link"), [script])), [`${first} []`]);
});

test("only --system-site-packages shows outside packages", async (t) => {
  const folder = scratchFolder(t);
  write(join(folder, "user", SITE, "outside.py"), "");
  await printed(venv(join(folder, "closed")));
  const options = ["--system-site-packages", "--copies", "--without-scm-ignore-files", "--prompt", "my name"];
  await printed(venv(...options, join(folder, "open")));
  const env = { PYTHONUSERBASE: join(folder, "user") };
  await printed(run(join(folder, "open/bin/python"), ["-c", "import outside"], { env }));
  const { stderr } = await run(join(folder, "closed/bin/python"), ["-c", "import outside"], { env });
  assert.match(stderr, /No module named 'outside'/);
  assert.ok(lstatSync(join(folder, "open/bin/python")).isFile());
  assert.ok(!existsSync(join(folder, "open/.gitignore")));
  assert.match(readFileSync(join(folder, "open/bin/activate"), "utf8"), /PROMPT='my name'/);
});

test("nothing is deleted without --clear, and a bad target is reported", async (t) => {
  const folder = scratchFolder(t);
  const [target, file] = [join(folder, "env"), write(join(folder, "file"), "kept")];
  const kept = [write(join(target, "notes"), "kept"), write(join(target, ".gitignore"), "kept"), file];
  const { status, stderr } = await venv(file, join(file, "below"), target);
  assert.equal(status, 1);
  assert.match(stderr, /^Error: .*file': a file has that name\nError: .*Not a directory.*below'\n$/);
  for (const path of kept) assert.equal(readFileSync(path, "utf8"), "kept");

  symlinkSync(folder, join(target, "link"));
  await printed(venv("--clear", target));
  assert.deepEqual([kept[0], file, join(target, "pyvenv.cfg")].map(existsSync), [false, true, true]);
});

test("a stored environment of format 1 opens, and --upgrade repairs it when Taipan has moved", async (t) => {
  const folder = scratchFolder(t);
  const settings = "include-system-site-packages = false\nversion = 3.15.0\ntaipan-format = 1\n";
  write(join(folder, "pyvenv.cfg"), `home = ${dirname(TAIPAN)}\n${settings}`);
  write(join(folder, SITE, "stored.py"), "print('whole')");
  const launcher = `#!/bin/sh\n__PYVENV_LAUNCHER__=$0 exec '${process.execPath}' '${TAIPAN}' "$@"\n`;
  const python = write(join(folder, "bin/python"), launcher);
  assert.deepEqual(await printed(run(python, ["-m", "stored"])), ["whole"]);

  await printed(venv("--upgrade", folder));
  write(python, readFileSync(python, "utf8").replace(TAIPAN, "/moved/taipan.cjs"));
  assert.match((await run(python, ["-m", "stored"])).stderr, /no longer at \/moved.*--upgrade/);
  await printed(venv("--upgrade", folder));
  assert.deepEqual(await printed(run(python, ["-m", "stored"])), ["whole"]);

  write(join(folder, "pyvenv.cfg"), settings.replace("format = 1", "format = 3"));
  assert.match((await run(python, ["-m", "stored"])).stderr, /needs a newer Taipan/);
});

test("a link to the command beside pyvenv.cfg is an environment too", async (t) => {
  const folder = scratchFolder(t);
  write(join(folder, "pyvenv.cfg"), `home = ${dirname(TAIPAN)}\n`);
  mkdirSync(join(folder, "bin"));
  symlinkSync(TAIPAN, join(folder, "bin/python"));
  assert.deepEqual(await printed(run(join(folder, "bin/python"), ["-c", "import sys; print(sys.prefix)"])), [folder]);
});

test("a subclass of EnvBuilder gets each step, and its scripts are filled in", async (t) => {
  const cwd = scratchFolder(t);
  write(join(cwd, "extra/posix/greet"), "#!/bin/sh\necho __VENV_PROMPT__ __VENV_NAME__\n");
  const program = `import venv
class Builder(venv.EnvBuilder):
    def post_setup(self, context):
        self.install_scripts(context, "extra")
Builder(prompt="$(a);b").create("made")`;
  await printed(taipan(["-c", program], { cwd }));
  assert.deepEqual(await printed(run(join(cwd, "made/bin/greet"), [])), ["$(a);b made"]);
});

test("for Windows it writes the Scripts layout", async (t) => {
  const cwd = scratchFolder(t);
  await printed(
    taipan(["-c", "import venv; venv._IS_WINDOWS = True; venv.create('made', prompt=\"5% it's\")"], { cwd }),
  );
  const script = (name: string): string => readFileSync(join(cwd, "made/Scripts", name), "utf8");
  assert.match(script("activate.bat"), /^set "VIRTUAL_ENV_PROMPT=5%% it's"\r$/m);
  assert.match(script("Activate.ps1"), /PROMPT = '5% it''s'$/m);
  assert.match(script("python.exe"), /^MZ/);
  assert.ok(existsSync(join(cwd, "made/Lib/site-packages")));
});

test("an environment as the first release wrote it runs its installed scripts", async (t) => {
  const folder = scratchFolder(t);
  const settings = `home = ${dirname(TAIPAN)}\ninclude-system-site-packages = false\nversion = 3.15.0\nexecutable = ${TAIPAN}`;
  write(join(folder, "pyvenv.cfg"), `${settings}\ncommand = ${TAIPAN} -m venv ${folder}\ntaipan-format = 1\n`);
  write(
    join(folder, "bin/taipan"),
    `#!/bin/sh
_taipan='${TAIPAN}'
_node='${process.execPath}'
[ -x "$_node" ] || _node=node
if [ ! -f "$_taipan" ]; then
    printf '%s\\n' "$0: Taipan is no longer at $_taipan. Run 'taipan -m venv --upgrade' on this environment." >&2
    exit 127
fi
__PYVENV_LAUNCHER__=$0 exec "$_node" "$_taipan" "$@"
`,
  );
  symlinkSync("taipan", join(folder, "bin/python"));
  write(join(folder, SITE, "tool.py"), "import sys\ndef main(): print(sys.prefix, sys.argv[1:])");
  const script = write(join(folder, "bin/tool"), `#!${folder}/bin/python\nfrom tool import main\nmain()\n`);
  assert.deepEqual(await printed(run(script, ["x"])), [`${folder} ['x']`]);

  await printed(venv("--upgrade", folder));
  assert.match(readFileSync(join(folder, "pyvenv.cfg"), "utf8"), /^taipan-format = 2$/m);
  assert.deepEqual(await printed(run(script, ["--env-file", "x"])), [`${folder} ['--env-file', 'x']`]);
});
