/** Bundles the source: a core, and a chunk for each native module, which loads at its first import. */
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type InputOptions, rolldown } from "rolldown";
import { generatedTables } from "./generated-tables.ts";
import { flatClasses } from "./flat-classes.ts";
import { bundledPackages } from "./licenses.ts";

const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };

export function inputOptions(input: InputOptions["input"], moduleNames: string[] = []): InputOptions {
  return {
    input,
    platform: "node",
    external: ["koffi"],
    tsconfig: "tsconfig.json",
    plugins: [generatedTables, flatClasses, bundledPackages.recorder],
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

/** Rewrites an ES module of the bundler's as a function's body. `deferred` writes what an `import()` becomes. */
export function chunkBody(module: string, deferred: (chunk: string, property: string) => string): string {
  const loading = (source: string): string =>
    source.startsWith("./") ? `$load("${source.slice(2)}")` : `$require("${source}")`;
  return (
    module
      .replace(/^import (?:(.+) from )?"(.+)";$/gm, (_, bindings: string | undefined, source: string) => {
        const names = bindings?.match(/\{.*\}|(?:\* as )?[\w$]+/g) ?? [];
        const declared = names.map(
          (name) =>
            `const ${name.replace("* as ", "").replace(/([\w$]+) as ([\w$]+)/g, "$1: $2")} = ${loading(source)};`,
        );
        return declared.join(" ") || `${loading(source)};`;
      })
      .replace(
        /^export \{(.*)\};$/m,
        (_, names: string) => `return {${names.replace(/([\w$]+) as ([\w$]+)/g, "$2: $1")}};`,
      )
      // A module that ended up inside another chunk is a property of that chunk's exports.
      .replace(
        /\bimport\("(\.\/[^"]+)"\)(?:\.then\(\((\w+)\) => \2(\.[\w$]+)\))?/g,
        (_, source: string, _name, property = "") => deferred(source.slice(2), property),
      )
      .replace(/Promise\.resolve\(\)\.then\(\(\) => ([\w$]+_exports(?:\$\d+)?)\)/g, "$1")
      .replaceAll("import.meta.url", "($$folder + '/chunk.js')")
      .replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
  );
}

/** The function that ChunkLoader expects. */
function asFunction(module: string): string {
  const body = chunkBody(module, (chunk, property) => `$load("${chunk}")${property}`);
  return `(function ($load, $require, $folder) {"use strict";${body}\n})`;
}

export async function bundleForNode(moduleNames: string[]): Promise<void> {
  rmSync("dist/node", { recursive: true, force: true });
  mkdirSync("dist/node", { recursive: true });
  const program = await rolldown(
    inputOptions({ command: "src/cli/main.ts", embedding: "src/embed/node/api.ts" }, moduleNames),
  );
  const { output } = await program.generate({ format: "esm", comments: false, chunkFileNames: "[name].js" });
  for (const chunk of output)
    if (chunk.type === "chunk") writeFileSync(`dist/node/${chunk.fileName}`, asFunction(chunk.code));

  const launcher = await rolldown(inputOptions("src/cli/launcher.ts"));
  await launcher.write({ format: "cjs", file: "dist/taipan.cjs", comments: false });
  chmodSync("dist/taipan.cjs", 0o755);
}
