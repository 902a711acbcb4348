// Catching signals while JavaScript runs or blocks.
//
// A handler cannot run JavaScript, so libuv's is used: it writes to a pipe of the event loop that asked for the signal.
// Node's own loop turns only when the interpreter returns to it, so there is a second loop here, with nothing on it but
// signals, that can be polled and turned at any time. Until libc is loaded, SIGINT alone is caught, on Node's loop.

import type { Disposition, Signals, Timer } from "../../posix.ts";
import { openingRuntimeDescriptors } from "../runtime-descriptors.ts";
import { reserveDescriptors } from "../spare-descriptors.ts";
import { allocate, callback, checked, declare, loaded, type Pointer, succeeded, whenLoaded } from "./foreign.ts";

const c = declare({
  calloc: "void*(size_t, size_t)",
  signal: "long(int, long)",
  raise: "int(int)",
  getitimer: "int(int, void*)",
  setitimer: "int(int, void*, void*)",
  uv_loop_size: "size_t()",
  uv_loop_init: "int(void*)",
  uv_backend_fd: "int(void*)",
  uv_run: "int(void*, int)",
  uv_handle_size: "size_t(int)",
  uv_signal_init: "int(void*, void*)",
  uv_signal_start: "int(void*, void*, int)",
  uv_signal_stop: "int(void*)",
});

const SIGINT = 2;
const SIG_DFL = 0;
const SIG_IGN = 1;
const UV_SIGNAL = 16;
const UV_RUN_NOWAIT = 2;
const SIGSET_SIZE = 128;

export function signalSet(signals: readonly number[]): Uint8Array {
  const set = new Uint8Array(SIGSET_SIZE);
  for (const signal of signals) set[(signal - 1) >> 3] |= 1 << ((signal - 1) & 7);
  return set;
}

interface SignalLoop {
  readonly address: Pointer;
  readonly descriptor: number;
  readonly onSignal: Pointer;
}

export class NodeSignals implements Signals {
  private readonly caught: number[] = [];
  private readonly handles = new Map<number, Pointer>();
  private loop: SignalLoop | undefined;
  private hasLoopSeenInterrupt = false;
  private readonly onNodeInterrupt = (): void => {
    if (!this.hasLoopSeenInterrupt) this.caught.push(SIGINT);
  };

  /** Readable when a signal has been caught. */
  get descriptor(): number | undefined {
    return this.loop?.descriptor;
  }

  /** For an interpreter that owns its process. */
  catchInterrupts(): void {
    process.on("SIGINT", this.onNodeInterrupt);
    whenLoaded(() => {
      this.setDisposition(SIGINT, "catch");
      // One that came a moment ago is still in the pipe of Node's loop.
      setImmediate(() => process.off("SIGINT", this.onNodeInterrupt));
    });
  }

  take(): readonly number[] {
    if (this.loop !== undefined) c.uv_run(this.loop.address, UV_RUN_NOWAIT);
    return this.caught.splice(0);
  }

  setDisposition(signal: number, disposition: Disposition): void {
    // Loading libc sets that of SIGINT, so it must come first.
    loaded();
    let handle = this.handles.get(signal);
    if (disposition !== "catch") {
      if (signal === SIGINT) process.off("SIGINT", this.onNodeInterrupt);
      // Stopping a handle drops what it has caught.
      if (handle !== undefined) this.caught.push(...this.take());
      if (handle !== undefined) c.uv_signal_stop(handle);
      checked(c.signal(signal, disposition === "ignore" ? SIG_IGN : SIG_DFL));
      return;
    }
    const loop = (this.loop ??= this.createLoop());
    if (handle === undefined) {
      handle = c.calloc(1, c.uv_handle_size(UV_SIGNAL))!;
      succeeded(-c.uv_signal_init(loop.address, handle));
      this.handles.set(signal, handle);
    }
    succeeded(-c.uv_signal_start(handle, loop.onSignal, signal));
    // The loop adds its pipe to its descriptor only as it turns.
    c.uv_run(loop.address, UV_RUN_NOWAIT);
  }

  raise(signal: number): void {
    checked(c.raise(signal));
  }

  exchangeTimer(which: number, timer?: Timer): Timer {
    // `struct itimerval` is the interval and then the delay, each in seconds and microseconds.
    const previous = allocate(32);
    const secondsAt = (at: number): number =>
      Number(previous.getBigInt64(at, true)) + Number(previous.getBigInt64(at + 8, true)) / 1e6;
    const split = (seconds: number): bigint[] => {
      const microseconds = BigInt(Math.ceil(seconds * 1e6));
      return [microseconds / 1_000_000n, microseconds % 1_000_000n];
    };
    if (timer === undefined) checked(c.getitimer(which, previous));
    else checked(c.setitimer(which, BigInt64Array.of(...split(timer[1]), ...split(timer[0])), previous));
    return [secondsAt(16), secondsAt(0)];
  }

  private createLoop(): SignalLoop {
    const address = c.calloc(1, c.uv_loop_size())!;
    reserveDescriptors(1);
    openingRuntimeDescriptors(() => succeeded(-c.uv_loop_init(address)));
    const onSignal = callback("void (void*, int)", (_handle: Pointer, signal: number) => {
      this.hasLoopSeenInterrupt ||= signal === SIGINT;
      this.caught.push(signal);
    });
    return { address, descriptor: c.uv_backend_fd(address), onSignal };
  }
}
