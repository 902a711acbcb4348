/** Seeded expressions must give what CPython's WebAssembly build gives. `SEED` and `CASES` choose others, or more. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { loadPyodide } from "pyodide";
import { ROOT, taipan } from "../support/taipan.ts";

const folder = join(ROOT, "tests/properties");
const seed = Number(process.env.SEED ?? 1);
const count = Number(process.env.CASES ?? 1200);

const reference = await loadPyodide();
for (const name of ["cases.py", "outcomes.py"]) reference.FS.writeFile(name, readFileSync(join(folder, name)));
reference.runPython("import json; from cases import cases; from outcomes import outcome");

for (const area of ["int", "float", "str", "bytes", "formatting", "slicing"]) {
  test(`${area} agrees with the reference`, async () => {
    const input: string = reference.runPython(`json.dumps(chosen := cases("${area}", ${seed}, ${count}))`);
    const expected: string[] = JSON.parse(reference.runPython("json.dumps([outcome(*case) for case in chosen])"));
    assert.ok(expected.filter((outcome) => !outcome.endsWith("Error")).length > count / 3, "most cases only raise");
    const { status, stdout, stderr } = await taipan(["-B", join(folder, "outcomes.py")], { input });
    assert.equal(status, 0, stderr);
    const actual: string[] = JSON.parse(stdout);
    const differences = (JSON.parse(input) as string[][]).flatMap(([expression, operands], i) =>
      actual[i] === expected[i] ? [] : [`${expression} of ${operands} is ${actual[i]}, not ${expected[i]}`],
    );
    assert.deepEqual(differences.slice(0, 10), []);
  });
}
