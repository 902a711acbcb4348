/** Runs the built `taipan` command. */
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestContext } from "node:test";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const TAIPAN = join(ROOT, "dist/taipan.cjs");

export interface Outcome {
  status: number | string;
  stdout: string;
  stderr: string;
}

export interface RunOptions {
  cwd?: string;
  input?: string | Uint8Array;
  env?: Record<string, string>;
}

export function run(command: string, args: string[], { cwd, input, env }: RunOptions = {}): Promise<Outcome> {
  const environment = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NO_COLOR: "1", ...env };
  return new Promise((resolve) => {
    const options = { cwd, env: environment, timeout: 180_000, maxBuffer: 2 ** 26 };
    const child = execFile(command, args, options, (error, stdout, stderr) =>
      resolve({ status: error === null ? 0 : (error.code ?? error.signal ?? "failed"), stdout, stderr }),
    );
    child.stdin!.on("error", () => {}).end(input);
  });
}

export function taipan(args: string[], options?: RunOptions): Promise<Outcome> {
  return run(process.execPath, [TAIPAN, ...args], options);
}

/** A folder that is removed when the test ends. */
export function scratchFolder(t: TestContext): string {
  const folder = mkdtempSync(join(tmpdir(), "taipan-test-"));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
