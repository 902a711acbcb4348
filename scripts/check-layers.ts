/**
 * Checks that each folder of `src/` imports only from those above it, that the core imports nothing from Node, that the
 * VM's core knows nothing of imports, threads or tracing, and that no files import each other but those listed here.
 */
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path/posix";

const LAYERS = [
  "syntax",
  "bytecode",
  "compiler",
  "host",
  "objects",
  "vm",
  "jit",
  "modules",
  "extensions",
  "embed",
  "cli",
];
const MAY_USE_NODE = /^(host\/node\/|extensions\/|embed\/node|cli\/)/;
const IMPORT = /^(?:import|export) (type )?(?:([^;"]*?) from )?"([^"]+)"|\bimport\("([^"]+)"\)/gm;
const VM_CORE = "vm/dispatch.ts";
const BEYOND_VM_CORE = /^vm\/(imports|threads|tracing)\//;

/** What is recursive by nature. A cycle must lie within one of these. */
const CYCLES = [
  // The grammar, and the code for it.
  /^syntax\//,
  /^compiler\/codegen\//,
  // A type's namespace is a dict, whose keys are compared by calling methods that a type's namespace holds.
  /^objects\/(dict\/(dict|table-hash)|set\/set|lifetime\/finalizers|module-shadowing)\.ts$|^objects\/native\/(argument-errors|builtin|converters|declare|descriptors|signature)\.ts$|^objects\/protocol\/(attribute|call|compare|display|hash|lookup|number|traits)\.ts$/,
  // `in` falls back on iteration, which falls back on subscripts.
  /^objects\/(protocol\/(items|iteration)|iterators\/sequence-iterator)\.ts$/,
  // Running a frame calls functions and generators, which run frames.
  /^vm\/(attribute-cache|calls|completion|dispatch|function|routine|generators\/(abandonment|delegation|fate|generator|temporaries))\.ts$/,
  // An import may start the import system, which imports.
  /^vm\/imports\/(bootstrap|direct|import|lazy|statements|zip-hook)\.ts$/,
  // A long wait collects garbage, which waits for the event loop.
  /^vm\/(collection|threads\/blocking)\.ts$/,
  // Translating a call translates its callee.
  /^jit\/(attributes|calls|instructions|items|inlined-frame|natives|operators)\.ts$/,
  /^modules\/io\/(dropped-writers|file-io)\.ts$/,
  // Values cross in both directions, each holding others.
  /^extensions\/(buffers\.ts|layouts\/|types\/)/,
  /^embed\/(exceptions|gate|js-loops|js-object|promises|python-proxy|to-js|to-python)\.ts$/,
];

const layerOf = (path: string): number => LAYERS.indexOf(path.split("/")[0]);

function faultOf(file: string, source: string): string | undefined {
  const target = source.startsWith(".") ? join(dirname(file), source) : source;
  const needsNode = source.startsWith("node:") || source === "koffi" || MAY_USE_NODE.test(target);
  if (needsNode && !MAY_USE_NODE.test(file)) return "only Node has that";
  return source.startsWith(".") && layerOf(target) > layerOf(file) ? "that is a later layer" : undefined;
}

function fail(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

/** For each file, those that load with it. */
const graph = new Map<string, string[]>();

for (const entry of readdirSync("src", { recursive: true, encoding: "utf8" })) {
  const file = entry.replaceAll("\\", "/");
  if (!file.endsWith(".ts") || layerOf(file) < 0) continue;
  graph.set(file, []);
  for (const [, isType, names = "", eager, lazy] of readFileSync(`src/${file}`, "utf8").matchAll(IMPORT)) {
    const source = eager ?? lazy;
    const fault = faultOf(file, source);
    if (fault !== undefined) fail(`src/${file} imports ${source}: ${fault}`);
    const isOnlyTypes = isType !== undefined || /^\{(\s*type [\w ]+,?)+\s*\}$/.test(names);
    if (eager?.startsWith(".") && !isOnlyTypes) graph.get(file)!.push(join(dirname(file), eager));
  }
}

function reachedFrom(file: string): Set<string> {
  const reached = new Set(graph.get(file));
  for (const each of reached) for (const next of graph.get(each) ?? []) reached.add(next);
  return reached;
}

const reached = new Map([...graph.keys()].map((file) => [file, reachedFrom(file)]));
for (const file of reached.get(VM_CORE)!)
  if (BEYOND_VM_CORE.test(file)) fail(`src/${VM_CORE} comes to import src/${file}, which is not of the core`);
for (const [file, others] of reached) {
  const cycle = [...others].filter((other) => reached.get(other)?.has(file)).sort();
  if (cycle[0] === file && !CYCLES.some((allowed) => cycle.every((member) => allowed.test(member))))
    fail(`these import each other: ${cycle.join(" ")}`);
}
