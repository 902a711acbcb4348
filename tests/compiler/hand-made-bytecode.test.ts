import assert from "node:assert/strict";
import { test } from "node:test";
import { Op } from "../../src/bytecode/opcodes.ts";
import { taipan } from "../support/taipan.ts";

// CPython crashes on most of these, so it cannot write the expected output.
const FAULTS: [code: number[], message: string][] = [
  [[229, 0], "unknown opcode 229"],
  [[Op.LOAD_CONST, 9, Op.RETURN_VALUE, 0], "the argument of LOAD_CONST at offset 0 is out of range"],
  [[Op.LOAD_FAST, 0, Op.RETURN_VALUE, 0], "the argument of LOAD_FAST at offset 0 is out of range"],
  [[Op.POP_TOP, 0], "POP_TOP at offset 0 underflows the stack"],
  [[Op.JUMP_FORWARD, 50], "control leaves the code"],
  [[Op.NOP, 0], "control leaves the code"],
  [[Op.LOAD_SMALL_INT, 1, Op.JUMP_BACKWARD_NO_INTERRUPT, 2], "paths reach offset 0 with different stacks"],
];

test("hand-made bytecode that would leave its frame raises SystemError", async () => {
  const program = `
for code in ${JSON.stringify(FAULTS.map(([code]) => code))}:
    try:
        exec(compile("", "made", "exec").replace(co_code=bytes(code)))
    except SystemError as error:
        print(error)
`;
  const stdout = FAULTS.map(([, message]) => `made:1: ${message}\n`).join("");
  assert.deepEqual(await taipan(["-c", program]), { status: 0, stdout, stderr: "" });
});
