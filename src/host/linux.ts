/** The calls on files and descriptors that only Linux has. Nothing here blocks on another process. */
import type { HostPath } from "./host.ts";

/** A path, a descriptor, or a link itself. */
export interface AttributeOwner {
  file: HostPath | number;
  followLinks: boolean;
}

/** Nanoseconds until a timer next fires, and between firings. */
export type TimerSetting = [next: bigint, interval: bigint];

export interface Transfer {
  from: number;
  to: number;
  count: number;
  /** Null for the descriptor's own offset. */
  fromOffset: number | null;
  toOffset: number | null;
}

export interface LinuxFiles {
  getAttribute(owner: AttributeOwner, name: string): Uint8Array;
  setAttribute(owner: AttributeOwner, name: string, value: Uint8Array, flags: number): void;
  removeAttribute(owner: AttributeOwner, name: string): void;
  listAttributes(owner: AttributeOwner): string[];
  copyRange(transfer: Transfer): number;
  /** Gives WOULD_BLOCK if a pipe is not ready. */
  splice(transfer: Transfer, flags: number): number;
  createMemoryFile(name: string, flags: number): number;
  createEvent(initial: number, flags: number): number;
  createTimer(clock: number, flags: number): number;
  /** Gives the setting as it was, and changes it if `setting` is given. */
  exchangeTimer(fd: number, setting?: TimerSetting, flags?: number): TimerSetting;
}
