// Which of the two hosts runs: the one that calls Linux's libc, or the portable one.

import { existsSync } from "node:fs";
import { createRequire } from "node:module";

/** Whether koffi and its binary are there. Loading it to find out would double the time that a start takes. */
function hasKoffi(): boolean {
  const url = import.meta.url;
  for (let end = url.length; (end = url.lastIndexOf("/", end - 1)) > 0;) {
    const packages = `${url.slice(0, end)}/node_modules`;
    if (existsSync(`${packages}/@koromix/koffi-linux-${process.arch}`) && existsSync(`${packages}/koffi`)) return true;
  }
  // Other package managers lay things out in other ways.
  try {
    createRequire(createRequire(url).resolve("koffi")).resolve(`@koromix/koffi-linux-${process.arch}/package.json`);
    return true;
  } catch {
    return false;
  }
}

/** Why libc cannot be called, or undefined if it can. */
export function whyNotLibc(): string | undefined {
  if (process.env.TAIPAN_HOST === "portable") return "this needs Taipan's Linux host, and TAIPAN_HOST is 'portable'";
  if (process.platform !== "linux" || !process.arch.endsWith("64")) return "this needs 64-bit Linux";
  // The Linux host also calls Node's libuv and OpenSSL.
  if (process.versions.bun ?? process.versions.deno) return "this needs Node itself";
  return hasKoffi() ? undefined : "this needs the optional package koffi, which is missing";
}
