/** Extensions that use CPython 3.15's own structures. The expected outputs came from it, with its headers. */
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { createPython } from "../embed/built.ts";
import { ROOT, run, taipan } from "../support/taipan.ts";
import { findCPython, obstacle, OWN_HEADERS } from "./building.ts";

const SOURCES = join(ROOT, "tests/extensions/full");
const expected = (name: string): string => readFileSync(join(SOURCES, `${name}.out`), "utf8");

describe("the full C API", { skip: obstacle }, () => {
  const folder = mkdtempSync(join(tmpdir(), "taipan-test-"));
  const cpython = findCPython();
  const allHeaders = { own: OWN_HEADERS, ...(cpython?.minor === 15 && { "CPython's": cpython.headers }) };
  const compile = async (headers: string, ...args: string[]): Promise<void> => {
    const { status, stderr } = await run("cc", ["-Werror=implicit-function-declaration", "-I", headers, ...args]);
    assert.equal(status, 0, stderr);
  };

  before(async () => {
    for (const [name, headers] of Object.entries(allHeaders)) {
      mkdirSync(join(folder, name));
      const library = join(folder, name, "full.cpython-315-x86_64-linux-gnu.so");
      await compile(headers, "-shared", "-fPIC", join(SOURCES, "full.c"), "-o", library);
    }
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  for (const [name, headers] of Object.entries(allHeaders)) {
    test(`${name} headers have the offsets that Taipan relies on`, async () => {
      await compile(headers, join(SOURCES, "offsets.c"), "-o", join(folder, name, "offsets"));
      assert.equal((await run(join(folder, name, "offsets"), [])).stdout, expected("offsets"));
    });

    for (const jit of name === "own" ? ["off", "on", "eager"] : ["on"]) {
      test(`structures, with ${name} headers and the JIT ${jit}`, async () => {
        const args = ["-B", "-X", `jit=${jit}`, join(SOURCES, "structures.py")];
        const { status, stdout, stderr } = await taipan(args, { env: { PYTHONPATH: join(folder, name) } });
        assert.deepEqual({ status, stderr, stdout }, { status: 0, stderr: "", stdout: expected("structures") });
      });
    }
  }

  test("an embedded interpreter loads one only with the option, and only one in a process does", async () => {
    const options = { mounts: { "/site": join(folder, "own") }, path: ["/site"] };
    const program = "import full\nfloat(-full.Real(2.5))";
    const attempt = async (extra: object): Promise<unknown> => {
      const python = await createPython({ ...options, ...extra });
      try {
        return await python.runAsync(program);
      } finally {
        python.dispose();
      }
    };
    await assert.rejects(attempt({}), /No module named 'full'/);
    assert.equal(await attempt({ extensions: true }), -2.5);
    await assert.rejects(attempt({ extensions: true }), /the option 'isolated'/);
    assert.equal(await attempt({ extensions: true, isolated: true }), -2.5);
    await assert.rejects(attempt({ extensions: true, resumable: true }), /cannot have the option 'extensions'/);
  });
});
