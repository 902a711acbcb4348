// The host that a Node process gives: the machine's files, environment and clocks.

import fs from "node:fs";
import type { Clocks, Host, SystemIdentity } from "../host.ts";
import { builtinModule } from "./builtin-modules.ts";
import { tuneEngine } from "./engine-tuning.ts";
import { collectGarbage, finishOptimising, heapBytes, isHeapExhausted, isHeapSmall } from "./garbage.ts";
import { hashing } from "./hashing.ts";
import { whyNotLibc } from "./host-choice.ts";
import { NodeFiles } from "./files.ts";
import { createPosix } from "./libc/posix.ts";
import { NodeSignals } from "./libc/signals.ts";
import { NodeWaiter } from "./libc/waiter.ts";
import { takeOverProcess } from "./own-process.ts";
import type { System } from "./portable/system.ts";
import { environment } from "./process-text.ts";
import { noteStartingDescriptors } from "./runtime-descriptors.ts";
import { reserveDescriptors } from "./spare-descriptors.ts";

function createClocks(): Clocks {
  let wallOffset = 0n;
  return {
    // `Date` has only milliseconds. The finer clock is held within the millisecond that `Date` reports.
    wallNs() {
      const earliest = BigInt(Date.now()) * 1_000_000n;
      const fine = process.hrtime.bigint();
      if (fine + wallOffset < earliest || fine + wallOffset > earliest + 1_000_000_000n) wallOffset = earliest - fine;
      return fine + wallOffset;
    },
    monotonicMs() {
      const [seconds, nanoseconds] = process.hrtime();
      return seconds * 1e3 + nanoseconds / 1e6;
    },
    processorUs: () => process.cpuUsage(),
    sleepMs: (milliseconds) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds),
  };
}

/** `import random` needs these, and reading the device is far quicker than loading `node:crypto`. */
function randomBytes(into: Uint8Array): void {
  let fd: number;
  try {
    fd = fs.openSync("/dev/urandom", "r");
  } catch {
    builtinModule("node:crypto").randomFillSync(into);
    return;
  }
  try {
    for (let filled = 0; filled < into.length;) filled += fs.readSync(fd, into.subarray(filled, filled + 2 ** 30));
  } finally {
    fs.closeSync(fd);
  }
}

function identity(): SystemIdentity {
  const os = builtinModule("node:os");
  return {
    sysname: os.type(),
    nodename: os.hostname(),
    release: os.release(),
    version: os.version(),
    machine: os.machine(),
    cpuCount: os.availableParallelism(),
  };
}

function linuxSystem(ownsProcess: boolean, sleep: (milliseconds: number) => void): System {
  const signals = new NodeSignals();
  if (ownsProcess) {
    noteStartingDescriptors();
    reserveDescriptors();
    signals.catchInterrupts();
  }
  return {
    files: new NodeFiles(),
    waiter: new NodeWaiter(sleep, ownsProcess ? signals : undefined),
    loadTls: () => import("./openssl/context.ts"),
    posix: createPosix(signals),
  };
}

/** The host of an interpreter that `ownsProcess` catches signals, from Ctrl-C on. */
export async function createNodeHost(ownsProcess = false): Promise<Host> {
  const clocks = createClocks();
  const create = whyNotLibc() === undefined ? linuxSystem : (await import("./portable/system.ts")).portableSystem;
  const system = create(ownsProcess, clocks.sleepMs!);
  if (ownsProcess) takeOverProcess((fd) => system.files.isTerminal(fd));
  return {
    ...system,
    platform: process.platform,
    pid: process.pid,
    environment,
    clocks,
    hashing,
    randomBytes,
    collectGarbage,
    finishOptimising,
    prepareForWork: ownsProcess ? tuneEngine : undefined,
    isHeapExhausted,
    isHeapSmall,
    heapBytes,
    identity,
  };
}
