/** The Pythons to compare, and how one is run. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export type Command = readonly string[];

export const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export function taipanOn(node: string, ...options: string[]): Command {
  return [node, beside("../../dist/taipan.cjs"), ...options];
}

const isPresent = (program: string): boolean => spawnSync(program, ["--version"]).status === 0;

/** The system's own comes first: the one on PATH is often a slower, unoptimised build. */
export function findCpython(): string | undefined {
  return ["/usr/bin/python3", "python3"].find(isPresent);
}

export function rivals(): Map<string, Command> {
  const found = new Map<string, Command>();
  if (isPresent("pypy3")) found.set("PyPy", ["pypy3"]);
  if (existsSync(beside("../../node_modules/pyodide"))) found.set("Pyodide", [process.execPath, beside("pyodide.mjs")]);
  return found;
}

export interface Run {
  readonly output: string;
  readonly seconds: number;
  readonly hasFailed: boolean;
}

export function run([program, ...args]: Command, variables: NodeJS.ProcessEnv = {}, cwd?: string): Run {
  // The first slows Node's start, and the second would have every run compile its imports.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, PYTHONDONTWRITEBYTECODE: undefined, ...variables };
  const start = performance.now();
  const { stdout, status } = spawnSync(program, args, { env, cwd, encoding: "utf8", maxBuffer: 2 ** 28 });
  return { output: stdout ?? "", seconds: (performance.now() - start) / 1000, hasFailed: status !== 0 };
}

export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export function printRow(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeading(...cells: string[]): void {
  console.log();
  printRow(...cells);
  printRow(...cells.map((_, i) => (i === 0 ? "---" : "--:")));
}
