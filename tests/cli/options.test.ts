import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run, scratchFolder, TAIPAN, taipan } from "../support/taipan.ts";

const FLAGS = `import sys
print(*(f"{name}={int(getattr(sys.flags, name))}" for name in sys.argv[1].split()))`;

test("options set sys.flags", async () => {
  const names = "optimize dont_write_bytecode no_user_site no_site ignore_environment safe_path isolated quiet";
  const { stdout } = await taipan(["-OOBB", "-S", "-Iq", "-c", FLAGS, names]);
  assert.equal(stdout, `${names.replace(/\w+/g, "$&=1").replace("=1", "=2")}\n`);
});

test("variables set sys.flags, unless -E is given", async () => {
  const env = { PYTHONOPTIMIZE: "x", PYTHONNOUSERSITE: "4", PYTHONSAFEPATH: "0", PYTHONINTMAXSTRDIGITS: "700" };
  const args = ["-c", FLAGS, "optimize no_user_site safe_path int_max_str_digits"];
  assert.equal((await taipan(args, { env })).stdout, "optimize=1 no_user_site=1 safe_path=1 int_max_str_digits=700\n");
  assert.equal(
    (await taipan(["-E", ...args], { env })).stdout,
    "optimize=0 no_user_site=0 safe_path=0 int_max_str_digits=4300\n",
  );
});

test("-W, -X and their variables reach the interpreter", async (t) => {
  const cwd = scratchFolder(t);
  mkdirSync(join(cwd, "extra"));
  writeFileSync(join(cwd, "extra/found.py"), "");
  const program = `
    import os, sys, found, site
    print(sys.warnoptions, sys._xoptions["mine"], os.cpu_count(), sys.stdout.encoding, "é")
    print(sys.path[:2] == ["", os.path.abspath("extra")], next((lambda: 0).__code__.co_positions()))`;
  const options = "-bb -Wignore -X dev -X mine=a=b -Xcpu_count=7 -X no_debug_ranges -X importtime".split(" ");
  const env = {
    PYTHONPATH: "extra",
    PYTHONWARNINGS: "once",
    PYTHON_CPU_COUNT: "3",
    PYTHONIOENCODING: "us-ascii:replace",
    PYTHONPYCACHEPREFIX: join(cwd, "cache"),
    PYTHONDONTWRITEBYTECODE: "",
  };
  const { stdout, stderr } = await taipan([...options, "-c", program], { cwd, env });
  assert.equal(stdout, "['default', 'once', 'ignore', 'error::BytesWarning'] a=b 7 ascii ?\nTrue (4, 4, None, None)\n");
  assert.match(stderr, /^import time: +\d+ \| +\d+ \| found$/m);
  assert.deepEqual(readdirSync(join(cwd, "extra")), ["found.py"]);
  assert.ok(existsSync(join(cwd, "cache")));
});

test("a wrong option or value is refused", async () => {
  const refusals: [string[], number, RegExp][] = [
    [["-z"], 2, /^Unknown option: -z\nusage: taipan /],
    [["-m"], 2, /^Argument expected for the -m option\n/],
    [["-X", "int_max_str_digits=5"], 1, /^Fatal Python error: -X int_max_str_digits: invalid limit/],
    [["missing.py"], 2, /can't open file '\/.*missing.py': \[Errno 2\] No such file or directory\n$/],
  ];
  for (const [args, status, message] of refusals) {
    const outcome = await taipan(args);
    assert.match(outcome.stderr, message);
    assert.equal(outcome.status, status);
  }
});

test("-V and --help-all answer on standard output", async () => {
  assert.match((await taipan(["-VV"])).stdout, /^Python 3\.15\.\d+ .*Taipan.*\n$/);
  assert.match((await taipan(["--help-all"])).stdout, /^usage: [^]*^PYTHONPATH [^]*^-X jit=/m);
});

test("a folder, a zip app and a .pyc file run as programs", async (t) => {
  const cwd = scratchFolder(t);
  mkdirSync(join(cwd, "app"));
  writeFileSync(join(cwd, "app/__main__.py"), "import sys\nprint(__name__, *sys.argv, sys.path[0].rpartition('/')[2])");
  const build = `import py_compile, zipapp
zipapp.create_archive("app", "tool", interpreter="/usr/bin/env taipan", compressed=True)
py_compile.compile("app/__main__.py", "app/compiled")`;
  assert.equal((await taipan(["-c", build], { cwd })).stderr, "");
  for (const [program, first] of Object.entries({ app: "app", tool: "tool", "app/compiled": "app" }))
    assert.equal((await taipan([program, "-v"], { cwd })).stdout, `__main__ ${program} -v ${first}\n`);
  const empty = await taipan(["."], { cwd });
  assert.match(empty.stderr, /can't find '__main__' module in /);
  assert.equal(empty.status, 1);
});

test("-x skips a line, and a traceback shows the source of -c", async (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, "odd.py"), "@not python\nprint((lambda: 0).__code__.co_firstlineno)");
  assert.equal((await taipan(["-x", "odd.py"], { cwd })).stdout, "2\n");
  assert.match((await taipan(["-c", "x = 1 / 0"])).stderr, /"<string>", line 1, in <module>\n {4}x = 1 \/ 0\n/);
});

test("arguments and variables keep bytes that are not UTF-8", async () => {
  const program = "import os, sys; print(ascii([sys.argv[1], os.environ['ODD']]))";
  const script = String.raw`odd=$(printf 'a\377'); ODD=$odd exec "$@" "$odd"`;
  const { stdout } = await run("sh", ["-c", script, "sh", process.execPath, TAIPAN, "-c", program]);
  assert.equal(stdout, "['a\\udcff', 'a\\udcff']\n");
});
