/** The script that the hub's and each interpreter's thread starts from. */
import { workerData } from "node:worker_threads";
import { ChunkLoader } from "../../host/node/chunk-loader.ts";
import type { loadInterpreterThread } from "../main.ts";
import { Hub, type Role } from "./hub.ts";

const role = workerData as Role;

async function runInterpreter(): Promise<void> {
  const command = new ChunkLoader(`${__dirname}/node`).load("command.js") as {
    loadInterpreterThread: typeof loadInterpreterThread;
  };
  await (await command.loadInterpreterThread()).runInterpreter(role);
}

export const work = role.id === null ? new Hub(role) : runInterpreter();
