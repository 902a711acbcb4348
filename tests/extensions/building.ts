/** Compiling extensions for the tests. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, run } from "../support/taipan.ts";

export const OWN_HEADERS = join(ROOT, "dist/include/python3.15");
export const PROGRAMS = join(ROOT, "tests/extensions/programs");
const PROBE = join(ROOT, "tests/extensions/probe");

/** Why nothing here can be tested, if that is so. */
export const obstacle: string | false =
  process.platform !== "linux"
    ? "C extensions need Linux"
    : spawnSync("cc", ["--version"]).status !== 0 && "there is no C compiler";

export async function compile(sources: string[], output: string, headers = OWN_HEADERS, minor = 15): Promise<void> {
  const limit = `-DPy_LIMITED_API=${0x03000000 + (minor << 16)}`;
  const flags = [
    "-shared",
    "-fPIC",
    "-pthread",
    "-Wall",
    "-Werror=implicit-function-declaration",
    limit,
    "-I",
    headers,
  ];
  const { status, stderr } = await run("cc", [...flags, ...sources, "-o", output]);
  assert.equal(status, 0, stderr);
}

/** Returns the folder, for PYTHONPATH. */
export async function compileProbe(folder: string, headers?: string, minor?: number): Promise<string> {
  mkdirSync(folder, { recursive: true });
  const sources = readdirSync(PROBE).filter((name) => name.endsWith(".c"));
  await compile(
    sources.map((name) => join(PROBE, name)),
    join(folder, "probe.abi3.so"),
    headers,
    minor,
  );
  return folder;
}

export interface CPython {
  command: string;
  headers: string;
  minor: number;
}

const DESCRIBE = `import sys, sysconfig
print(sys.implementation.name, sys.version_info.minor, sysconfig.get_path("include"), sep="\\n")`;

/** A native CPython of 3.11 or later that has its headers: the one that CPYTHON names, or else the system's. */
export function findCPython(): CPython | undefined {
  for (const command of [process.env.CPYTHON ?? "python3", "/usr/bin/python3"]) {
    const [name, minor, headers] = spawnSync(command, ["-c", DESCRIBE], { encoding: "utf8" }).stdout?.split("\n") ?? [];
    const fits = name === "cpython" && Number(minor) >= 11 && existsSync(join(headers, "Python.h"));
    if (fits) return { command, headers, minor: Math.min(Number(minor), 15) };
  }
  return undefined;
}
