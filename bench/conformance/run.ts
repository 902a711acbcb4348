/** Scores a Python on a fixed list of CPython's regression tests. A skip, a crash or a hang is not a pass. */
import { spawn, spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync } from "node:fs";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { compareWithKnown, recordKnown } from "./known-failures.ts";
import { REPOSITORY, testsFolder } from "./suite.ts";

const USAGE = `npm run conformance -- [LIST...] [options]

A LIST is core, library, system, rest, or a file with a "module<TAB>test" line for each test. The default is the first three.
It fails if a test does that is not in bench/conformance/known-failures.tsv, and names those there that pass.
  --record          write what it found into that file
  --only A,B        just these modules; one that is not on the list is run whole
  --jit MODE        off, on or eager
  --python COMMAND  measure another Python: words apart by spaces, with absolute paths
  --repo PLACE      a clone of RustPython, or its URL, to take the tests from
  --out FOLDER      where each module's outcomes and tracebacks go
  --patience N      the seconds that one test may take (60)
  --jobs N          how many modules run at once (2)`;

/** Those whose failures are recorded. */
const LISTS = ["core", "library", "system"];
/** A module is started again after each crash or hang, this many times at most. */
const MOST_STARTS = 25;
const HAS_OWN_NETWORK = "TAIPAN_CONFORMANCE_ISOLATED";

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function refuse(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: "string" } as const;
  const options = { only: text, jit: text, python: text, repo: text, out: text, patience: text, jobs: text };
  try {
    return parseArgs({ options: { ...options, record: { type: "boolean" } }, allowPositionals: true });
  } catch (error) {
    return refuse((error as Error).message);
  }
}

function positive(name: string, given: string | undefined, usual: number): number {
  const value = Number(given ?? usual);
  return value >= 1 ? value : refuse(`--${name} must be a number, at least 1`);
}

function readList(name: string): Map<string, Set<string>> {
  const path = [beside(`lists/${name}.tsv`), name].find(existsSync) ?? refuse(`There is no list named ${name}.`);
  const modules = new Map<string, Set<string>>();
  for (const line of readFileSync(path, "utf8").split(/\r?\n/).filter(Boolean)) {
    const [module, test] = line.split("\t");
    modules.set(module, (modules.get(module) ?? new Set<string>()).add(test));
  }
  return modules;
}

/** Where Linux allows it, runs this command again in a network that has only the loopback device. */
function keepToLoopback(): void {
  if (process.env[HAS_OWN_NETWORK]) return;
  const isolated = ["--net", ...(process.getuid?.() === 0 ? [] : ["--map-root-user"])];
  isolated.push("sh", "-c", 'ip link set lo up && exec "$@"', "sh");
  if (spawnSync("unshare", [...isolated, "true"]).status !== 0) {
    console.error("Cannot make a private network with `unshare` and `ip`, so the tests use this machine's.");
    return;
  }
  const command = [process.execPath, ...process.execArgv, ...process.argv.slice(1)];
  const env = { ...process.env, [HAS_OWN_NETWORK]: "1" };
  process.exit(spawnSync("unshare", [...isolated, ...command], { stdio: "inherit", env }).status ?? 1);
}

const { values: options, positionals } = readArguments();
const lists = new Map((positionals.length > 0 ? positionals : LISTS).map((name) => [name, readList(name)]));
const patience = positive("patience", options.patience, 60) * 1000;
const jobs = positive("jobs", options.jobs, 2);
const repository = options.repo ?? REPOSITORY;
const tests = testsFolder(existsSync(repository) ? resolve(repository) : repository);
keepToLoopback();
const out = resolve(options.out ?? mkdtempSync(join(tmpdir(), "conformance-")));
mkdirSync(out, { recursive: true });
const python = options.python?.split(/ +/) ?? [process.execPath, beside("../../dist/taipan.cjs")];
if (options.jit !== undefined) python.push("-X", `jit=${options.jit}`);

