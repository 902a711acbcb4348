/** Lays out what C extensions need: the headers, and the source of the native layer, which is compiled at first use. */
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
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

  const tool = "dist/prototypes.mjs";
  const bundle = await rolldown(inputOptions("scripts/build/prototypes.ts"));
  await bundle.write({ format: "esm", file: tool, codeSplitting: false });
  const { headerText } = (await import(pathToFileURL(resolve(tool)).href)) as typeof import("./prototypes.ts");
  rmSync(tool);
  writeFileSync(GENERATED, headerText());
}
