/**
 * Runs the files `tests/**.test.ts`, or those whose path holds one of the words given. A word like `programs/jit`
 * chooses among the Python programs.
 */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";

const PROGRAMS = "programs/";
const given = process.argv.slice(2).map((word) => word.replace(/^tests\/|\.(py|out)$/g, ""));
const programs = given.filter((word) => word.startsWith(PROGRAMS)).map((word) => word.slice(PROGRAMS.length));
const words = given.map((word) => (word.startsWith(PROGRAMS) ? "programs.test.ts" : word));
const files = readdirSync("tests", { recursive: true, encoding: "utf8" })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".test.ts") && (words.length === 0 || words.some((word) => path.includes(word))))
  .map((path) => `tests/${path}`);
if (files.length === 0) {
  console.error(`No test file matches ${words.join(" or ")}.`);
  process.exit(2);
}

const options = ["--import", "tsx", "--test", "--test-reporter=spec", `--test-concurrency=${availableParallelism()}`];
const env = programs.length > 0 ? { ...process.env, PROGRAMS: programs.join(",") } : process.env;
process.exitCode = spawnSync(process.execPath, [...options, ...files], { stdio: "inherit", env }).status ?? 1;
