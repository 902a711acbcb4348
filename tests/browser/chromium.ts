/** Finding a browser for the tests and benchmarks. */
import { existsSync } from "node:fs";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { findOnPath, findOrInstall } from "../support/debian.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";
/** Only a hang should fail a test, however busy the machine is. */
const PATIENCE_MS = 180_000;

function find(): string | undefined {
  return [process.env.CHROMIUM ?? "", findOnPath(...NAMES) ?? "", MAC_CHROME].find(existsSync);
}

const executablePath = findOrInstall(find, "chromium fonts-dejavu-core");

/** For `describe`: false, or why the tests are skipped. */
export const skip = executablePath === undefined && "no Chromium was found: install it, or set CHROMIUM to its path";

export function launch(): Promise<Browser> {
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"], timeout: PATIENCE_MS });
}

export async function openPage(browser: Browser, url: string, options?: BrowserContextOptions): Promise<Page> {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(PATIENCE_MS);
  await page.goto(url);
  return page;
}
