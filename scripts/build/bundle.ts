/** Bundles the source: a core, and a chunk for each native module, which loads at its first import. */
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type InputOptions, type OutputChunk, rolldown } from "rolldown";
import { minifySync } from "rolldown/utils";
import { chunkBody } from "./chunk-body.ts";
import { generatedTables } from "./generated-tables.ts";
import { flatClasses } from "./flat-classes.ts";
import { bundledPackages } from "./licenses.ts";
import { resumableFunctions } from "./resumable/plugin.ts";
import { zstdAtOnce } from "./zstd-at-once.ts";

const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };

export function inputOptions(input: InputOptions["input"], moduleNames: string[] = []): InputOptions {
  return {
    input,
    platform: "node",
    external: ["koffi"],
    tsconfig: "tsconfig.json",
    plugins: [generatedTables, flatClasses, resumableFunctions, zstdAtOnce, bundledPackages.recorder],
    preserveEntrySignatures: "allow-extension",
    optimization: { inlineConst: { mode: "all" } },
    transform: {
      define: { TAIPAN_VERSION: JSON.stringify(version), STDLIB_MODULE_NAMES: JSON.stringify(moduleNames.join(" ")) },
    },
    onLog: (level, log, report) => {
      if (log.code !== "INEFFECTIVE_DYNAMIC_IMPORT" && log.code !== "EVAL") report(level, log);
    },
  };
}

/** The function that ChunkLoader expects. */
function asFunction({ fileName, code }: OutputChunk): string {
  const body = chunkBody(fileName, code, (chunk, property) => `$load("${chunk}")${property}`);
  return `(function ($load, $require, $folder) {"use strict";${body}\n})`;
}

/** Less text is read sooner. Functions keep their names, for profiles, and lines stay short: Node prints the one that threw. */
function shortened(name: string, source: string): string {
  const mangle = { toplevel: false, keepNames: { function: true, class: true } };
  const { code, errors } = minifySync(name, source, { compress: false, mangle, codegen: { removeWhitespace: false } });
  if (errors.length > 0) throw new Error(`cannot minify ${name}: ${errors[0].message}`);
  return code
    .replace(/^\t+/gm, "")
    .replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export async function bundleForNode(moduleNames: string[], isQuick: boolean): Promise<void> {
  rmSync("dist/node", { recursive: true, force: true });
  mkdirSync("dist/node", { recursive: true });
  const program = await rolldown(
    inputOptions({ command: "src/cli/main.ts", embedding: "src/embed/node/api.ts" }, moduleNames),
  );
  const { output } = await program.generate({ format: "esm", comments: false, chunkFileNames: "[name].js" });
  for (const chunk of output)
    if (chunk.type === "chunk")
      writeFileSync(
        `dist/node/${chunk.fileName}`,
        isQuick ? asFunction(chunk) : shortened(chunk.fileName, asFunction(chunk)),
      );

  const launcher = await rolldown(inputOptions("src/cli/launcher.ts"));
  await launcher.write({ format: "cjs", file: "dist/taipan.cjs", comments: false });
  chmodSync("dist/taipan.cjs", 0o755);
}
