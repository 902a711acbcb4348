/**
 * Pre-emptive green threads. Each interpreter has a scheduler, which resumes one thread's Computation at a time.
 * A thread gives way by throwing an Unwind that carries a Wait: in a blocking native, or at a checkpoint once its
 * slice is used up.
 *
 * Three loops resume threads, and differ in what they do when none can run:
 *   - The Pump serves promises. It returns to the event loop, or blocks for a while if Python owns the process.
 *   - `runSync` blocks.
 *   - An Excursion serves a thread beneath a barrier. It runs the others on top of that thread's JavaScript frames.
 */
import type { Watch } from "../../host/waiter.ts";
import { Abort, PyException, runtimeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current, ticks, perInterpreter } from "../../objects/model/state.ts";
import { type Anything, barrier, Computation, type Resumable, setAside } from "../../objects/protocol/suspension.ts";
import { type CallStack, switchStack } from "../stack.ts";
import { whereThrowingIsCheap } from "./event-loop.ts";
import { Excursion, HOLDER_MS } from "./in-place.ts";
import { Limits } from "./limits.ts";
import type { LockSharing } from "./lock-sharing.ts";
import { Pace, POLL_MS, SIGNAL_MS } from "./pace.ts";
import { Pump } from "./pump.ts";
import { SignalInbox } from "./signals.ts";
import { Thread, ThreadIdentity, type Wait } from "./thread.ts";
import type { TurnOrder } from "./turn-order.ts";

/** A thread that spins beneath a barrier for this long may be waiting for another, so the others get a turn. */
const STARVATION_MS = 250;