/** Ends the command, and all that it started, once the log has stopped growing. */
async function runUntilQuiet([program, ...args]: string[], log: string, cwd: string, output: number): Promise<void> {
  const env = { ...process.env, PYTHONPATH: tests, NO_COLOR: "1" };
  const child = spawn(program, args, { cwd, env, detached: true, stdio: ["ignore", output, output] });
  child.on("error", (error) => refuse(`Cannot run ${program}: ${error.message}`));
  const started = Date.now();
  const isRunning = (): boolean => child.exitCode === null && child.signalCode === null;
  while (isRunning() && Date.now() - Math.max(started, statSync(log).mtimeMs) < patience) await sleep(50);
  try {
    process.kill(-child.pid!, "SIGKILL");
  } catch {
    child.kill("SIGKILL");
  }
}

/** Each test's outcome: pass, fail, skip, or start if it crashed or hung. */
async function runModule(module: string, selection: Set<string> | undefined): Promise<Map<string, string>> {
  const log = join(out, `${module}.log`);
  writeFileSync(log, "");
  const scratch = mkdtempSync(join(tmpdir(), "conformance-"));
  const output = openSync(join(out, `${module}.txt`), "w");
  const command = [...python, beside("run_module.py"), module, log];
  if (selection !== undefined) {
    writeFileSync(join(scratch, "selection"), [...selection].join("\n"));
    command.push(join(scratch, "selection"));
  }
  for (let starts = 0; starts < MOST_STARTS; starts++) {
    const before = statSync(log).size;
    await runUntilQuiet(command, log, mkdtempSync(join(scratch, "run-")), output);
    if (statSync(log).size === before || readFileSync(log, "utf8").endsWith("done\n")) break;
  }
  closeSync(output);
  rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  const outcomes = new Map<string, string>();
  for (const line of readFileSync(log, "utf8").split("\n")) {
    const [word, test] = line.split("\t");
    if (test && outcomes.get(test) !== "fail") outcomes.set(test, word);
  }
  return outcomes;
}

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
/** Whether each "module<TAB>test" of the lists passed. */
const results = new Map<string, boolean>();

/** Returns the line that sums the list up. */
async function score(list: string, listed: Map<string, Set<string>>, waiting: string[]): Promise<string> {
  const sums = { passed: 0, total: 0, shares: 0, modules: waiting.length };
  const work = async (): Promise<void> => {
    for (let module; (module = waiting.shift()) !== undefined;) {
      const outcomes = await runModule(module, listed.get(module));
      for (const test of listed.get(module) ?? []) results.set(`${module}\t${test}`, outcomes.get(test) === "pass");
      const names = [...(listed.get(module) ?? outcomes.keys())];
      const passed = names.filter((name) => outcomes.get(name) === "pass").length;
      const share = passed / (names.length || 1);
      sums.passed += passed;
      sums.total += names.length;
      sums.shares += share;
      console.log(module.padEnd(44) + `${passed}/${names.length}`.padStart(12) + percent(share).padStart(8));
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));
  const { passed, total, shares, modules } = sums;
  return `${list}: ${passed}/${total} tests ${percent(passed / (total || 1))} module-mean ${percent(shares / modules)}`;
}

const chosen = options.only?.split(",");
const unlisted = chosen?.filter((module) => ![...lists.values()].some((listed) => listed.has(module))) ?? [];
const totals = unlisted.length > 0 ? [await score("unlisted", new Map(), unlisted)] : [];
for (const [list, listed] of lists) {
  const modules = [...listed.keys()].filter((module) => chosen?.includes(module) ?? true);
  if (modules.length > 0) totals.push(await score(list, listed, modules));
}
console.log([`tracebacks: ${out}`, ...totals].join("\n"));

if (options.python === undefined) {
  const comparison = compareWithKnown(results);
  for (const test of comparison.mended) console.log(`mended\t${test}`);
  for (const test of comparison.broken) console.log(`NEW FAILURE\t${test}`);
  if (options.record) recordKnown(comparison);
  else if (comparison.broken.length > 0) process.exitCode = 1;
}
