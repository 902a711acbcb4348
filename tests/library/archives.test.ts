/** Compressed files and archives pass both ways between Taipan and the system's tools, and CPython. */
import assert from "node:assert/strict";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { type Outcome, ROOT, run, scratchFolder, taipan } from "../support/taipan.ts";

const SCRIPT = join(ROOT, "tests/library/archives.py");
const TOOLS = [
  { tool: "gzip", suffix: "gz" },
  { tool: "bzip2", suffix: "bz2" },
  { tool: "xz", suffix: "xz" },
];

/** Text, noise and a long run: more than one block of bzip2 at its lowest level. */
function sample(): Buffer {
  let state = 1;
  const next = (): number => (state = (Math.imul(state, 1103515245) + 12345) >>> 0) >>> 24;
  const text = Array.from({ length: 12_000 }, () => `word${next()} `).join("");
  return Buffer.concat([Buffer.from(text), Buffer.from(Array.from({ length: 30_000 }, next)), Buffer.alloc(70_000)]);
}

const FILES = { "data.bin": sample(), empty: Buffer.alloc(0), [`${"long".repeat(30)}é.txt`]: Buffer.from("x\n") };

function makeTree(cwd: string): void {
  mkdirSync(join(cwd, "tree"));
  for (const [name, data] of Object.entries(FILES)) writeFileSync(join(cwd, "tree", name), data);
}

function assertTree(folder: string): void {
  assert.deepEqual(readdirSync(join(folder, "tree")).sort(), Object.keys(FILES).sort());
  for (const [name, data] of Object.entries(FILES))
    assert.ok(readFileSync(join(folder, "tree", name)).equals(data), name);
}

async function succeeds(running: Promise<Outcome>): Promise<string> {
  const { status, stdout, stderr } = await running;
  assert.equal(status, 0, stderr);
  return stdout;
}

async function isMissing(command: string): Promise<boolean> {
  return (await run(command, ["--help"])).status === "ENOENT";
}

for (const { tool, suffix } of TOOLS) {
  test(`tar and ${tool}, both ways`, async (t) => {
    if ((await isMissing("tar")) || (await isMissing(tool))) return t.skip(`needs tar and ${tool}`);
    const cwd = scratchFolder(t);
    makeTree(cwd);
    // The tool writes two streams, one after the other, at its fastest and at its usual level.
    const pack = `tar cf t.tar tree && (head -c 120000 t.tar | ${tool} -1; tail -c +120001 t.tar | ${tool}) > theirs.tar.${suffix}`;
    await succeeds(run("sh", ["-c", pack], { cwd }));
    await succeeds(taipan([SCRIPT, "unpack", `theirs.tar.${suffix}`, "pack", `ours.tar.${suffix}`], { cwd }));
    assertTree(join(cwd, `theirs.tar.${suffix}.out`));
    const unpack = `${tool} -t ours.tar.${suffix} && mkdir back && ${tool} -dc ours.tar.${suffix} | tar xf - -C back`;
    await succeeds(run("sh", ["-c", unpack], { cwd }));
    assertTree(join(cwd, "back"));
  });
}

test("CPython, both ways", async (t) => {
  if ((await run("python3", ["-c", "import bz2, lzma, zlib"])).status !== 0) return t.skip("needs python3");
  const cwd = scratchFolder(t);
  makeTree(cwd);
  const kinds = ["tar", "tar.gz", "tar.bz2", "tar.xz", "deflated.zip", "bzip2.zip", "lzma.zip"];
  const steps = (action: string, owner: string): string[] => kinds.flatMap((kind) => [action, `${owner}.${kind}`]);
  await succeeds(run("python3", [SCRIPT, ...steps("pack", "theirs")], { cwd }));
  await succeeds(taipan([SCRIPT, ...steps("unpack", "theirs"), ...steps("pack", "ours")], { cwd }));
  await succeeds(run("python3", [SCRIPT, ...steps("unpack", "ours")], { cwd }));
  for (const kind of kinds) for (const owner of ["ours", "theirs"]) assertTree(join(cwd, `${owner}.${kind}.out`));
});
