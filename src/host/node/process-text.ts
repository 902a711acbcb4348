// The process's arguments and environment. Node turns bytes that are not UTF-8 into U+FFFD, so where that character
// shows, the true bytes are fetched another way.

import fs from "node:fs";
import type { Environment } from "../host.ts";
import { hasEscapedBytes, pathFromBytes } from "../path-text.ts";
import { checked, cString, declare, peek, pointerAt, symbol, textAt, textsAt, tryLoad } from "./libc/foreign.ts";

const c = declare({ getenv: "void*(void*)", setenv: "int(void*, void*, int)", unsetenv: "int(void*)" });

const isMangled = (text: string | undefined): boolean => text?.includes("\ufffd") ?? false;

/** `args` are the last arguments of the process, as Node gives them. */
export function exactArguments(args: string[]): string[] {
  if (!args.some(isMangled) || process.platform !== "linux" || !fs.existsSync("/proc/self/cmdline")) return args;
  return pathFromBytes(fs.readFileSync("/proc/self/cmdline"))
    .split("\0")
    .slice(-args.length - 1, -1);
}

function exactEntries(): [string, string][] {
  return textsAt(pointerAt(peek(symbol("environ"), 8), 0)).flatMap((entry) => {
    const equals = entry.indexOf("=");
    return equals < 0 ? [] : [[entry.slice(0, equals), entry.slice(equals + 1)] as [string, string]];
  });
}

export const environment: Environment = {
  get(name) {
    const value = process.env[name];
    return isMangled(value) && tryLoad() ? textAt(c.getenv(cString(name))) : value;
  },
  set(name, value) {
    if (hasEscapedBytes(name + value) && tryLoad()) checked(c.setenv(cString(name), cString(value), 1));
    else process.env[name] = value;
  },
  unset(name) {
    if (hasEscapedBytes(name) && tryLoad()) checked(c.unsetenv(cString(name)));
    else delete process.env[name];
  },
  entries() {
    // A mangled name has no value, so `Object.entries` would leave it out.
    const entries = Object.getOwnPropertyNames(process.env).map((name): [string, string] => [
      name,
      process.env[name] ?? "",
    ]);
    return entries.some(([name, value]) => isMangled(name) || isMangled(value)) && tryLoad() ? exactEntries() : entries;
  },
};
