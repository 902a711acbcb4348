// Signals, through `process.on`. One from outside arrives when the interpreter next visits the event loop.

import { HostError } from "../../host.ts";
import type { Disposition, Signals, Timer } from "../../posix.ts";
import { attempt } from "../system-error.ts";
import { unsupported } from "./unsupported.ts";

/** By Linux's numbers, from 1. */
const NAMES =
  "HUP INT QUIT ILL TRAP ABRT BUS FPE KILL USR1 SEGV USR2 PIPE ALRM TERM STKFLT CHLD CONT STOP TSTP TTIN TTOU URG XCPU XFSZ VTALRM PROF WINCH IO PWR SYS"
    .split(" ")
    .map((name) => `SIG${name}` as NodeJS.Signals);
export const SIGINT = 2;
const SIGKILL = 9;
const SIGALRM = 14;
const SIGSTOP = 19;

export const signalNumber = (name: string): number => NAMES.indexOf(name as NodeJS.Signals) + 1;

export function sendSignal(pid: number, signal: number): void {
  if (signal !== 0 && NAMES[signal - 1] === undefined) throw new HostError("EINVAL");
  attempt(() => process.kill(pid, NAMES[signal - 1] ?? 0));
}

export class PortableSignals implements Signals {
  private readonly caught: number[] = [];
  private readonly listeners = new Map<number, () => void>();
  private alarm = { due: Infinity, interval: 0 };

  get hasCaught(): boolean {
    return this.caught.length > 0 || this.msUntilAlarm <= 0;
  }

  get msUntilAlarm(): number {
    return this.alarm.due - performance.now();
  }

  take(): readonly number[] {
    if (this.msUntilAlarm <= 0) {
      this.alarm.due = performance.now() + (this.alarm.interval * 1000 || Infinity);
      this.raise(SIGALRM);
    }
    return this.caught.splice(0);
  }

  setDisposition(signal: number, disposition: Disposition): void {
    const name = NAMES[signal - 1] as NodeJS.Signals | undefined;
    if (name === undefined || signal === SIGKILL || signal === SIGSTOP) throw new HostError("EINVAL");
    const previous = this.listeners.get(signal);
    const listener = disposition === "catch" ? () => void this.caught.push(signal) : () => {};
    // With no listener left, a signal gets the system's default action.
    attempt(() => process.on(name, listener));
    if (previous) process.off(name, previous);
    if (disposition === "default") process.off(name, listener);
    if (disposition === "default") this.listeners.delete(signal);
    else this.listeners.set(signal, listener);
  }

  raise(signal: number): void {
    const listener = this.listeners.get(signal);
    if (listener) listener();
    else sendSignal(process.pid, signal);
  }

  exchangeTimer(which: number, timer?: Timer): Timer {
    if (which < 0 || which > 2 || timer?.some((seconds) => seconds < 0)) throw new HostError("EINVAL");
    if (which !== 0) return unsupported("a timer of processor time")();
    const { due, interval } = this.alarm;
    const left = due === Infinity ? 0 : Math.max(this.msUntilAlarm / 1000, 1e-6);
    if (timer) this.alarm = { due: performance.now() + (timer[0] * 1000 || Infinity), interval: timer[1] };
    return [left, interval];
  }
}
