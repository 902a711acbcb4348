/** A green thread, and the things that it can wait for. */
import type { Watch } from "../../host/waiter.ts";
import type { PyException } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import type { Anything, Computation, Resumable } from "../../objects/protocol/suspension.ts";
import { CallStack } from "../stack.ts";
import type { Excursion } from "./in-place.ts";

export const NO_WATCHES: readonly Watch[] = [];

/** Over when its condition holds, one of its descriptors is ready, or its deadline passes. */
export class Wait {
  /** Only the host's event loop can make its condition true. */
  needsEventLoop = false;
  /** What it waits for, if that is a promise. */
  promise: object | null = null;

  constructor(
    readonly condition: (() => boolean) | null,
    /** On the clock of `performance.now()`; Infinity for none. */
    public deadline: number,
    readonly watches: readonly Watch[] = NO_WATCHES,
  ) {}

  isExpired(now: number): boolean {
    return this.deadline <= now;
  }

  isSatisfied(): boolean {
    for (const watch of this.watches) if (watch.found !== 0) return true;
    return this.condition !== null && this.condition();
  }
}

/** What Python sees of a thread. A callback that arrives while the main thread is set aside borrows the main one's. */
export class ThreadIdentity {
  /** Backs `perThread` and `_thread._local`. */
  state = new WeakMap<object, unknown>();
  /** What `get_ident` gives. It looks like an address, as it does in CPython. */
  readonly ident: number;

  constructor(readonly serial: number) {
    this.ident = 0x1000_0000 + 0x40 * serial;
  }
}

export class Thread {
  wait: Wait | null = null;
  /** It has frames on the JavaScript stack: it is running, or waiting beneath a barrier. */
  isActive = false;
  /** Set while it waits beneath a barrier. */
  excursion: Excursion | null = null;
  /** The locks that it holds in `with` statements, or holds recursively. */
  readonly heldLocks: { abandon(): void }[] = [];
  /** The host called it and awaits no promise, so it cannot visit the event loop. */
  isSynchronous = false;
  /** It does not keep an embedded interpreter's event loop going. */
  isDaemon = false;
  isFinished = false;
  /** Actions, such as signal handlers, to run at its next checkpoint or in its present wait. */
  readonly interrupts: (() => Resumable<Anything>)[] = [];

  constructor(
    readonly identity: ThreadIdentity,
    readonly computation: Computation,
    /** Receives the result, or what escaped: a PyException or an Abort. */
    readonly onFinish: (result: Value, failure: PyException | object | null) => void,
    readonly stack: CallStack = new CallStack(),
  ) {}

  canRun(now: number): boolean {
    const wait = this.wait;
    return wait === null || this.interrupts.length > 0 || wait.isExpired(now) || wait.isSatisfied();
  }
}
