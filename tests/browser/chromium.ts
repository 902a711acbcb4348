/** Finding a browser for the tests and benchmarks. */
import { existsSync } from "node:fs";
import { type Browser, chromium } from "playwright-core";
import { findOnPath, findOrInstall } from "../support/debian.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function find(): string | undefined {
  return [process.env.CHROMIUM ?? "", findOnPath(...NAMES) ?? "", MAC_CHROME].find(existsSync);
}

const executablePath = findOrInstall(find, "chromium fonts-dejavu-core");

/** For `describe`: false, or why the tests are skipped. */
export const skip = executablePath === undefined && "no Chromium was found: install it, or set CHROMIUM to its path";

export function launch(): Promise<Browser> {
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
