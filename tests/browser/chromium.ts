/** Finding a browser for the tests and benchmarks. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function find(): string | undefined {
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((folder) => NAMES.map((name) => `${folder}/${name}`));
  return [process.env.CHROMIUM ?? "", ...onPath, MAC_CHROME].find(existsSync);
}

/** Only as root on Debian and its kin, which is how containers and CI run. */
function install(): string | undefined {
  if (process.getuid?.() !== 0 || !existsSync("/usr/bin/apt-get")) return undefined;
  const command = "apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core";
  // Test files run side by side, and apt does not wait for itself.
  spawnSync("flock", ["/var/lock/taipan-chromium", "sh", "-c", command], {
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
  });
  return find();
}

const executablePath = find() ?? install();
if (executablePath === undefined && process.env.CI) throw new Error("CI must run the browser tests, but has no Chromium");

/** For `describe`: false, or why the tests are skipped. */
export const skip = executablePath === undefined && "no Chromium was found: install it, or set CHROMIUM to its path";

export function launch(): Promise<Browser> {
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
