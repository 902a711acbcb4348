/** What `import "taipan"` and `require("taipan")` load on Node, and the declarations of the API. */
import { execFileSync, execSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { rolldown } from "rolldown";
import { inputOptions } from "./bundle.ts";
import type { Library } from "./library.ts";

export const EXPORTS = [
  "asyncFunction",
  "blockingFunction",
  "callSignal",
  "createPython",
  "defineModule",
  "float",
  "kwargs",
  "LimitError",
  "PythonError",
  "ResumeError",
  "resumePython",
  "tuple",
];

const LAUNCHERS = {
  "src/embed/node/launcher.ts": "dist/embedding.cjs",
  "src/embed/node/isolated-launcher.ts": "dist/isolated.cjs",
  "src/host/node/portable/io/launcher.ts": "dist/io-thread.cjs",
  "src/cli/interpreters/launcher.ts": "dist/interpreters.cjs",
};

/** What `embeddedLibrary` reads. */
export function libraryIndex(library: Library): string {
  return Array.from(library, ([path, data]) => `${path}:${data.length}`).join(" ");
}

export async function writeNodeEntry(library: Library): Promise<void> {
  writeFileSync("dist/lib/index.txt", libraryIndex(library));
  for (const [source, file] of Object.entries(LAUNCHERS))
    await (await rolldown(inputOptions(source))).write({ format: "cjs", file, comments: false, codeSplitting: false });
  const entry = await rolldown(inputOptions("src/embed/node/entry.ts"));
  await entry.write({ format: "cjs", file: "dist/entry.cjs", comments: false });
  await entry.write({ format: "esm", file: "dist/entry.js", comments: false });
  const place = 'import.meta.url ?? (typeof __filename === "string" ? __filename : undefined)';
  writeFileSync(
    "dist/index.js",
    `import { loadBuild } from "./entry.js";\nexport const { ${EXPORTS.join(", ")} } = loadBuild(${place});\n`,
  );
  writeFileSync("dist/index.cjs", 'module.exports = require("./entry.cjs").loadBuild(__filename);\n');
}

export function writeDeclarations(): void {
  rmSync("dist/types", { recursive: true, force: true });
  execSync("npx tsc -p scripts/build/tsconfig.declarations.json", { stdio: "inherit" });
  mkdirSync("dist/types/commonjs");
  for (const name of readdirSync("dist/types").filter((file) => file.endsWith(".d.ts"))) {
    const text = readFileSync(`dist/types/${name}`, "utf8").replaceAll('.ts";', '.js";');
    for (const folder of ["dist/types", "dist/types/commonjs"]) writeFileSync(`${folder}/${name}`, text);
  }
  for (const path of readdirSync("dist/types/page").map((name) => `dist/types/page/${name}`))
    writeFileSync(path, readFileSync(path, "utf8").replaceAll('.ts";', '.js";'));
  writeFileSync("dist/types/commonjs/package.json", '{ "type": "commonjs" }\n');
}

/** Adds what embedding runs to the code cache. */
export function warmUpEmbedding(): void {
  const program = `require("./dist/index.cjs").createPython().then((python) => python.run("[{'a': 1.5}, len]"))`;
  const env = { ...process.env, TAIPAN_WRITE_CODE_CACHE: "1" };
  execFileSync(process.execPath, ["--eval", program], { env, stdio: "inherit" });
}
