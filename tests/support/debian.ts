/** Getting the programs that some tests need. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter } from "node:path";

export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => names.map((name) => `${folder}/${name}`)).find(existsSync);
}

/** Test files run side by side, and apt does not wait for itself. */
const LOCK = "/var/lock/taipan-apt";

/** Only as root on Debian and its kin, which is how containers and CI run. Gives what the command complained of. */
function runExclusively(command: string): string {
  if (process.getuid?.() !== 0 || !existsSync("/usr/bin/apt-get")) return "";
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync("flock", [LOCK, "sh", "-c", command], { env, encoding: "utf8" }).stderr;
}

/** What `find` gives, if need be after installing Debian's `packages`. CI may not go without it. */
export function findOrInstall(find: () => string | undefined, packages: string): string | undefined {
  const install = `apt-get update -qq; apt-get install -y -qq --no-install-recommends ${packages}`;
  // A program that is there may belong to an installation that another test file has yet to finish.
  const complaints = runExclusively(find() === undefined ? install : "true");
  const found = find();
  if (found === undefined && process.env.CI)
    throw new Error(`CI must run every test, but lacks ${packages}\n${complaints}`);
  return found;
}
