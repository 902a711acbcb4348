/** How an interpreter takes turns with the system threads of C extensions. */
import type { Watch } from "../../host/waiter.ts";

export interface LockSharing {
  /** Has another system thread run the others: one run on top of this might block in C, and bury it. */
  standAside(): true;
  /** Lets those that want the interpreter have it for a while. */
  giveWay(): void;
  /** `Waiter.poll`, giving way meanwhile. */
  poll(watches: readonly Watch[], timeoutMs: number): boolean;
}
