/**
 * Waiting beneath a barrier. The thread's JavaScript frames stay where they are, so others run on top of them, and
 * *bury* it. What it was doing above the barrier has been set aside, though, so any loop of the scheduler can go on
 * with that. A thread that holds a lock in a `__hash__` can therefore release it for one that has buried it.
 */
import { Abort, PyException } from "../../objects/model/errors.ts";
import type { Computation } from "../../objects/protocol/suspension.ts";
import type { Scheduler } from "./scheduler.ts";
import type { Thread, Wait } from "./thread.ts";

/** How long a thread that holds a lock keeps the others from burying it: its release may lie beneath the barrier. */
export const HOLDER_MS = 2000;

/** The part of a thread's work that lies above its innermost barrier. */
export class Excursion {
  isFinished = false;
  private failure: PyException | null = null;
  private readonly since = performance.now();

  constructor(
    private readonly thread: Thread,
    private readonly computation: Computation,
  ) {}

  /** Goes on until its next wait, which becomes the thread's, or to its end. The thread must be the running one. */
  resume(): void {
    const { thread } = this;
    thread.excursion = thread.wait = null;
    try {
      thread.wait = this.computation.run() as Wait | null;
    } catch (thrown) {
      if (!(thrown instanceof PyException)) throw thrown;
      this.failure = thrown;
    }
    this.isFinished = thread.wait === null;
    if (!this.isFinished) thread.excursion = this;
  }

  /** Runs it to its end, and the other threads while it waits. */
  finish(scheduler: Scheduler, until: Wait): void {
    const { thread } = this;
    thread.wait = until;
    thread.excursion = this;
    try {
      do {
        if (this.keepsOthersOut()) scheduler.idleAlone(thread);
        else if (!scheduler.runNext()) scheduler.idleOrFail(thread);
        if (!this.isFinished && thread.canRun(performance.now())) this.resume();
      } while (!this.isFinished);
    } catch (thrown) {
      if (thrown instanceof Abort) this.computation.abandon(thrown);
      throw thrown;
    } finally {
      thread.excursion = thread.wait = null;
    }
    if (this.failure !== null) throw this.failure;
  }

  /** Only for a sleep, which no other thread is needed to end. */
  private keepsOthersOut(): boolean {
    const { wait, heldLocks } = this.thread;
    const isSleep = wait!.condition === null && wait!.watches.length === 0;
    return heldLocks.length > 0 && isSleep && wait!.deadline < this.since + HOLDER_MS;
  }
}
