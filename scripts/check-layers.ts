/** Checks that each folder of `src/` imports only from those above it, and that the core imports nothing from Node. */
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
const IMPORT = /^(?:import|export|\}) .*?from "([^"]+)"|^import "([^"]+)"|\bimport\("([^"]+)"\)/gm;

const layerOf = (path: string): number => LAYERS.indexOf(path.split("/")[0]);

function faultOf(file: string, source: string): string | undefined {
  const target = source.startsWith(".") ? join(dirname(file), source) : source;
  const needsNode = source.startsWith("node:") || source === "koffi" || MAY_USE_NODE.test(target);
  if (needsNode && !MAY_USE_NODE.test(file)) return "only Node has that";
  return source.startsWith(".") && layerOf(target) > layerOf(file) ? "that is a later layer" : undefined;
}

for (const file of readdirSync("src", { recursive: true, encoding: "utf8" }).map((path) =>
  path.replaceAll("\\", "/"),
)) {
  if (!file.endsWith(".ts") || layerOf(file) < 0) continue;
  for (const match of readFileSync(`src/${file}`, "utf8").matchAll(IMPORT)) {
    const source = match[1] ?? match[2] ?? match[3];
    const fault = faultOf(file, source);
    if (fault === undefined) continue;
    console.error(`src/${file} imports ${source}: ${fault}`);
    process.exitCode = 1;
  }
}
