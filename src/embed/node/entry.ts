/**
 * What `import "taipan"` and `require("taipan")` run on Node. A bundler may have moved this far from the rest of the
 * build, which is loaded from its files. So it looks for them, in a way that bundlers do not try to follow.
 */
import { existsSync } from "node:fs";
import modules from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const LAUNCHER = "embedding.cjs";

function requireFrom(folder: string): NodeJS.Require {
  return (Reflect.get(modules, "createRequire") as typeof modules.createRequire)(join(folder, LAUNCHER));
}

function installedFrom(folder: string): string | undefined {
  try {
    return join(dirname(requireFrom(folder).resolve("taipan/package.json")), "dist");
  } catch {
    return undefined;
  }
}

/** `place` is the URL or path of the calling file, as far as the bundler has left that known. */
export function loadBuild(place: string | undefined): unknown {
  const own = place?.startsWith("file:") ? fileURLToPath(place) : place;
  const starts = [own && dirname(own), process.argv[1] && dirname(process.argv[1]), process.cwd()];
  for (const start of starts) {
    for (const find of [() => start, () => join(start!, "taipan"), () => installedFrom(start!)]) {
      const folder = start && find();
      // Both forms of the entry share this instance, so `instanceof PythonError` holds across them.
      if (folder && existsSync(join(folder, "node/embedding.js"))) return requireFrom(folder)(`./${LAUNCHER}`);
    }
  }
  throw new Error(
    "Taipan cannot find its files. Keep the package installed where the app runs, " +
      "or copy them beside the bundle: cp -r node_modules/taipan/dist out/taipan",
  );
}
