/** Unmodified pyperformance programs under each Python in turn, as speeds over CPython's. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beside, type Command, geometricMean, printHeading, printRow, run } from "./pythons.ts";

export const REPOSITORY = "https://github.com/python/pyperformance";
const PROGRAMS = "pyperformance/data-files/benchmarks";

export interface Figures {
  readonly first: number;
  readonly steady: number;
}

/** For each Python, each program's speed. */
export type Speeds = Map<string, Map<string, Figures>>;

function cloneOf(repository: string): string {
  if (existsSync(repository)) return repository;
  const clone = beside("../../.cache/pyperformance");
  if (!existsSync(clone))
    execFileSync("git", ["clone", "--bare", "--depth=1", repository, clone], { stdio: "inherit" });
  return clone;
}

function layOut(clone: string, name: string, scratch: string): string {
  const input = execFileSync("git", ["-C", clone, "archive", `--prefix=${name}/`, `HEAD:${PROGRAMS}/bm_${name}`], {
    maxBuffer: 2 ** 28,
  });
  execFileSync("tar", ["x", "-C", scratch], { input });
  return join(scratch, name, "run_benchmark.py");
}

function means(all: Figures[]): Figures {
  return {
    first: geometricMean(all.map(({ first }) => first)),
    steady: geometricMean(all.map(({ steady }) => steady)),
  };
}

/** In seconds, over the program's parts. */
function times(command: Command, seconds: number): Figures | undefined {
  const variables = { PYTHONPATH: beside("inside"), BENCH_SECONDS: `${seconds}`, PYTHONDONTWRITEBYTECODE: "1" };
  const { output, hasFailed } = run(command, variables);
  const rows = [...output.matchAll(/^RESULT \S+ (\S+) (\S+)$/gm)];
  return hasFailed || rows.length === 0 ? undefined : means(rows.map((row) => ({ first: +row[1], steady: +row[2] })));
}

const cell = (speed?: Figures): string => (speed ? `${speed.steady.toFixed(2)} (${speed.first.toFixed(2)})` : "fails");

/** Each of `programs` is a name and then its arguments. */
export function compareOnSuite(
  repository: string,
  programs: string[][],
  cpython: string,
  pythons: Map<string, Command>,
  seconds: number,
): Speeds {
  const clone = cloneOf(repository);
  const scratch = mkdtempSync(join(tmpdir(), "taipan-bench-"));
  const speeds: Speeds = new Map([...pythons.keys()].map((label) => [label, new Map()]));
  printHeading("speed over CPython's: steady (first run)", ...pythons.keys());
  try {
    for (const [name, ...args] of programs) {
      const program = [layOut(clone, name, scratch), ...args];
      const base = times([cpython, ...program], seconds);
      for (const [label, command] of pythons) {
        const own = base && times([...command, ...program], seconds);
        if (own) speeds.get(label)!.set(name, { first: base.first / own.first, steady: base.steady / own.steady });
      }
      printRow(name, ...[...speeds.values()].map((own) => cell(own.get(name))));
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
  printRow("**geometric mean**", ...[...speeds.values()].map((own) => `**${cell(means([...own.values()]))}**`));
  return speeds;
}
