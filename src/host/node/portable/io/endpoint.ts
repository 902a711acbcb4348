// What the I/O thread holds for a descriptor that is not a file. No call waits: each says when it would have had to.

import { HostError } from "../../../host.ts";

type Eventually<T> = T | Promise<T>;

/** A pipe or a socket holds about this much before its writer must wait. */
export const CAPACITY = 65536;
export const NOTHING = new Uint8Array(0);

export abstract class Endpoint {
  readonly listeners = new Set<() => void>();
  private holders = 1;

  /** The bits of `Readiness` that hold now. */
  abstract readiness(wanted: number): Eventually<number>;

  /** Null if it would wait, and nothing at the end. */
  read(_most: number, _peeks: boolean): Eventually<Uint8Array | null> {
    throw new HostError("EBADF");
  }

  /** How much was taken, or null if it would wait. */
  write(_data: Uint8Array): Eventually<number | null> {
    throw new HostError("EBADF");
  }

  hold(): this {
    this.holders++;
    return this;
  }

  release(): Eventually<void> {
    return --this.holders === 0 ? this.close() : undefined;
  }

  protected close(): Eventually<void> {}

  readonly changed = (): void => {
    for (const listener of this.listeners) listener();
  };
}

/** Bytes that have been written and not yet read. */
export class ByteQueue {
  size = 0;
  private readonly chunks: Uint8Array[] = [];

  get isEmpty(): boolean {
    return this.chunks.length === 0;
  }

  add(chunk: Uint8Array): void {
    this.chunks.push(chunk);
    this.size += chunk.length;
  }

  take(most: number, peeks = false): Uint8Array {
    const taken = new Uint8Array(Math.min(most, this.size));
    let whole = 0;
    for (let filled = 0; filled < taken.length; whole++) {
      const chunk = this.chunks[whole];
      const count = Math.min(chunk.length, taken.length - filled);
      taken.set(chunk.subarray(0, count), filled);
      filled += count;
      if (count === chunk.length) continue;
      if (!peeks) this.chunks[whole] = chunk.subarray(count);
      break;
    }
    if (peeks) return taken;
    this.chunks.splice(0, whole);
    this.size -= taken.length;
    return taken;
  }

  /** The next chunk alone, as a datagram: what does not fit is lost. */
  takeMessage(most: number, peeks: boolean): Uint8Array {
    const [message] = this.chunks;
    if (!peeks) this.size -= this.chunks.shift()!.length;
    return message.slice(0, most);
  }
}

/** Writes that have been accepted but have yet to leave the process. It waits for them before it exits. */
export const unsent = new Set<Promise<unknown>>();

export function trackUnsent(done: Promise<unknown>): void {
  unsent.add(done);
  void done.then(() => unsent.delete(done));
}
