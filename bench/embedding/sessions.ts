/**
 * What a server pays for sessions, beside Pyodide and Monty: `npx tsx bench/embedding/sessions.ts`. Monty is measured if
 * it is there: `npm install --no-save @pydantic/monty@0.0.18`. Each figure comes from a new process, and is processor
 * time on the main thread, which other work on the machine disturbs less than it does the clock. That needs Linux.
 */
import { spawnSync } from "node:child_process";

const ROUNDS = Number(process.argv[2] ?? 3);
const RUNTIMES = ["taipan", "limited", "resumable", "pyodide", "monty"];
const ROWS: Record<string, string> = {
  first: "the first session's first snippet, with imports (ms)",
  further: "a further session's (ms)",
  memory: "resident memory for each session (MB)",
  intoPython: "a call into Python (µs)",
  intoHost: "a call to the host (µs)",
  array: "100,000 floats out, as a typed array (µs)",
};

function probe(...args: string[]): Record<string, number> {
  const { stdout, status, stderr } = spawnSync(
    process.execPath,
    ["--expose-gc", "bench/embedding/session-probes.js", ...args],
    { encoding: "utf8" },
  );
  if (status !== 0 && !stderr.includes("ERR_MODULE_NOT_FOUND")) throw new Error(stderr);
  return status === 0 ? (JSON.parse(stdout) as Record<string, number>) : {};
}

const rounds = Array.from({ length: ROUNDS }, () => RUNTIMES.map((runtime) => probe(runtime)));
const least = (runtime: number, row: string): number => Math.min(...rounds.map((round) => round[runtime][row] ?? NaN));
const shown = (figure: number): string =>
  Number.isNaN(figure) ? "" : Number(figure.toPrecision(2)).toLocaleString("en");
console.log(
  "| | Taipan | with `memoryMb` and `cpuMs` | `resumable` | Pyodide | Monty |\n| --- | --: | --: | --: | --: | --: |",
);
for (const [row, title] of Object.entries(ROWS))
  console.log(`| ${title} | ${RUNTIMES.map((_, runtime) => shown(least(runtime, row))).join(" | ")} |`);

const stalls = Array.from({ length: ROUNDS }, () => Math.round(probe("fifty").stall));
console.log(
  `\nfifty sessions import and compute at once: the longest stall of the event loop is ${stalls.join(", ")} ms`,
);
