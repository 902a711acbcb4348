/** Embedding from C. The expected output came from the same program on CPython 3.15. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, run, scratchFolder, taipan } from "../support/taipan.ts";
import { obstacle } from "./building.ts";

test("with no shared Node, the command for the flags says so", { skip: obstacle }, async () => {
  const { status, stderr } = await taipan(["-m", "embed_config", "--ldflags", "--node", "/absent/bin/node"]);
  assert.equal(status, 1);
  assert.match(stderr, /^Embedding from C needs a Node that is built as a shared library/);
});

test("a C program embeds Taipan", { skip: obstacle }, async (t) => {
  const chosen = process.env.SHARED_NODE === undefined ? [] : ["--node", process.env.SHARED_NODE];
  const flags = await taipan(["-m", "embed_config", "--cflags", "--ldflags", ...chosen]);
  if (flags.stderr.includes("libnode.so")) return t.skip("no Node with libnode.so is on PATH, or named by SHARED_NODE");
  const folder = scratchFolder(t);
  const build = async (source: string): Promise<string> => {
    const { status, stderr } = await run("cc", [
      source,
      "-o",
      join(folder, "program"),
      ...flags.stdout.trim().split(" "),
    ]);
    assert.equal(status, 0, stderr);
    return join(folder, "program");
  };
  const { status, stdout, stderr } = await run(await build(join(ROOT, "examples/embed.c")), ["one", "twö"]);
  const expected = readFileSync(join(ROOT, "tests/extensions/embed.out"), "utf8");
  assert.deepEqual({ status, stderr, stdout }, { status: 0, stderr: "", stdout: expected });

  const wrong =
    'Py_Initialize(); if (count > 1) PyImport_AppendInittab("late", NULL); PyRun_SimpleString("raise SystemExit(3)");';
  writeFileSync(join(folder, "wrong.c"), `#include <Python.h>\nint main(int count, char **given) { ${wrong} }\n`);
  const program = await build(join(folder, "wrong.c"));
  assert.equal((await run(program, [])).status, 3);
  assert.match((await run(program, ["late"])).stderr, /Fatal Python error: .* may not be called after Py_Initialize/);
});
