// The machine's own processes, sockets and terminals.

import { F_SETFD } from "../../file-constants.ts";
import type { Posix, Signals } from "../../posix.ts";
import { accounts } from "./accounts.ts";
import { descriptors } from "./descriptors.ts";
import { whenLoaded } from "./foreign.ts";
import { linuxFiles } from "./linux-files.ts";
import { mappings } from "./mappings.ts";
import { processes } from "./processes.ts";
import { semaphores } from "./semaphores.ts";
import { sockets } from "./sockets.ts";
import { terminals } from "./terminals.ts";

/** Node marks the standard streams close-on-exec as it starts, but children must inherit them. */
function shareStandardStreams(): void {
  for (const fd of [0, 1, 2]) {
    try {
      descriptors.fcntl(fd, F_SETFD, 0);
    } catch {
      // The program has closed it.
    }
  }
}

export function createPosix(signals: Signals): Posix {
  whenLoaded(shareStandardStreams);
  return { descriptors, processes, accounts, signals, sockets, terminals, semaphores, mappings, linuxFiles };
}
