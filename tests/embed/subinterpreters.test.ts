import assert from "node:assert/strict";
import { test } from "node:test";
import { taipan } from "../support/taipan.ts";

test("concurrent.interpreters and InterpreterPoolExecutor", async () => {
  assert.deepEqual(await taipan(["-B", "tests/embed/subinterpreters.py"]), {
    status: 0,
    stdout: "from (1, 2.0, '😀', b'x', None)\nleft open\n",
    stderr: "",
  });
});
