// The portable host: the system as Node's own APIs show it, for wherever libc cannot be called.

import type { Host } from "../../host.ts";
import type { Waiter } from "../../waiter.ts";
import { NodeFiles } from "../files.ts";
import { accounts } from "./accounts.ts";
import { DescriptorTable } from "./descriptor-table.ts";
import { descriptorCalls, pollDescriptors } from "./descriptors.ts";
import { IoThread } from "./io-thread.ts";
import { mappingCalls } from "./mappings.ts";
import { borrowDescriptors, processCalls } from "./processes.ts";
import { semaphores } from "./semaphores.ts";
import { PortableSignals, SIGINT } from "./signals.ts";
import { socketCalls } from "./sockets.ts";
import { terminalCalls } from "./terminals.ts";
import { allUnsupported } from "./unsupported.ts";

export type System = Pick<Host, "files" | "waiter" | "posix" | "loadTls" | "isPortable">;

export function portableSystem(ownsProcess: boolean, sleep: (milliseconds: number) => void): System {
  const table = new DescriptorTable(new IoThread());
  const signals = new PortableSignals();
  const sockets = socketCalls(table);
  const waiter: Waiter = {
    poll(watches, timeoutMs) {
      const limit = signals.hasCaught ? 0 : Math.min(timeoutMs, signals.msUntilAlarm);
      const keys = pollDescriptors(table, watches, limit);
      if (keys === undefined) sleep(limit);
      else if (keys.length > 0) signals.raise(SIGINT);
      return signals.hasCaught;
    },
  };
  if (ownsProcess) {
    waiter.takeSignals = () => signals.take();
    signals.setDisposition(SIGINT, "catch");
    borrowDescriptors(table);
  }
  return {
    isPortable: true,
    files: new NodeFiles(table),
    waiter,
    loadTls: () => {
      // The Node build gives a chunk at once.
      const loaded = import("./tls/context.ts") as unknown as typeof import("./tls/context.ts");
      return { default: loaded.portableTls(table.io, sockets) };
    },
    posix: {
      descriptors: descriptorCalls(table),
      processes: processCalls(table, signals),
      accounts,
      signals,
      sockets,
      terminals: terminalCalls(table),
      semaphores,
      mappings: mappingCalls(table),
      linuxFiles: allUnsupported("this call"),
    },
  };
}
