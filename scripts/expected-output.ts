/** Rewrites the tests' `.out` files with what a given CPython prints. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const USAGE = `npm run expected -- CPYTHON [--check] [WORD...]

Runs each program in tests/programs on CPYTHON, or those whose path holds a WORD, and rewrites its .out.
A new program needs a WORD to get its first .out. With --check, it writes nothing, and fails if any differs.`;
const FOLDER = resolve("tests/programs");

function refuse(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

const isCheck = process.argv.includes("--check");
const [command, ...words] = process.argv.slice(2).filter((word) => word !== "--check");
if (command === undefined) refuse("Name a CPython.");
const ask = "import sys; print(sys.implementation.name, *sys.version_info[:2], sys.executable, sep='\\n')";
const [name, major, minor, python] = spawnSync(command, ["-c", ask], { encoding: "utf8" }).stdout?.split(/\r?\n/) ?? [];
if (`${name} ${major}.${minor}` !== "cpython 3.15") refuse(`${command} is not CPython 3.15.`);

const outputOf = (program: string): string => join(FOLDER, program.replace(/\.py$/, ".out"));
const isChosen = (program: string): boolean =>
  existsSync(outputOf(program))
    ? words.length === 0 || words.some((word) => program.includes(word))
    : // Some programs only serve others.
      words.some((word) => `/${program}`.endsWith(`/${word.replace(/\.py$/, "")}.py`));
const programs = readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".py") && isChosen(path));
if (programs.length === 0) refuse(`No program matches ${words.join(" or ")}.`);

for (const program of programs.sort()) {
  const cwd = mkdtempSync(join(tmpdir(), "taipan-expected-"));
  const options = { cwd, env: { ...process.env, NO_COLOR: "1" }, encoding: "utf8", timeout: 120_000 } as const;
  const { status, stdout, stderr } = spawnSync(python, ["-B", join(FOLDER, program)], options);
  rmSync(cwd, { recursive: true, force: true });
  const output = outputOf(program);
  if (status !== 0) {
    console.error(`${program} fails on CPython:\n${stderr}`);
    process.exitCode = 1;
  } else if (!existsSync(output) || readFileSync(output, "utf8") !== stdout) {
    console.log(`${program}: ${isCheck ? "differs" : "written"}`);
    if (isCheck) process.exitCode = 1;
    else writeFileSync(output, stdout);
  }
}
