// Undoing what Node does to its process and a Python does not, for the command, which owns that process.

import fs from "node:fs";
import { O_RDWR } from "../file-constants.ts";

/** Node opens its debugger on the first, and resets the terminal before dying of the second. */
const NODE_HANDLES = ["SIGUSR1", "SIGTERM"] as const;
const SIGHUP = 1;
/** Node and Python both ignore these from the start. */
const ALWAYS_IGNORED = [13, 25];
/** The place of the mask of ignored signals in /proc/self/stat, counting from after the command's name. */
const IGNORED_FIELD = 30;

const ignore = (): void => {};

function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** When its last listener goes, a signal gets the system's default action. */
function restoreDefaultActions(): void {
  if (process.platform !== "win32") for (const name of NODE_HANDLES) process.on(name, ignore).off(name, ignore);
}

/**
 * As it exits, Node gives each standard stream's terminal the settings that it first had, even if a pager has changed
 * them since. It leaves alone a descriptor that has become another file, and /dev/tty counts as one.
 */
function hideTerminals(isTerminal: (fd: number) => boolean): void {
  if (process.platform === "win32") return;
  for (const fd of [0, 1, 2]) {
    if (isTerminal(fd)) fs.closeSync(fd);
    // Nor may one stay closed: koffi would hang as it is unloaded.
    if (!succeeds(() => fs.fstatSync(fd)))
      ["/dev/tty", "/dev/null"].some((path) => succeeds(() => fs.openSync(path, O_RDWR)));
  }
}

export function takeOverProcess(isTerminal: (fd: number) => boolean): void {
  restoreDefaultActions();
  process.on("exit", () => hideTerminals(isTerminal));
}

/**
 * The signals that were ignored when the process started. Node resets them before any of this code runs, so they are
 * known only from an environment's launcher, or from a shell that names in `_` the command that it ran.
 */
export function signalsIgnoredAtStart(): number[] {
  const status = process.env.__TAIPAN_LAUNCHER_STAT__;
  if (status === undefined) return /(^|\/)nohup$/.test(process.env._ ?? "") ? [SIGHUP] : [];
  delete process.env.__TAIPAN_LAUNCHER_STAT__;
  const mask = Number(status.slice(status.lastIndexOf(")") + 2).split(" ")[IGNORED_FIELD]);
  const signals = Array.from({ length: 31 }, (_, bit) => bit + 1);
  return signals.filter((signal) => mask & (1 << (signal - 1)) && !ALWAYS_IGNORED.includes(signal));
}
