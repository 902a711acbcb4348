/**
 * Runs threads from the event loop, for callers that await a promise. Each turn ends in a *visit* to the event loop,
 * when one is due or no thread can run. If Python owns the process, a turn may block instead.
 */
import { collector } from "../../objects/lifetime/collector.ts";
import { collectIfDue } from "../../objects/lifetime/pacing.ts";
import { afterEventLoopTurn, whereThrowingIsCheap } from "./event-loop.ts";
import { POLL_MS, SIGNAL_MS } from "./pace.ts";
import { rota } from "./rota.ts";
import type { Scheduler } from "./scheduler.ts";

/** If Python owns the process, the event loop is visited just so that weak references clear. Else the rota decides. */
const VISIT_OWNED_MS = 200;
/** At first, signals come through the event loop: catching them without it is not worth its cost to a short program. */
const VISIT_AT_FIRST_MS = 70;
/** A visit sets compiled code aside, so they grow this rare while nothing new is watched and signals need none. */
const VISIT_UNWATCHED_MS = 5000;

export class Pump {
  /** Counts the times that it has come back from the event loop. */
  visits = 0;
  visitDue = Infinity;
  private state: "stopped" | "scheduled" | "running" = "stopped";
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isPutOff = false;
  private hasLeftEventLoop = false;
  private readonly birth = performance.now();
  private lastVisit = 0;
  private watchedAtLastVisit = 0;

  constructor(private readonly scheduler: Scheduler) {}

  /** Takes a turn now if it can, and else soon. */
  start(): void {
    const isFree = this.scheduler.running === null && this.state === "stopped";
    if (isFree && rota.isOpenTo(this)) return this.turn();
    this.isPutOff ||= isFree;
    this.wake();
  }

  /** Takes the turn that other interpreters have put off, so that a synchronous call does not overtake an earlier one. */
  catchUp(): void {
    if (this.isPutOff && this.scheduler.order === null) this.turn();
  }

  wake(isBusy = false): void {
    if (this.state !== "stopped") return;
    clearTimeout(this.timer);
    this.state = "scheduled";
    if (this.scheduler.ownsProcess) afterEventLoopTurn(() => void whereThrowingIsCheap(() => this.turn()));
    else rota.request(() => this.state === "scheduled" && this.turn(), isBusy);
  }

  /** For a checkpoint: whether the running thread should give way to the event loop. */
  isVisitDue(now: number): boolean {
    if (now >= this.visitDue && this.mayPutOffVisit(now)) this.visitDue = now + VISIT_OWNED_MS;
    return now >= this.visitDue && this.scheduler.canVisitEventLoop();
  }

  private get visitInterval(): number {
    const { ownsProcess, waiter } = this.scheduler;
    return !ownsProcess ? rota.turnMs : waiter?.isReady?.() === false ? VISIT_AT_FIRST_MS : VISIT_OWNED_MS;
  }

  private mayPutOffVisit(now: number): boolean {
    const { ownsProcess, threads, waiter } = this.scheduler;
    if (!ownsProcess || threads.length > 1 || now > this.lastVisit + VISIT_UNWATCHED_MS) return false;
    if (now < this.birth + VISIT_OWNED_MS) return false;
    // After this, one more visit fetches any signal that has come so far.
    const hasLeft = this.hasLeftEventLoop;
    this.hasLeftEventLoop = waiter?.leaveEventLoop?.() ?? false;
    return hasLeft && collector().watchCount === this.watchedAtLastVisit;
  }

  private turn(): void {
    const { scheduler } = this;
    if (scheduler.running !== null) return;
    clearTimeout(this.timer);
    this.state = "running";
    this.isPutOff = false;
    if (scheduler.ownsProcess) scheduler.entered(collectIfDue);
    this.visits++;
    this.lastVisit = performance.now();
    this.visitDue = performance.now() + this.visitInterval;
    let delay = Infinity;
    try {
      delay = scheduler.entered(() => this.runUntilVisit());
    } catch (thrown) {
      scheduler.stopAll(thrown);
    }
    this.state = "stopped";
    const now = performance.now();
    const isBusy = now >= this.visitDue;
    this.visitDue = Infinity;
    if (!scheduler.ownsProcess) rota.spend(this, now - this.lastVisit);
    if (delay <= 0) this.wake(isBusy);
    else if (delay < Infinity) this.timer = setTimeout(() => this.start(), Math.min(delay, 2 ** 30));
  }

  /** Returns how long the event loop may have before there is more to do. */
  private runUntilVisit(): number {
    const { scheduler } = this;
    const { threads, ownsProcess } = scheduler;
    this.watchedAtLastVisit = collector().watchCount;
    while (threads.some((thread) => !thread.isDaemon)) {
      if (performance.now() >= this.visitDue) return 0;
      if (scheduler.runNext()) continue;
      const mayBlock = ownsProcess && !threads.some((thread) => thread.wait?.needsEventLoop);
      if (mayBlock && scheduler.idle(null, this.visitDue)) continue;
      scheduler.idle(null, 0);
      if (scheduler.runNext()) continue;
      const mustPoll = threads.some((thread) => thread.wait !== null && thread.wait.watches.length > 0);
      const longest = mustPoll ? POLL_MS : scheduler.limits.guardsWaits || ownsProcess ? SIGNAL_MS : Infinity;
      return Math.min(longest, scheduler.nextDeadline(null) - performance.now());
    }
    return Infinity;
  }
}
