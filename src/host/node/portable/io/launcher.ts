/** The script of the I/O thread. It answers one call at a time, while the caller's thread sleeps on `answered`. */
import { type MessagePort, workerData } from "node:worker_threads";
import { HostError } from "../../../host.ts";
import { toHostError } from "../../system-error.ts";
import { Service } from "./service.ts";

export interface ThreadData {
  port: MessagePort;
  answered: Int32Array;
}
export type Call = [id: number, method: string, args: unknown[]];
export type Answer = { value: unknown } | { errno: number; message?: string };

const { port, answered } = workerData as ThreadData;
const { objects } = new Service();

async function answer([id, method, args]: Call): Promise<Answer> {
  try {
    const object = objects.get(id) as Record<string, ((...args: unknown[]) => unknown) | undefined>;
    if (object[method] === undefined) throw new HostError("EOPNOTSUPP");
    return { value: await object[method](...args) };
  } catch (thrown) {
    const error = thrown instanceof HostError ? thrown : toHostError(thrown);
    const { errno, message } = error instanceof HostError ? error : new HostError("EIO", (error as Error).message);
    return { errno, message };
  }
}

port.on("message", async (call: Call) => {
  port.postMessage(await answer(call));
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
});
// If this thread died, the other would wait for ever. A stream that fails reports that to its own descriptor.
process.on("uncaughtException", () => {});
