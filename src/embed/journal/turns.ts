/**
 * The order of turns in a session with a journal. Time slices could not be repeated, least of all by another release,
 * so a thread runs until it waits, and what comes from outside (an answer, a timeout, a new call) is let in only when
 * every thread is waiting. The order of all that happens then follows from the journal's entries alone.
 *
 * Three things cannot always be kept waiting: a synchronous call, a stop, and whatever a spinning thread is starving.
 *
 *     while not done: pass
 *
 * Those are written down with a Position, which a replay finds again as nearly as it can.
 */
import { NO_WAIT } from "../../vm/threads/checkpoint.ts";
import type { Scheduler } from "../../vm/threads/scheduler.ts";
import type { Thread, Wait } from "../../vm/threads/thread.ts";
import type { Budget } from "../budget.ts";
import type { Position } from "./format.ts";

export class Turns {
  /** How many have begun since the latest entry. */
  count = 0;
  /** `ranMs` when the present turn began, when every thread was last waiting, and when the journal last heard anything. */
  turnStart = 0;
  lastIdle = 0;
  private lastNews = 0;
  /** The waits that have a deadline, oldest first, and those deadlines. */
  private readonly deadlines = new Map<Wait, number>();
  private isCutting = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly budget: Budget,
    /** Whether a promise is one that the journal settles. */
    private readonly isJournaled: (promise: object) => boolean,
  ) {}

  get sinceNewsMs(): number {
    return this.budget.ranMs - this.lastNews;
  }

  /** No thread is on the JavaScript stack or was called synchronously, so the event loop can be waited for. */
  get isPumping(): boolean {
    const { running, threads } = this.scheduler;
    return running === null && !threads.some((thread) => thread.isSynchronous);
  }

  /** The thread whose turn goes on, though it has been set aside for the event loop's sake or for a download. */
  get holder(): Thread | undefined {
    const { threads } = this.scheduler;
    if (this.isCutting) for (const thread of threads) if (thread.wait === NO_WAIT) thread.wait = null;
    this.isCutting = false;
    return threads.find(
      ({ wait, isActive }) => !isActive && wait !== null && (wait === NO_WAIT || this.isUnjournaled(wait)),
    );
  }

  get canAnyRun(): boolean {
    return this.scheduler.threads.some((thread) => !thread.isActive && thread.canRun(0));
  }

  get isIdle(): boolean {
    return this.holder === undefined && !this.canAnyRun;
  }

  noteNews(): void {
    this.lastNews = this.budget.ranMs;
  }

  noteEntry(): void {
    this.count = 0;
    this.noteNews();
  }

  /** Where Python is, for something that comes from outside now. */
  position(isMidTurn: boolean): Position | undefined {
    if (isMidTurn || this.holder !== undefined) return { turns: this.count, ms: Math.floor(this.sinceNewsMs) };
    return this.canAnyRun ? { turns: this.count } : undefined;
  }

  /** Ends the turn of the thread that a checkpoint has set aside, or is about to. */
  cut(): void {
    this.isCutting = true;
    this.turnStart = this.budget.ranMs;
  }

  /** Goes on with the turn that was under way. Undefined if there is none. */
  continueTurn(): boolean | undefined {
    const { holder } = this;
    if (holder === undefined) return undefined;
    if (!holder.canRun(0)) return this.isPumping ? false : undefined;
    this.scheduler.resume(holder);
    return true;
  }

  beginTurn(): boolean {
    if (!this.canAnyRun) return false;
    this.count++;
    this.turnStart = this.budget.ranMs;
    this.noteNews();
    return this.scheduler.runLongestWaiting();
  }

  adopt(wait: Wait): void {
    if (!Number.isFinite(wait.deadline)) return;
    if (this.deadlines.size > 2 * this.scheduler.threads.length) this.timedWaits();
    this.deadlines.set(wait, wait.deadline);
    wait.deadline = Infinity;
  }

  /** The place of the wait whose deadline is first, and that deadline. */
  firstDeadline(): [place: number, deadline: number] {
    let first: [number, number] = [-1, Infinity];
    this.timedWaits().forEach((wait, place) => {
      if (this.deadlines.get(wait)! < first[1]) first = [place, this.deadlines.get(wait)!];
    });
    return first;
  }

  /** False if there is no such wait. */
  expire(place: number): boolean {
    const wait = this.timedWaits()[place] as Wait | undefined;
    if (wait === undefined) return false;
    this.deadlines.delete(wait);
    wait.deadline = -Infinity;
    return true;
  }

  private timedWaits(): Wait[] {
    if (this.deadlines.size === 0) return [];
    const present = new Set(this.scheduler.threads.map(({ wait }) => wait));
    for (const wait of this.deadlines.keys()) if (!present.has(wait)) this.deadlines.delete(wait);
    return [...this.deadlines.keys()];
  }

  private isUnjournaled({ needsEventLoop, promise }: Wait): boolean {
    return needsEventLoop && (promise === null || !this.isJournaled(promise));
  }
}
