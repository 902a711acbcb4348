/** Whole processes: start-up, imports, memory and real tools. */
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { beside, type Command, median, printHeading, printRow, run, taipanOn } from "./pythons.ts";

const IMPORTS = "import json, re, typing, dataclasses, argparse, logging, pathlib";
const GNU_TIME = "/usr/bin/time";

/** The two take turns, after a round that fills their caches. */
function compare(
  what: string,
  unit: string,
  rounds: number,
  commands: Command[],
  measure: (command: Command) => number,
) {
  const samples = Array.from({ length: rounds + 1 }, () => commands.map(measure)).slice(1);
  const [own, other] = [0, 1].map((i) => median(samples.map((pair) => pair[i])));
  printRow(what, `${own.toFixed(0)} ${unit}`, `${other.toFixed(0)} ${unit}`, (own / other).toFixed(2));
}

const milliseconds = (command: Command): number => run(command).seconds * 1000;
const reportedMegabytes = (command: Command): number => Number(run(command).output) / 1024;

/** Each of `tools` is the arguments of one run of Python. */
export function compareProcesses(node: string, cpython: string | undefined, tools: string[][]): void {
  const scratch = mkdtempSync(join(tmpdir(), "taipan-bench-"));
  const empty = join(scratch, "empty.js");
  writeFileSync(empty, "");
  const besideNode = [taipanOn(node, "-c", "pass"), [node, empty]];
  const besideCpython = (...args: string[]): Command[] => [taipanOn(node, ...args), [cpython!, ...args]];
  printHeading(`whole process, on Node ${run([node, "--version"]).output.trim()}`, "Taipan", "beside", "ratio");
  compare("`-c pass`, beside Node on an empty file", "ms", 41, besideNode, milliseconds);
  if (existsSync(GNU_TIME)) {
    const report = join(scratch, "report");
    compare("its peak memory", "MB", 5, besideNode, (command) => {
      run([GNU_TIME, "-f", "%M", "-o", report, ...command]);
      return Number(readFileSync(report, "utf8")) / 1024;
    });
  }
  if (cpython !== undefined) {
    compare(`\`${IMPORTS}\`, beside CPython`, "ms", 21, besideCpython("-c", IMPORTS), milliseconds);
    for (const what of process.platform === "linux" ? ["instances", "strings in a dict"] : [])
      compare(
        `peak memory, a million ${what}`,
        "MB",
        3,
        besideCpython(beside("inside/memory.py"), what),
        reportedMegabytes,
      );
    for (const args of tools)
      compare(`\`${args.slice(0, 2).join(" ")}\``, "ms", 3, besideCpython(...args), milliseconds);
  }
  rmSync(scratch, { recursive: true });
}
