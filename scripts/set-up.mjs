// @ts-check
/** Installs and builds whatever is missing or out of date. It is JavaScript because it runs before anything is installed. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const STAMP = `${root}dist/.built`;

/** @type {(path: string) => { version?: string, devDependencies?: Record<string, string> }} */
const manifest = (path) =>
  existsSync(`${path}/package.json`) ? JSON.parse(readFileSync(`${path}/package.json`, "utf8")) : {};

/** @type {(...args: string[]) => void} Standard output is left to the program that follows. */
function npm(...args) {
  const { status } = spawnSync("npm", args, {
    cwd: root,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** @type {(folder: string) => number} */
function lastChange(folder) {
  const names = readdirSync(root + folder, { recursive: true, encoding: "utf8" });
  return Math.max(...["", ...names].map((name) => statSync(`${root}${folder}/${name}`).mtimeMs));
}

const wanted = Object.entries(manifest(root).devDependencies ?? {});
const isInstalled = wanted.every(([name, version]) => manifest(`${root}node_modules/${name}`).version === version);
if (!isInstalled) npm("ci", "--ignore-scripts", "--include=dev", "--no-audit", "--no-fund", "--loglevel=error");

const builtAt = isInstalled && existsSync(STAMP) ? statSync(STAMP).mtimeMs : 0;
if (["src", "lib", "scripts"].some((folder) => lastChange(folder) > builtAt)) {
  npm("run", "--silent", "build");
  writeFileSync(STAMP, "");
}
