/** A wheel of pip that this machine already has, so that no test downloads one. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { findOrInstall } from "../support/debian.ts";

function isRecentPip(name: string): boolean {
  return Number(/^pip-(\d+\.\d+).*\.whl$/.exec(name)?.[1]) >= 23.2;
}

function findPip(): string | undefined {
  const bundled = "import ensurepip; print(ensurepip.__path__[0] + '/_bundled', end='')";
  const native = spawnSync("python3", ["-c", bundled], { encoding: "utf8" }).stdout ?? "";
  const folders = [process.env.PIP_WHEEL_FOLDER ?? "", native, "/usr/share/python-wheels"].filter(existsSync);
  return folders.find((folder) => readdirSync(folder).some(isRecentPip));
}

export const pipFolder = findOrInstall(findPip, "python3-pip-whl");
export const withoutPip =
  pipFolder === undefined && "no wheel of pip 23.2 or later was found: set PIP_WHEEL_FOLDER to a folder that has one";
