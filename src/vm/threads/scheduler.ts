/**
 * Pre-emptive green threads. Each interpreter has a scheduler, which resumes one thread's Computation at a time.
 * A thread gives way by throwing an Unwind that carries a Wait: in a blocking native, or at a checkpoint once its
 * slice is used up.
 *
 * Three loops resume threads, and differ in what they do when none can run:
 *   - `pump` serves promises. It returns to the event loop, or blocks for a while if Python owns the process.
 *   - `runSync` blocks.
 *   - `waitInPlace` serves a thread that cannot unwind. It runs the others on top of that thread's JavaScript frames.
 */
import type { Watch } from "../../host/waiter.ts";
import { checkHeap } from "../../objects/lifetime/heap.ts";
import { collectIfDue } from "../../objects/lifetime/pacing.ts";
import { Abort, PyException, runtimeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { collector } from "../../objects/lifetime/collector.ts";
import { andThen, barrier, Computation, type Outcome, Unwind } from "../../objects/protocol/suspension.ts";
import { type CallStack, switchStack } from "../stack.ts";
import { afterEventLoopTurn, whereThrowingIsCheap } from "./event-loop.ts";
import { Pace } from "./pace.ts";
import { runSignalHandler, signalState } from "./signals.ts";
import { Thread, ThreadIdentity, Wait } from "./thread.ts";

const TICKS_ALONE = 20_000;
const TICKS_SHARED = 1000;
const TICKS_AT_FIRST = 500;
/** How long the event loop goes unvisited: briefly where others need it, else just so that weak references clear. */
const VISIT_SHARED_MS = 12;
const VISIT_OWNED_MS = 200;
/** A visit sets compiled code aside, so they grow this rare while nothing new is watched and signals need none. */
const VISIT_UNWATCHED_MS = 5000;
/** How often a busy interpreter asks about descriptors and signals. */
const POLL_MS = 2;
const SIGNAL_MS = 25;
/** When a visit is this late, signals can no longer wait for the event loop. */
const STRANDED_MS = 300;
/** A thread that spins beneath a barrier for this long may be waiting for another, so the others get a turn. */
const STARVATION_MS = 250;

const NO_WAIT = new Wait(null, 0);

/** How an interpreter takes turns with the system threads of C extensions. */
export interface LockSharing {
  /** Has another system thread run the others: one run on top of this might block in C, and bury it. */
  standAside(): true;
  /** Lets those that want the interpreter have it for a while. */
  giveWay(): void;
  /** `Waiter.poll`, giving way meanwhile. */
  poll(watches: readonly Watch[], timeoutMs: number): boolean;
}

export class Scheduler {
  /** Set once an extension is loaded. */
  sharing: LockSharing | null = null;
  readonly main = new ThreadIdentity(0);
  /** Unfinished threads, the one that ran longest ago first. */
  readonly threads: Thread[] = [];
  running: Thread | null = null;
  switchIntervalMs = 5;
  /** Nothing else needs the event loop, so waits may block. */
  ownsProcess = false;
  /** The interpreter is shutting down: only the main thread runs. */
  isFinalizing = false;
  /** Checks limits, at checkpoints and during waits, and throws an Abort to end every thread. */
  guard: (() => void) | null = null;
  /** A new thread runs this first. It may run Python code. */
  greetThread: (() => void) | null = null;
  /** Counts the times that `pump` has come back from the event loop. */
  visits = 0;
  visitDue = Infinity;

  private readonly interpreter = current.interpreter;
  private readonly waiter = current.interpreter.host.waiter;
  private readonly pace = new Pace(TICKS_ALONE);
  private lastSerial = 0;
  private hasWorked = false;
  private hasLeftEventLoop = false;
  private lastVisit = 0;
  private watchedAtLastVisit = 0;
  private mainStack: CallStack | undefined;
  private sliceEnd = 0;
  private pollDue = 0;
  private signalsDue = performance.now() + SIGNAL_MS;
  private aborted: Abort | null = null;
  private pumpState: "stopped" | "scheduled" | "running" = "stopped";
  private timer: ReturnType<typeof setTimeout> | undefined;

  get identity(): ThreadIdentity {
    return this.running?.identity ?? this.main;
  }

  newIdentity(): ThreadIdentity {
    return new ThreadIdentity(++this.lastSerial);
  }

  /** Adds a thread that runs the resumable `body`. */
  start(identity: ThreadIdentity, body: () => Outcome, onFinish: Thread["onFinish"], stack?: CallStack): Thread {
    const computation = new Computation(() => (this.greetThread?.(), body()));
    const thread = this.entered(() => new Thread(identity, computation, onFinish, stack));
    this.threads.push(thread);
    this.pace.restart();
    current.ticks = Math.min(current.ticks, this.tickBudget());
    return thread;
  }

  /** Runs the resumable `body` as the main thread, or as a new one if that is busy, sharing the event loop. */
  runAsync(body: () => Value): Promise<Value> {
    return new Promise((resolve, reject) => {
      const settle: Thread["onFinish"] = (result, failure) => (failure === null ? resolve(result) : reject(failure));
      if (this.mainThread() === undefined) this.startMain(body, settle);
      else this.start(this.newIdentity(), body, settle);
      if (this.running === null && this.pumpState === "stopped") this.pump();
      else this.wake();
    });
  }

  /** Runs the resumable `body` to its end. From a host function that Python called, it runs in the calling thread. */
  runSync(body: () => Value): Value {
    return this.entered(() => {
      if (this.running !== null && top.scheduler === this) return barrier(body);
      let outcome: [Value, object | null] = [null, null];
      const settle: Thread["onFinish"] = (result, failure) => (outcome = [result, failure]);
      const thread = this.mainThread() ? this.start(this.identity, body, settle) : this.startMain(body, settle);
      thread.isSynchronous = true;
      try {
        this.resume(thread);
        while (!thread.isFinished) if (!this.runNext()) this.idleOrFail(thread);
      } catch (thrown) {
        this.stopAll(thrown);
        throw thrown;
      }
      if (this.threads.length > 0) this.wake();
      if (outcome[1] !== null) throw outcome[1];
      return outcome[0];
    });
  }

  /** Ends every thread, without running its `finally` blocks. The interpreter can be used again afterwards. */
  abort(abort: Abort): void {
    if (this.running === null) return this.stopAll(abort);
    this.aborted = abort;
    current.ticks = -1;
  }

  /** Has a thread run a resumable action as soon as it can, even in the middle of a wait. */
  interrupt(thread: Thread, action: () => Outcome): void {
    thread.interrupts.push(action);
    if (thread === this.running) current.ticks = -1;
    else this.wake();
  }

  /** Has the main thread run the Python handler of a signal. */
  deliverSignal(signal: number): void {
    const state = this.entered(signalState);
    if (state.blocked.has(signal)) return void state.pending.add(signal);
    this.entered(() => state.wake?.(signal));
    const main = this.mainThread();
    if (main !== undefined) this.interrupt(main, () => runSignalHandler(signal));
  }

  collectSignals(): void {
    if (this.waiter?.takeSignals === undefined) return;
    if (performance.now() > this.visitDue + STRANDED_MS) this.waiter.leaveEventLoop?.();
    for (const signal of this.waiter.takeSignals()) this.deliverSignal(signal);
    this.signalsDue = performance.now() + SIGNAL_MS;
  }

  /** Something outside Python, such as a promise, may have let a thread go on. */
  wake(): void {
    if (this.pumpState !== "stopped") return;
    clearTimeout(this.timer);
    this.pumpState = "scheduled";
    afterEventLoopTurn(() => void whereThrowingIsCheap(() => this.pump()));
  }

  /** Whether the running thread can be set aside until the event loop has done something. */
  canVisitEventLoop(): boolean {
    if (current.barriers > 0 || this.running === null || this.running.isSynchronous) return false;
    return !this.threads.some((thread) => thread.isSynchronous || (thread.isActive && thread !== this.running));
  }

  /** Resumable. */
  checkpoint(): void {
    if (!this.hasWorked) this.interpreter.host.prepareForWork?.();
    this.hasWorked = true;
    const now = performance.now();
    this.pace.adjust(now);
    current.ticks = this.tickBudget();
    this.checkLimits();
    this.sharing?.giveWay();
    const thread = this.running;
    if (thread === null) return;
    if (checkHeap(now) && current.barriers === 0) throw new Unwind(() => null, NO_WAIT);
    if (now >= this.signalsDue) this.collectSignals();
    if (thread.interrupts.length > 0) return void runInterrupts(thread, () => null);
    if (now >= this.visitDue && this.mayPutOffVisit(now)) this.visitDue = now + VISIT_OWNED_MS;
    const isVisitDue = now >= this.visitDue && this.canVisitEventLoop();
    if (!isVisitDue && (now < this.sliceEnd || this.threads.length === 1)) return;
    if (current.barriers === 0) throw new Unwind(() => null, NO_WAIT);
    if (now < this.sliceEnd + STARVATION_MS) return;
    this.runNext();
    this.sliceEnd = performance.now() - STARVATION_MS + this.switchIntervalMs;
  }

  /** Returns once the wait is over or the thread is interrupted; or sets the thread aside, to go on with `rest`. */
  suspend(thread: Thread, wait: Wait, rest: () => Outcome): void {
    if (current.barriers > 0) return this.waitInPlace(thread, wait);
    const mayBlock = this.threads.length === 1 && !wait.needsEventLoop && (this.ownsProcess || thread.isSynchronous);
    if (!mayBlock || (this.ownsProcess && performance.now() >= this.visitDue)) throw new Unwind(rest, wait);
    thread.wait = wait;
    try {
      this.idleOrFail(thread);
    } finally {
      thread.wait = null;
    }
  }

  private mayPutOffVisit(now: number): boolean {
    if (!this.ownsProcess || this.threads.length > 1 || now > this.lastVisit + VISIT_UNWATCHED_MS) return false;
    // After this, one more visit fetches any signal that has come so far.
    const hasLeft = this.hasLeftEventLoop;
    this.hasLeftEventLoop = this.waiter?.leaveEventLoop?.() ?? false;
    return hasLeft && collector().watchCount === this.watchedAtLastVisit;
  }

  /** Goes on with what a system thread was running when it lost the interpreter to another. */
  adopt(thread: Thread | null, stack: CallStack): void {
    this.running = thread;
    top.scheduler = thread === null ? null : this;
    switchStack(stack);
  }

  /** Runs a thread or waits for one, on behalf of a system thread that is busy in C. */
  standIn(): void {
    // The event loop is out of reach, so whoever waits for a visit must do without.
    this.visits++;
    if (!this.runNext()) this.idle(null, Infinity);
  }

  private waitInPlace(thread: Thread, wait: Wait): void {
    thread.wait = wait;
    try {
      do if (!this.runNext()) this.idleOrFail(thread);
      while (!thread.canRun(performance.now()));
    } finally {
      thread.wait = null;
      this.sliceEnd = performance.now() + this.switchIntervalMs;
    }
  }

  private pump(): void {
    if (this.running !== null) return;
    clearTimeout(this.timer);
    this.pumpState = "running";
    if (this.ownsProcess) this.entered(collectIfDue);
    this.visits++;
    this.lastVisit = performance.now();
    this.visitDue = performance.now() + (this.ownsProcess ? VISIT_OWNED_MS : VISIT_SHARED_MS);
    let delay = Infinity;
    try {
      delay = this.entered(() => this.runUntilVisit());
    } catch (thrown) {
      this.stopAll(thrown);
    }
    this.pumpState = "stopped";
    this.visitDue = Infinity;
    if (delay <= 0) this.wake();
    else if (delay < Infinity) this.timer = setTimeout(() => this.pump(), Math.min(delay, 2 ** 30));
  }

  /** Returns how long the event loop may have before there is more to do. */
  private runUntilVisit(): number {
    this.watchedAtLastVisit = collector().watchCount;
    while (this.threads.some((thread) => !thread.isDaemon)) {
      if (performance.now() >= this.visitDue) return 0;
      if (this.runNext()) continue;
      const mayBlock = this.ownsProcess && !this.threads.some((thread) => thread.wait?.needsEventLoop);
      if (mayBlock && this.idle(null, this.visitDue)) continue;
      this.idle(null, 0);
      if (this.runNext()) continue;
      const mustPoll = this.threads.some((thread) => thread.wait !== null && thread.wait.watches.length > 0);
      const longest = mustPoll ? POLL_MS : this.guard !== null || this.ownsProcess ? SIGNAL_MS : Infinity;
      return Math.min(longest, this.nextDeadline(null) - performance.now());
    }
    return Infinity;
  }

  /** Gives one thread a turn, if any can run. */
  private runNext(): boolean {
    const { threads } = this;
    const now = performance.now();
    if (now >= this.pollDue) this.idle(this.running, 0);
    for (let i = 0; i < threads.length; i++) {
      const thread = threads[i];
      if (thread.isActive || !this.isEligible(thread) || !thread.canRun(now)) continue;
      if (this.sharing !== null && this.running !== null) return this.sharing.standAside();
      threads.splice(i, 1);
      threads.push(thread);
      this.resume(thread);
      return true;
    }
    return false;
  }

  private resume(thread: Thread): void {
    const outer = this.running;
    const outerStack = switchStack(thread.stack);
    const outerScheduler = top.scheduler;
    top.scheduler = this;
    this.running = thread;
    thread.isActive = true;
    thread.wait = null;
    this.sliceEnd = performance.now() + this.switchIntervalMs;
    current.ticks = thread.interrupts.length > 0 ? -1 : this.tickBudget();
    let failure: PyException | null = null;
    try {
      thread.wait = thread.computation.run() as Wait | null;
    } catch (thrown) {
      if (!(thrown instanceof PyException)) throw thrown;
      failure = thrown;
    } finally {
      thread.isActive = false;
      this.running = outer;
      top.scheduler = outerScheduler;
      switchStack(outerStack);
    }
    if (thread.wait !== null || thread.isFinished) return;
    this.threads.splice(this.threads.indexOf(thread), 1);
    thread.isFinished = true;
    thread.onFinish(thread.computation.result ?? null, failure);
  }

  /** Blocks for `waiting`, which cannot return to the event loop, or makes it raise if nothing could ever wake it. */
  private idleOrFail(waiting: Thread): void {
    const mayVisit = this.ownsProcess && current.barriers === 0 && waiting === this.running && !waiting.isSynchronous;
    let problem: string | null = null;
    if (this.isStuck(waiting)) {
      problem = this.threads.some((thread) => thread.wait?.needsEventLoop)
        ? "cannot wait here for a thread that is waiting for a promise; use runAsync"
        : "deadlock: no thread that can run is able to end this wait";
    } else if (!this.idle(waiting, mayVisit ? this.visitDue : Infinity)) {
      problem = waiting.isSynchronous
        ? "this host cannot block; use runAsync"
        : "this host cannot block inside a method that native code called, such as __eq__ or __repr__";
    }
    if (problem === null) return;
    const error = runtimeError(problem);
    waiting.interrupts.push(() => {
      throw error;
    });
  }

  private isStuck(waiting: Thread): boolean {
    if (this.sharing !== null || this.nextDeadline(waiting) < Infinity || this.watches(waiting).length > 0)
      return false;
    // A plain deadlock on the command line hangs until a signal, as it does in CPython.
    const isBeyondReach = (thread: Thread): boolean =>
      thread !== waiting && (thread.isActive || thread.wait?.needsEventLoop === true);
    return !this.ownsProcess || this.threads.some(isBeyondReach);
  }

  /** Blocks until a thread may be able to run, or until `latest`. Returns false if the host cannot block. */
  private idle(waiting: Thread | null, latest: number): boolean {
    this.checkLimits();
    const watches = this.watches(waiting);
    const now = performance.now();
    const longest = this.guard === null ? 60_000 : SIGNAL_MS;
    const timeout = latest <= now ? 0 : Math.max(0, Math.min(longest, latest - now, this.nextDeadline(waiting) - now));
    if (this.waiter === undefined) {
      for (const watch of watches) watch.found = watch.wanted;
      const { clocks } = this.interpreter.host;
      if (timeout > 0 && watches.length === 0) {
        if (clocks.sleepMs === undefined) return false;
        clocks.sleepMs(timeout);
      }
    } else if (timeout > 0 || watches.length > 0 || (this.sharing !== null && latest > now)) {
      if ((this.sharing ?? this.waiter).poll(watches, timeout)) this.signalsDue = 0;
    }
    if (now >= this.signalsDue) this.collectSignals();
    this.pollDue = performance.now() + POLL_MS;
    return true;
  }

  /** Threads buried beneath `waiting` cannot go on before it does, so their waits do not count. */
  private canResume(thread: Thread, waiting: Thread | null): boolean {
    return thread === waiting || (!thread.isActive && this.isEligible(thread));
  }

  private watches(waiting: Thread | null): Watch[] {
    const watches: Watch[] = [];
    for (const thread of this.threads) {
      if (thread.wait === null || !this.canResume(thread, waiting)) continue;
      for (const watch of thread.wait.watches) watches.push(watch);
    }
    return watches;
  }

  private nextDeadline(waiting: Thread | null): number {
    let deadline = Infinity;
    for (const thread of this.threads) {
      if (!this.canResume(thread, waiting)) continue;
      const isDue = thread.wait === null || thread.interrupts.length > 0 || thread.wait.isSatisfied();
      deadline = Math.min(deadline, isDue ? 0 : thread.wait!.deadline);
    }
    return deadline;
  }

  private isEligible(thread: Thread): boolean {
    return !this.isFinalizing || thread.identity === this.main;
  }

  /** Throws the Abort, if the interpreter is to stop. */
  checkLimits(): void {
    if (this.aborted !== null) throw this.aborted;
    this.guard?.();
  }

  private stopAll(failure: unknown): void {
    const abort = failure instanceof Abort ? failure : new Abort(failure);
    // Threads still on the JavaScript stack end as the Abort passes them, and the outermost loop comes back here.
    this.aborted = this.running === null ? null : abort;
    if (this.running !== null) return;
    this.mainStack = undefined;
    for (const thread of this.threads.splice(0)) {
      thread.isFinished = true;
      this.entered(() => thread.onFinish(null, abort));
    }
  }

  private mainThread(): Thread | undefined {
    return this.threads.find((thread) => thread.stack === this.mainStack);
  }

  /** The main thread keeps its stack from one run to the next, and with it its trace function and context. */
  private startMain(body: () => Value, onFinish: Thread["onFinish"]): Thread {
    const thread = this.start(this.main, body, onFinish, this.mainStack);
    this.mainStack = thread.stack;
    return thread;
  }

  private tickBudget(): number {
    const isPunctual = this.guard !== null || (!this.ownsProcess && this.running?.isSynchronous === false);
    return isPunctual ? Math.min(this.pace.ticks, this.usualTickBudget()) : this.usualTickBudget();
  }

  private usualTickBudget(): number {
    if (this.threads.length < 2) return this.hasWorked ? TICKS_ALONE : TICKS_AT_FIRST;
    return Math.max(10, Math.min(TICKS_SHARED, Math.floor(this.switchIntervalMs * TICKS_SHARED)));
  }

  private entered<T>(action: () => T): T {
    const outer = current.interpreter;
    current.interpreter = this.interpreter;
    try {
      return action();
    } finally {
      current.interpreter = outer;
    }
  }
}

/** The scheduler whose thread is executing. One interpreter can call another through the host. */
const top: { scheduler: Scheduler | null } = { scheduler: null };

/** The scheduler of the current interpreter. */
export const currentScheduler = perInterpreter(() => new Scheduler());

/** Runs what has interrupted the thread, and then `rest`. Resumable. */
export function runInterrupts<R extends Outcome>(thread: Thread, rest: () => R): R {
  const action = thread.interrupts.shift();
  if (action === undefined) return rest();
  // If this one raises, the next checkpoint takes up the others.
  if (thread.interrupts.length > 0) current.ticks = Math.min(current.ticks, 100);
  return andThen(action, () => runInterrupts(thread, rest));
}

/** The VM calls this whenever `--current.ticks < 0`. Resumable. */
export function checkpoint(): void {
  currentScheduler().checkpoint();
}

/** Runs the resumable `main` of a program that owns its process. Rejects with a PyException or an Abort. */
export function runMainThread(main: () => Value): Promise<Value> {
  const scheduler = currentScheduler();
  scheduler.ownsProcess = true;
  return whereThrowingIsCheap(() => scheduler.runAsync(main));
}

/** State that each thread has its own copy of, made at first use. Returns the function that finds it. */
export function perThread<T>(create: () => T): () => T {
  return () => {
    const { state } = currentScheduler().identity;
    if (!state.has(create)) state.set(create, create());
    return state.get(create) as T;
  };
}
