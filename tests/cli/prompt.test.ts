import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, scratchFolder, taipan } from "../support/taipan.ts";

test("without a terminal, -i reads statements and survives their errors", async (t) => {
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, "start.py"), "base = 40");
  const input = "def f(x):\n    return base / x\n\nf(\n\n8)\nf(0)\n)\n_ + 1\nexit(3)\nprint('too late')\n";
  const { status, stdout, stderr } = await taipan(["-i"], { cwd, input, env: { PYTHONSTARTUP: "start.py" } });
  assert.equal(stdout, "5.0\n6.0\n");
  assert.match(stderr, /^Python 3\.15.*\nType "help".*\n>>> \.\.\. \.\.\. >>> \.\.\. \.\.\. >>> Traceback/);
  assert.match(stderr, /File "<stdin>", line 2, in f\n {4}return base \/ x\n[^]*SyntaxError: unmatched '\)'/);
  assert.equal(status, 3);
});

test("-i prompts after a program, even one that exits", async () => {
  const { status, stdout, stderr } = await taipan(["-i", "-c", "x = 6; exit(9)"], { input: "x * 7\n" });
  assert.equal(stdout, "42\n");
  assert.match(stderr, /\nSystemExit: 9\n>>> >>> \n$/);
  assert.equal(status, 0);
});

test("in a terminal, the prompt edits blocks, completes names and keeps history", async (t) => {
  const home = scratchFolder(t);
  const history = join(home, ".python_history");
  writeFileSync(history, "print('from', 'before')\n");
  const [up, left, tab, controlC, controlD, controlE] = ["\x1bOA", "\x1bOD", "\t", "\x03", "\x04", "\x05"];
  // Each pair is what to type, and what then appears.
  const steps = [
    ["", ">>> "],
    [`${up}\r`, "from before"],
    ["", ">>> "],
    ["def tripled(x):\rreturn x * 3\r\r", ">>> "],
    [`tripl${tab}(14)\r`, "42"],
    // Go back into the block, and change its last line.
    ["", ">>> "],
    [`${up}${up}${left}1${controlE}\r\r`, ">>> "],
    ["tripled(7)\r", "91"],
    ["", ">>> "],
    ["while True: x = 0 if 'x' in dir() else print('spin' + 'ning')\r\r", "spinning"],
    [controlC, "KeyboardInterrupt"],
    ["", ">>> "],
    [controlD, ""],
  ];
  const env = { HOME: home, TERM: "xterm", PYTHON_HISTORY: "", PYTHON_BASIC_REPL: "" };
  const outcome = await taipan([join(ROOT, "tests/cli/typist.py"), JSON.stringify(steps)], { env });
  assert.deepEqual(outcome, { status: 0, stdout: "", stderr: "" });
  assert.match(readFileSync(history, "utf8"), /^tripled\(14\)$/m);
});
