/** Getting the programs that some tests need. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter } from "node:path";

export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.flatMap((folder) => names.map((name) => `${folder}/${name}`)).find(existsSync);
}

/** Installs only as root on Debian and its kin, which is how containers and CI run. */
function install(packages: string): void {
  if (process.getuid?.() !== 0 || !existsSync("/usr/bin/apt-get")) return;
  const command = `apt-get update -qq && apt-get install -y -qq --no-install-recommends ${packages}`;
  // Test files run side by side, and apt does not wait for itself.
  spawnSync("flock", ["/var/lock/taipan-apt", "sh", "-c", command], {
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
}

/** What `find` gives, if need be after installing Debian's `packages`. CI may not go without it. */
export function findOrInstall(find: () => string | undefined, packages: string): string | undefined {
  if (find() === undefined) install(packages);
  const found = find();
  if (found === undefined && process.env.CI) throw new Error(`CI must run every test, but lacks ${packages}`);
  return found;
}
