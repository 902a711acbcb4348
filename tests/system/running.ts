/** A `taipan` that goes on running while a test talks to it. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import type { TestContext } from "node:test";
import { TAIPAN } from "../support/taipan.ts";

export interface Running {
  child: ChildProcessWithoutNullStreams;
  firstLine: string;
  ended: Promise<{ status: number | string; stderr: string }>;
}

/** Gives it once it has printed a line. It is killed when the test ends. */
export async function start(t: TestContext, args: string[]): Promise<Running> {
  const child = spawn(process.execPath, [TAIPAN, "-u", ...args], { env: { ...process.env, NO_COLOR: "1" } });
  t.after(() => child.kill("SIGKILL"));
  let [stdout, stderr] = ["", ""];
  child.stderr.on("data", (data) => (stderr += data));
  const ended = once(child, "close").then(([code, signal]) => ({ status: code ?? signal, stderr }));
  await new Promise<void>((resolve, reject) => {
    child.stdout.on("data", (data) => (stdout += data).includes("\n") && resolve());
    void ended.then(() => reject(new Error(`it ended without a line: ${stderr}`)));
  });
  return { child, firstLine: stdout.split("\n")[0], ended };
}
