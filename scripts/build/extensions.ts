/** Lays out what C extensions need: the headers, and the source of the native layer, which is compiled at first use. */
import { cpSync, existsSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { rolldown } from "rolldown";
import { inputOptions } from "./bundle.ts";

const HEADERS = "dist/include/python3.15";
const GENERATED = `${HEADERS}/taipan_api.h`;

/** With `keepsPrototypes`, those that were generated before stay as they are. */
export async function writeExtensionFiles(keepsPrototypes: boolean): Promise<void> {
  rmSync("dist/native", { recursive: true, force: true });
  cpSync("src/extensions/native", "dist/native", { recursive: true });
  cpSync("src/extensions/include", HEADERS, { recursive: true });
  if (keepsPrototypes && existsSync(GENERATED)) return;
  writeFileSync(GENERATED, (await loadDeclarations()).headerText());
}

async function loadDeclarations(): Promise<typeof import("./prototypes.ts")> {
  const tool = "dist/prototypes.mjs";
  const bundle = await rolldown(inputOptions("scripts/build/prototypes.ts"));
  await bundle.write({ format: "esm", file: tool, codeSplitting: false });
  const loaded = (await import(pathToFileURL(resolve(tool)).href)) as typeof import("./prototypes.ts");
  rmSync(tool);
  return loaded;
}

/** Compiles the native layer into `dist/native`, so that those who install the package need no compiler. */
export async function packNativeLayer(): Promise<void> {
  const { buildLayer } = await loadDeclarations();
  // The generated stubs are not indented.
  const flags = ["-O2", "-s", "-Wall", "-Wextra", "-Wno-unused-parameter", "-Wno-misleading-indentation", "-Werror"];
  const folder = mkdtempSync("dist/building-");
  try {
    const built = buildLayer("dist", folder, process.env.CC, flags);
    renameSync(built, `dist/native/${basename(built)}`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
