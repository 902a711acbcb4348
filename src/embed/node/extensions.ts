/** The option `extensions`. The system's loader needs a real file, so an extension must be in a mounted folder. */
import { resolve } from "node:path";
import type { InterpreterOptions } from "../../vm/interpreter.ts";
import type { PythonOptions } from "../api.ts";

type Chunk = typeof import("../../extensions/loader.ts");

export function extensionsFor(prefix: string, { mounts = {} }: PythonOptions): InterpreterOptions["extensions"] {
  if (process.platform !== "linux") throw new TypeError("the option 'extensions' needs Linux");
  const folders = Object.entries(mounts)
    .map(([point, mount]) => [resolve("/", point), resolve(typeof mount === "string" ? mount : mount.path)])
    .sort(([a], [b]) => b.length - a.length);
  const realPath = (given: string): string | undefined => {
    const path = resolve("/", given);
    const [point, folder] = folders.find(([above]) => path.startsWith(above === "/" ? above : `${above}/`)) ?? [];
    return point === undefined ? undefined : `${folder}/${path.slice(point.length)}`;
  };
  // In the Node build, `import()` gives the module at once.
  return () =>
    (import("../../extensions/loader.ts") as unknown as Chunk).extensionLoader({ interpreterId: 0, prefix, realPath });
}
