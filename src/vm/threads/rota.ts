/**
 * Sharing one event loop among all the interpreters that do not own their process. Between two of its turns they have
 * one round together, however many they are. Those that have been waiting for something go before those that used up
 * their last turn, so that a short call is not held up by long ones; but one of the latter runs in every round.
 */
import { afterEventLoopTurn } from "./event-loop.ts";

const ROUND_MS = 12;
/** A turn sets compiled code aside when it ends, so a shorter one would be mostly that. */
const SHORTEST_TURN_MS = 3;

class Rota {
  private readonly rested: (() => void)[] = [];
  private readonly busy: (() => void)[] = [];
  /** Those that asked during this round, and wait for the next. */
  private readonly arrivals: [queue: (() => void)[], begin: () => void][] = [];
  private spentMs = 0;
  /** Who has run in this round: nobody, one, or several. */
  private spender: object | "several" | null = null;
  private hasBusyRun = false;
  private isScheduled = false;
  private round = 0;

  /** How long a turn that begins now may last. */
  get turnMs(): number {
    return Math.max(SHORTEST_TURN_MS, ROUND_MS - this.spentMs);
  }

  /** Whether a turn may begin at once. An interpreter that is alone is never put off. */
  isOpenTo(interpreter: object): boolean {
    return this.spentMs < ROUND_MS || this.spender === interpreter;
  }

  /** Has `turn` run in a later round. Beneath a promise's callback, it keeps the caller's asynchronous context. */
  request(turn: () => void, isBusy: boolean): void {
    void new Promise<void>((begin) => this.arrivals.push([isBusy ? this.busy : this.rested, begin])).then(() => {
      try {
        turn();
      } finally {
        this.serveNext();
      }
    });
    // A callback that is pending may never come: workerd drops those of a request that has been answered.
    this.isScheduled = false;
    this.schedule();
  }

  /** Runs work that is no interpreter's yet, now or in a later round. */
  take<T>(work: () => T): Promise<T> {
    const timed = (): T => {
      const start = performance.now();
      try {
        return work();
      } finally {
        this.spentMs += performance.now() - start;
        this.schedule();
      }
    };
    return new Promise((resolve) => {
      const turn = (): void => resolve(new Promise((finish) => finish(timed())));
      if (this.isOpenTo(work)) turn();
      else this.request(turn, false);
    });
  }

  spend(interpreter: object, milliseconds: number): void {
    this.spentMs += milliseconds;
    this.spender = this.spender === null || this.spender === interpreter ? interpreter : "several";
    this.schedule();
  }

  private schedule(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    const { round } = this;
    afterEventLoopTurn(() => {
      if (round !== this.round) return;
      this.round++;
      this.isScheduled = this.hasBusyRun = false;
      this.spentMs = 0;
      this.spender = null;
      for (const [queue, begin] of this.arrivals.splice(0)) queue.push(begin);
      this.serveNext();
    });
  }

  private serveNext(): void {
    const { rested, busy } = this;
    const hasTime = this.spentMs < ROUND_MS;
    if (hasTime && rested.length > 0) rested.shift()!();
    else if ((hasTime || !this.hasBusyRun) && busy.length > 0) {
      this.hasBusyRun = true;
      busy.shift()!();
    } else if (rested.length + busy.length > 0) this.schedule();
  }
}

export const rota = new Rota();
