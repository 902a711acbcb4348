/** `Host.keepTicking` for a process that is not ours: one thread, which sleeps whenever no Python code is running. */
import { TICKER_MS } from "../host.ts";
import { builtinModule } from "./builtin-modules.ts";

/** A word beyond the count, which is 1 while the thread is awake. */
const AWAKE = 32;

const PROGRAM = `
const { workerData: memory } = require("node:worker_threads");
for (;;) {
  Atomics.wait(memory, ${AWAKE}, 0);
  do Atomics.wait(memory, ${AWAKE}, 1, ${TICKER_MS});
  while (Atomics.exchange(memory, 0, 0) !== 0);
  Atomics.store(memory, ${AWAKE}, 0);
}`;

const thread = { isStarted: false };

export function keepTicking(memory: Int32Array): void {
  if (memory[AWAKE] === 1) return;
  Atomics.store(memory, AWAKE, 1);
  Atomics.notify(memory, AWAKE);
  if (thread.isStarted) return;
  thread.isStarted = true;
  try {
    const { Worker } = builtinModule("node:worker_threads");
    new Worker(PROGRAM, { eval: true, workerData: memory, execArgv: [], env: {} }).on("error", () => {}).unref();
  } catch {
    // Node's permissions may forbid threads. Checkpoints then come by count alone.
  }
}
