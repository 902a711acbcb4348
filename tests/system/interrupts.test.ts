import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run, scratchFolder, TAIPAN } from "../support/taipan.ts";
import { start } from "./running.ts";

const WAITS = {
  "a hot loop": "n = 0\nwhile True:\n    n += 1\n    if n == 1_000_000: print('ready')",
  "a loop in a built-in": "print('ready')\nsum(range(10**12))",
  "a regular expression": "import re\nprint('ready')\nre.match('(a+)+$', 'a' * 80 + '!')",
  sleep: "import time\nprint('ready')\ntime.sleep(600)",
  "a blocked read": "print('ready')\ninput()",
  "a join":
    "import threading\nt = threading.Thread(target=threading.Event().wait, daemon=True)\nt.start()\nprint('ready')\nt.join()",
};

for (const [name, program] of Object.entries(WAITS)) {
  test(`Ctrl-C raises KeyboardInterrupt in ${name}`, async (t) => {
    const { child, ended } = await start(t, ["-c", program]);
    child.kill("SIGINT");
    const { status, stderr } = await ended;
    assert.match(stderr, /^Traceback[^]*\nKeyboardInterrupt\n$/);
    assert.equal(status, "SIGINT");
  });
}

test("Ctrl-C reaches a loop in a method that native code called", async (t) => {
  const program = "class Stuck:\n    def __hash__(self):\n        print('ready')\n        while True: pass\n{Stuck()}";
  const { child, ended } = await start(t, ["-c", program]);
  // One that comes before the interpreter has noticed that it is cut off from the event loop is seen only later.
  const pressing = setInterval(() => child.kill("SIGINT"), 1000);
  const { stderr } = await ended;
  clearInterval(pressing);
  assert.match(stderr, /KeyboardInterrupt/);
});

test("writing to a closed pipe raises BrokenPipeError", async (t) => {
  const { child, ended } = await start(t, ["-c", "while True: print('line')"]);
  child.stdout.destroy();
  const { status, stderr } = await ended;
  assert.match(stderr, /\nBrokenPipeError: \[Errno 32\] Broken pipe\n/);
  assert.notEqual(status, 0);
});

test("closing every descriptor spares Node's own", async () => {
  const program = "import os, time\nos.pipe()\nos.closerange(3, 256)\ntime.sleep(0.25)\nprint(os.system('exit 0'))";
  assert.deepEqual(await run(process.execPath, [TAIPAN, "-c", program]), { status: 0, stdout: "0\n", stderr: "" });
});

test("without koffi, files work and the rest says what is missing", async (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(
    join(cwd, "hide.cjs"),
    `const Module = require("node:module"), load = Module._load;
     Module._load = (name, ...rest) => load(name === "koffi" ? "no-such-package" : name, ...rest);`,
  );
  const program = `
import os, signal, socket, subprocess, time
with open("note", "w+") as file:
    file.write("kept")
    file.seek(0)
    print(file.read())
time.sleep(0.07)
for action in socket.socket, os.pipe, lambda: subprocess.run(["true"]):
    try:
        action()
    except OSError as error:
        print(error)`;
  const { stdout, stderr } = await run(process.execPath, ["--require", "./hide.cjs", TAIPAN, "-c", program], { cwd });
  const missing = "[Errno 38] the package koffi does not load here; set TAIPAN_HOST=portable to do without it\n";
  assert.equal(stdout, `kept\n${missing.repeat(3)}`, stderr);
});