export const BENEATH_BARRIER = "in a __hash__ or __eq__ that a dict or a set called, or in a call from C or JavaScript";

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
  /** A new thread runs this first. It may run Python code. */
  greetThread: (() => void) | null = null;
  /** Set where the order of turns must not depend on the clock. */
  order: TurnOrder | null = null;
  readonly limits = new Limits();
  readonly pace = new Pace(this);
  readonly pump = new Pump(this);
  readonly signals = new SignalInbox(this);
  readonly host = current.interpreter.host;
  readonly waiter = this.host.waiter;

  private readonly interpreter = current.interpreter;
  private lastSerial = 0;
  private mainStack: CallStack | undefined;
  private sliceEnd = 0;
  private keptSliceEnd = 0;
  private pollDue = 0;
  private alone: Thread | null = null;

  get identity(): ThreadIdentity {
    return this.running?.identity ?? this.main;
  }

  newIdentity(): ThreadIdentity {
    return new ThreadIdentity(++this.lastSerial);
  }

  /** Adds a thread that runs the resumable `body`. */
  start(
    identity: ThreadIdentity,
    body: () => Resumable<Value | void>,
    onFinish: Thread["onFinish"],
    stack?: CallStack,
  ): Thread {
    const computation = new Computation(() => (this.greetThread?.(), body()));
    const thread = this.entered(() => new Thread(identity, computation, onFinish, stack));
    this.threads.push(thread);
    this.pace.restart();
    return thread;
  }

  /** Runs the resumable `body` as the main thread, or as a new one if that is busy, sharing the event loop. */
  runAsync(body: () => Resumable): Promise<Value> {
    return new Promise((resolve, reject) => {
      const settle: Thread["onFinish"] = (result, failure) => (failure === null ? resolve(result) : reject(failure));
      if (this.mainThread() === undefined) this.startMain(body, settle);
      else this.start(this.newIdentity(), body, settle);
      this.pump.start();
    });
  }

  /** Runs the resumable `body` to its end. From a host function that Python called, it runs in the calling thread. */
  runSync(body: () => Resumable): Value {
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
    this.limits.pending = abort;
    ticks[0] = -1;
  }

  /** Has a thread run a resumable action as soon as it can, even in the middle of a wait. */
  interrupt(thread: Thread, action: () => Resumable<Anything>): void {
    thread.interrupts.push(action);
    if (thread === this.running) ticks[0] = -1;
    else this.wake();
  }

  /** Something outside Python, such as a promise, may have let a thread go on. */
  wake(): void {
    this.pump.wake();
  }

  /** Whether the running thread can be set aside until the event loop has done something. */
  canVisitEventLoop(): boolean {
    if (current.barriers > 0 || this.running === null || this.running.isSynchronous) return false;
    return !this.threads.some((thread) => thread.isSynchronous || (thread.isActive && thread !== this.running));
  }

  isSliceOver(now: number): boolean {
    if (this.order !== null) return this.order.isSliceOver();
    return now >= this.sliceEnd && this.threads.length > 1;
  }

  /** Has a thread that is about to be set aside run again before any other. */
  keepTurn(thread: Thread): void {
    this.threads.unshift(...this.threads.splice(this.threads.indexOf(thread), 1));
    this.keptSliceEnd = this.sliceEnd;
  }

  /** For a thread whose slice is over, but which cannot be set aside. */
  runOthersIfStarved(now: number): void {
    const patience = this.running!.heldLocks.length > 0 ? HOLDER_MS : STARVATION_MS;
    if (this.order === null && now < this.sliceEnd + patience) return;
    this.runNext();
    this.sliceEnd = performance.now() - patience + this.switchIntervalMs;
  }

  /** Returns once the wait may be over, or the thread is interrupted. */
  suspend(thread: Thread, until: Wait): Resumable<void> {
    if (current.barriers > 0) return setAside(until);
    const mayBlock = this.threads.length === 1 && !until.needsEventLoop && (this.ownsProcess || thread.isSynchronous);
    if (!mayBlock || this.order !== null || (this.ownsProcess && performance.now() >= this.pump.visitDue))
      return setAside(until);
    thread.wait = until;
    try {
      this.idleOrFail(thread);
    } finally {
      thread.wait = null;
    }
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
    this.pump.visits++;
    if (!this.runNext()) this.idle(null, Infinity);
  }

  finishInPlace(computation: Computation, until: Wait): void {
    try {
      new Excursion(this.running!, computation).finish(this, until);
    } finally {
      this.sliceEnd = performance.now() + this.switchIntervalMs;
    }
  }

  /** Gives one thread a turn, if any can run. */
  runNext(): boolean {
    return this.order === null ? this.runLongestWaiting() : this.order.runNext();
  }

  runLongestWaiting(): boolean {
    const { threads } = this;
    const now = performance.now();
    if (now >= this.pollDue) this.idle(this.running, 0);
    for (let i = 0; i < threads.length; i++) {
      const thread = threads[i];
      if (thread === this.running || !this.canResume(thread, null) || !thread.canRun(now)) continue;
      if (this.sharing !== null && this.running !== null) return this.sharing.standAside();
      threads.splice(i, 1);
      threads.push(thread);
      this.resume(thread);
      return true;
    }
    return false;
  }

  resume(thread: Thread): void {
    const outer = this.running;
    const outerStack = switchStack(thread.stack);
    const outerScheduler = top.scheduler;
    top.scheduler = this;
    this.running = thread;
    const { excursion } = thread;
    thread.isActive = true;
    thread.wait = null;
    this.sliceEnd = this.keptSliceEnd || performance.now() + this.switchIntervalMs;
    this.keptSliceEnd = 0;
    ticks[0] = thread.interrupts.length > 0 ? -1 : this.pace.refill();
    this.limits.onSwitch?.(thread);
    let failure: PyException | null = null;
    try {
      if (excursion !== null) return excursion.resume();
      thread.wait = thread.computation.run() as Wait | null;
    } catch (thrown) {
      if (!(thrown instanceof PyException)) throw thrown;
      failure = thrown;
    } finally {
      thread.isActive = excursion !== null;
      this.running = outer;
      top.scheduler = outerScheduler;
      switchStack(outerStack);
      this.limits.onSwitch?.(outer);
    }
    if (thread.wait !== null || thread.isFinished) return;
    this.threads.splice(this.threads.indexOf(thread), 1);
    thread.isFinished = true;
    thread.onFinish((thread.computation.result ?? null) as Value, failure);
  }

  /** Blocks for `waiting`, which cannot return to the event loop, or makes it raise if nothing could ever wake it. */
  idleOrFail(waiting: Thread): void {
    const mayVisit = this.ownsProcess && current.barriers === 0 && waiting === this.running && !waiting.isSynchronous;
    let problem: string | null = null;
    if (this.isStuck(waiting)) {
      problem = this.threads.some((thread) => thread.wait?.needsEventLoop)
        ? "cannot wait here for a thread that is waiting for a promise; use runAsync"
        : "deadlock: no thread that can run is able to end this wait";
    } else if (!this.idle(waiting, mayVisit ? this.pump.visitDue : Infinity)) {
      problem = waiting.isSynchronous
        ? "this host cannot block; use runAsync"
        : `this host cannot block ${BENEATH_BARRIER}`;
    }
    if (problem === null) return;
    const error = runtimeError(problem);
    waiting.interrupts.push(() => {
      throw error;
    });
  }

  /** Blocks for a sleeping thread, without a look at the others. */
  idleAlone(thread: Thread): void {
    this.alone = thread;
    try {
      this.idleOrFail(thread);
    } finally {
      this.alone = null;
    }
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
  idle(waiting: Thread | null, latest: number): boolean {
    this.limits.check();
    const watches = this.watches(waiting);
    const now = performance.now();
    const longest = this.limits.guardsWaits ? SIGNAL_MS : 60_000;
    const timeout = latest <= now ? 0 : Math.max(0, Math.min(longest, latest - now, this.nextDeadline(waiting) - now));
    if (this.waiter === undefined) {
      for (const watch of watches) watch.found = watch.wanted;
      const { clocks } = this.host;
      if (timeout > 0 && watches.length === 0) {
        if (clocks.sleepMs === undefined) return false;
        clocks.sleepMs(timeout);
      }
    } else if (timeout > 0 || watches.length > 0 || (this.sharing !== null && latest > now)) {
      if ((this.sharing ?? this.waiter).poll(watches, timeout)) this.signals.collect();
    }
    this.signals.collectIfDue(now);
    this.pollDue = performance.now() + POLL_MS;
    return true;
  }

  /** A buried thread can go on only above its barrier, and not even there if it has frames of C. */
  private canResume(thread: Thread, waiting: Thread | null): boolean {
    if (thread === waiting || this.alone !== null) return thread === waiting;
    return (!thread.isActive || (thread.excursion !== null && this.sharing === null)) && this.isEligible(thread);
  }

  private watches(waiting: Thread | null): Watch[] {
    const watches: Watch[] = [];
    for (const thread of this.threads) {
      if (thread.wait === null || !this.canResume(thread, waiting)) continue;
      for (const watch of thread.wait.watches) watches.push(watch);
    }
    return watches;
  }

  nextDeadline(waiting: Thread | null): number {
    let deadline = this.order?.nextDeadline() ?? Infinity;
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

  stopAll(failure: unknown): void {
    const abort = failure instanceof Abort ? failure : new Abort(failure);
    // Threads still on the JavaScript stack end as the Abort passes them, and the outermost loop comes back here.
    this.limits.pending = this.running === null ? null : abort;
    if (this.running !== null) return;
    this.mainStack = undefined;
    for (const thread of this.threads.splice(0)) {
      this.entered(() => this.abandon(thread, abort));
      thread.isFinished = true;
      this.entered(() => thread.onFinish(null, abort));
    }
  }

  /** No more of the thread's Python code runs, so this releases what its `with` statements would have. */
  private abandon(thread: Thread, abort: Abort): void {
    const outerStack = switchStack(thread.stack);
    this.running = thread;
    this.limits.pending = abort;
    ticks[0] = -1;
    thread.computation.abandon(abort);
    this.running = this.limits.pending = null;
    switchStack(outerStack);
    while (thread.heldLocks.length > 0) thread.heldLocks.pop()!.abandon();
  }

  mainThread(): Thread | undefined {
    return this.threads.find((thread) => thread.stack === this.mainStack);
  }

  /** The main thread keeps its stack from one run to the next, and with it its trace function and context. */
  private startMain(body: () => Resumable, onFinish: Thread["onFinish"]): Thread {
    const thread = this.start(this.main, body, onFinish, this.mainStack);
    this.mainStack = thread.stack;
    return thread;
  }

  entered<T>(action: () => T): T {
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

/** Runs the resumable `main` of a program that owns its process. Rejects with a PyException or an Abort. */
export function runMainThread(main: () => Resumable): Promise<Value> {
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
