/** Compares Taipan with whichever of CPython, PyPy and Pyodide is present. Prints Markdown tables. */
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { chart } from "./chart.ts";
import { compareProcesses } from "./processes.ts";
import { beside, findCpython, rivals, run, taipanOn } from "./pythons.ts";
import { compareOnSuite, REPOSITORY } from "./suite.ts";

const USAGE = `npm run bench -- [suite] [processes] [options]

  --only A,B      just these programs of pyperformance, on the list or not
  --seconds N     the budget for each measurement of the suite (2)
  --repo PLACE    a clone of pyperformance, or its URL
  --node PATH     also run Taipan on this Node
  --tool="ARGS"   also time a whole run of Python with these arguments; may be repeated
  --chart FILE    draw the steady speeds, as SVG`;

function refuse(message: string): never {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: "string" } as const;
  const options = {
    only: text,
    seconds: text,
    repo: text,
    node: text,
    chart: text,
    tool: { ...text, multiple: true },
  } as const;
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse((error as Error).message);
  }
}

const { values, positionals } = readArguments();
const parts = positionals.length > 0 ? positionals : ["suite", "processes"];
const seconds = Number(values.seconds ?? 2);
if (!(seconds > 0)) refuse("--seconds must be a positive number.");
for (const part of parts) if (part !== "suite" && part !== "processes") refuse(`There is no part named ${part}.`);

const versionOf = (program: string): string => run([program, "--version"]).output.trim();
const cpython = findCpython();
console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}; Node ${process.version}; ${cpython ? versionOf(cpython) : "no CPython"}`,
);

if (parts.includes("suite") && cpython === undefined) console.log("The suite needs a CPython to compare with.");
else if (parts.includes("suite")) {
  const listed = readFileSync(beside("programs.txt"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(" "));
  const programs = values.only?.split(",").map((name) => listed.find(([known]) => known === name) ?? [name]) ?? listed;
  const pythons = new Map([["Taipan", taipanOn(process.execPath)]]);
  if (values.node) pythons.set(`on Node ${parseInt(versionOf(values.node).slice(1))}`, taipanOn(values.node));
  pythons.set("JIT off", taipanOn(process.execPath, "-X", "jit=off"));
  const speeds = compareOnSuite(
    values.repo ?? REPOSITORY,
    programs,
    cpython!,
    new Map([...pythons, ...rivals()]),
    seconds,
  );
  if (values.chart)
    writeFileSync(values.chart, chart(new Map([...speeds].filter(([label]) => !label.startsWith("on ")))));
}
if (parts.includes("processes")) {
  const tools = (values.tool ?? []).map((args) => args.split(" "));
  for (const node of values.node ? [process.execPath, values.node] : [process.execPath])
    compareProcesses(node, cpython, tools);
}
