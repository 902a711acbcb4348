/** Builds the playground: a static site that any host can serve. */
import { cpSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { rolldown } from "rolldown";
import { BundledPackages } from "./licenses.ts";

export const PLAYGROUND = "playground/dist";

/** Needs the browser build. */
export async function buildPlayground(): Promise<void> {
  rmSync(PLAYGROUND, { recursive: true, force: true });
  const packages = new BundledPackages();
  for (const name of ["main", "worker", "relay"]) {
    const script = await rolldown({
      input: `playground/${name}.ts`,
      platform: "browser",
      moduleTypes: { ".py": "text" },
      plugins: [packages.recorder],
    });
    await script.write({ format: "esm", file: `${PLAYGROUND}/${name}.js`, minify: true });
  }
  for (const file of ["index.html", "style.css"]) cpSync(`playground/${file}`, `${PLAYGROUND}/${file}`);
  cpSync("node_modules/@xterm/xterm/css/xterm.css", `${PLAYGROUND}/xterm.css`);
  cpSync("dist/browser", `${PLAYGROUND}/taipan`, { recursive: true });
  packages.writeLicenses(PLAYGROUND);
  for (const file of ["NOTICE", "dist/THIRD-PARTY-LICENSES"]) cpSync(file, `${PLAYGROUND}/taipan/${basename(file)}`);
}
