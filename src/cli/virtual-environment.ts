/** Finding the virtual environment whose launcher started this process. lib/venv writes both. */
import type { Environment, Host } from "../host/host.ts";
import { builtinModule } from "../host/node/builtin-modules.ts";
import type { VirtualEnvironment } from "../vm/interpreter.ts";
import { UsageError } from "./arguments.ts";

const NEWEST_FORMAT = 2;

/** The launcher passes on the variables that its shell drops, each ended by %00. */
function restoreVariables(environment: Environment): void {
  const dropped = environment.get("__TAIPAN_DROPPED__") ?? "";
  environment.unset("__TAIPAN_DROPPED__");
  for (const escaped of dropped.split("%00")) {
    const entry = escaped.replaceAll("%25", "%");
    const equals = entry.indexOf("=");
    if (equals > 0) environment.set(entry.slice(0, equals), entry.slice(equals + 1));
  }
}

export function findVirtualEnvironment({ environment, files }: Host, command: string): VirtualEnvironment | undefined {
  // Other tools make an environment with a link to the command in place of a launcher.
  const launcher = environment.get("__PYVENV_LAUNCHER__") || process.argv[1];
  if (launcher === command) return undefined;
  // A child process is in the environment only if it too is started through the launcher.
  environment.unset("__PYVENV_LAUNCHER__");
  restoreVariables(environment);
  const path = builtinModule("node:path");
  // The second is for a link to the launcher from outside, as in ~/bin.
  const linkTarget = files.kindOf(launcher) === undefined ? [] : [files.realpath(launcher)];
  for (const executable of [path.resolve(launcher), ...linkTarget]) {
    const prefix = path.dirname(path.dirname(executable));
    const settings = files.readFile(`${prefix}/pyvenv.cfg`);
    if (settings === undefined) continue;
    const format = /^taipan-format *= *(\d+)/m.exec(new TextDecoder().decode(settings))?.[1];
    if (Number(format) > NEWEST_FORMAT) throw new UsageError(`the environment ${prefix} needs a newer Taipan`);
    return { prefix, executable };
  }
  return undefined;
}
