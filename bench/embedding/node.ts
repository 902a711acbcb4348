/** Embedding on Node, beside Pyodide: `npx tsx bench/embedding/node.ts`. Each figure comes from new processes. */
import { execFileSync } from "node:child_process";

const ROUNDS = 5;

function measure(script: string, ...args: string[]): number[] {
  const output = execFileSync(process.execPath, ["--expose-gc", script, ...args], { encoding: "utf8" });
  return output.trim().split(" ").map(Number);
}

const probe = (name: string): number[] => measure("bench/embedding/probes.js", name);

/** The least of each figure, with the programs taking turns. */
function best(...programs: (() => number[])[]): number[][] {
  const rounds = Array.from({ length: ROUNDS }, () => programs.map((program) => program()));
  return rounds[0].map((figures, p) => figures.map((_, f) => Math.min(...rounds.map((round) => round[p][f]))));
}

const [[pyodide], [first, further], [isolated]] = best(
  ...["pyodide", "taipan", "isolated"].map((name) => () => probe(name)),
);
const ms = (time: number): string => `${time.toFixed(1)} ms`;
console.log(`Pyodide is ready in ${ms(pyodide)}`);
console.log(`the first interpreter: ${ms(first)}, ${(pyodide / first).toFixed(1)} times sooner`);
console.log(`each further one: ${ms(further)}, ${((100 * further) / pyodide).toFixed(2)}% of Pyodide's time`);
console.log(`an isolated one: ${ms(isolated)}, ${(pyodide / isolated).toFixed(1)} times sooner`);

const [before, after] = probe("heap");
console.log(
  `1,000 made and dropped: the heap goes from ${before} to ${after} KB, ${(after / before).toFixed(2)} times`,
);

const [one, two] = measure("dist/taipan.cjs", "bench/embedding/two_cores.py");
console.log(`a job on one interpreter: ${ms(one)}; on two: ${ms(two)}, ${(one / two).toFixed(2)} times as fast`);
