/** npm's own copy of gyp must write the same makefiles on Taipan as on CPython. */
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { run, scratchFolder, taipan } from "../support/taipan.ts";

const GYP = join(dirname(process.execPath), "../lib/node_modules/npm/node_modules/node-gyp/gyp/gyp_main.py");
const SEEDS = 16;

const PROJECT = `{
  'variables': {'greeting%': '<!(echo hello)', 'parts': ['one.c', 'two.cc']},
  'target_defaults': {
    'default_configuration': 'Release',
    'configurations': {'Debug': {'cflags': ['-g']}, 'Release': {'cflags': ['-O2']}},
  },
  'targets': [
    {'target_name': 'core', 'type': 'static_library', 'sources': ['<@(parts)'],
     'direct_dependent_settings': {'include_dirs': ['include']}},
    {'target_name': 'tool', 'type': 'executable', 'dependencies': ['core'], 'sources': ['main.c', '<!@(echo a.c b.c)'],
     'conditions': [['OS=="linux"', {'defines': ['GREETING="<(greeting)"']}, {'sources!': ['a.c']}]],
     'actions': [{'action_name': 'stamp', 'inputs': [], 'outputs': ['<(INTERMEDIATE_DIR)/stamp'],
                  'action': ['touch', '<@(_outputs)']}]},
  ],
}`;

test("gyp writes what it does on CPython", async (t) => {
  if (!existsSync(GYP) || (await run("python3", ["-V"])).status !== 0) return t.skip("needs npm's gyp and python3");
  const cwd = scratchFolder(t);
  writeFileSync(join(cwd, "project.gyp"), PROJECT);
  const args = ["-B", GYP, "--no-parallel", "--depth=.", "--generator-output=out", "-f", "make", "project.gyp"];
  const takeOutput = (): Record<string, string> => {
    const out = join(cwd, "out");
    const files = readdirSync(out).map((name) => [name, readFileSync(join(out, name), "utf8")]);
    rmSync(out, { recursive: true });
    return Object.fromEntries(files);
  };

  const { status, stderr } = await taipan(args, { cwd });
  assert.equal(status, 0, stderr);
  const actual = takeOutput();

  // gyp writes its rules in the order of a set of strings, so CPython's own output depends on its hash seed.
  let expected: Record<string, string> = {};
  for (let seed = 0; seed < SEEDS && !isDeepStrictEqual(actual, expected); seed++) {
    assert.equal((await run("python3", args, { cwd, env: { PYTHONHASHSEED: `${seed}` } })).status, 0);
    expected = takeOutput();
  }
  assert.match(expected["tool.target.mk"], /GREETING="hello"/);
  assert.deepEqual(actual, expected);
});
