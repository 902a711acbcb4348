/**
 * The way into an interpreter from JavaScript, and out again. Every call passes here, to be held to the limits and to
 * have what it raises turned into an error of the host's. Stopping one call stops every thread of the interpreter.
 */
import { Abort, type PyException, toPythonError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { perInterpreter } from "../objects/model/state.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { NO_WAIT } from "../vm/threads/checkpoint.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import { type Allowance, Budget } from "./budget.ts";
import { disposedError, LimitError } from "./errors.ts";
import { describeException } from "./exceptions.ts";
import type { Call, Context } from "./requests.ts";
import { stopTraceback } from "./stop-traceback.ts";
import { Stops } from "./stops.ts";

/** One call from the host. */
export interface Entry {
  readonly allowance: Allowance;
  readonly context: Context | undefined;
  result: unknown;
  /** Set as soon as anything is known of an exception, in case time runs out while its traceback is made. */
  failure: Error | null;
  /** What it fails with, once a limit has stopped the interpreter. */
  limitError: LimitError | null;
}

const NO_OPTIONS: Call = {};

export class Gate {
  readonly scheduler = currentScheduler();
  readonly budget = new Budget(this.scheduler, (limit) => this.exceed(limit));
  readonly stops = new Stops();
  isDisposed = false;
  /** Repairs what stopped threads left behind. It runs at the start of the next call. */
  recover: (() => void) | null = null;
  /** Told of each stop, before any thread has ended. */
  onStop: ((reason: unknown) => void) | null = null;
  /** Oldest first. */
  private readonly entries: Entry[] = [];
  private wasStopped = false;

  /** Runs the resumable `body`, and gives what `convert` makes of its result. Both run inside the interpreter. */
  enter<T>(body: () => Resumable, convert: (result: Value) => T, call = NO_OPTIONS): T {
    this.scheduler.pump.catchUp();
    const entry = this.open(call, true);
    const forget = this.watch(call.signal);
    const charged = this.budget.switchTo(this.scheduler.running);
    try {
      this.scheduler.runSync(() => this.perform(entry, body, convert));
    } catch (thrown) {
      throw this.failureOf(entry, thrown);
    } finally {
      this.budget.switchTo(charged);
      this.close(entry);
      forget?.();
    }
    if (entry.failure !== null) throw entry.failure;
    return entry.result as T;
  }

  async enterAsync<T>(body: () => Resumable, convert: (result: Value) => T, call = NO_OPTIONS): Promise<T> {
    const entry = this.open(call, call === NO_OPTIONS);
    const forget = this.watch(call.signal);
    const close = (): null => {
      this.close(entry);
      forget?.();
      return null;
    };
    try {
      await this.scheduler.runAsync(() => (wait(this.perform(entry, body, convert)), close()));
    } catch (thrown) {
      close();
      throw this.failureOf(entry, thrown);
    }
    if (entry.failure !== null) throw entry.failure;
    return entry.result as T;
  }

  /** Runs code of the host's, whose time is not Python's, in the context of the call that led to it. */
  leave<T>(action: () => T): T {
    const { running } = this.scheduler;
    const own = this.entries.findLast((entry) => entry.context !== undefined && entry.allowance.thread === running);
    const context = (own ?? this.entries.at(-1))?.context;
    const charged = this.budget.switchTo(null);
    try {
      return this.stops.during(context === undefined ? action : () => context(action));
    } finally {
      this.budget.switchTo(charged);
    }
  }

  dispose(): void {
    this.isDisposed = true;
    this.stop(disposedError());
  }

  /** From inside the interpreter. */
  private exceed(limit: LimitError["limit"]): never {
    const { limits, threads } = this.scheduler;
    if (limits.pending !== null) throw limits.pending;
    // Between two slices, the busy thread is one that a checkpoint has set aside.
    const running = this.scheduler.running ?? threads.find((thread) => thread.wait === NO_WAIT) ?? null;
    // A thread of no call's, such as the event loop's, may be working for any of them.
    const isShared = running !== null && !this.entries.some((entry) => entry.allowance.thread === running);
    for (const entry of this.entries) {
      const thread = isShared ? running : entry.allowance.thread;
      entry.limitError = new LimitError(limit, {
        traceback: thread === null ? "" : stopTraceback(thread.stack, limit),
      });
    }
    throw this.stop(new LimitError(limit));
  }

  stop(reason: unknown): Abort {
    this.onStop?.(reason);
    const abort = new Abort(reason);
    this.wasStopped = true;
    this.budget.forgive();
    this.stops.announce(reason);
    this.scheduler.abort(abort);
    return abort;
  }

  private open({ signal, limits, context }: Call, mayNest: boolean): Entry {
    if (this.isDisposed) throw disposedError();
    signal?.throwIfAborted();
    const entry: Entry = {
      allowance: this.budget.open(limits, mayNest),
      context,
      result: null,
      failure: null,
      limitError: null,
    };
    this.entries.push(entry);
    return entry;
  }

  private close(entry: Entry): void {
    const index = this.entries.lastIndexOf(entry);
    if (index < 0) return;
    this.entries.splice(index, 1);
    this.budget.close(entry.allowance);
  }

  private watch(signal: AbortSignal | undefined): (() => void) | undefined {
    if (signal === undefined) return undefined;
    const stop = (): void => void this.stop(signal.reason);
    signal.addEventListener("abort", stop);
    return () => signal.removeEventListener("abort", stop);
  }

  private perform(entry: Entry, body: () => Resumable, convert: (result: Value) => unknown): Resumable {
    const keep = (result: Value): null => {
      this.budget.checkMemory();
      entry.result = convert(result);
      return null;
    };
    const start = (): Resumable => {
      entry.allowance.thread = this.scheduler.running;
      if (this.wasStopped) {
        this.scheduler.limits.check();
        this.wasStopped = false;
        this.recover?.();
      }
      return keep(wait(body()));
    };
    const report = (error: PyException): Resumable => describeException(error, entry);
    try {
      wait(start());
    } catch (thrown) {
      const error = toPythonError(thrown);
      return report(error);
    }
    return null;
  }

  private failureOf(entry: Entry, thrown: unknown): unknown {
    this.wasStopped = true;
    const reason = thrown instanceof Abort ? thrown.reason : thrown;
    return reason instanceof LimitError ? (entry.failure ?? entry.limitError ?? reason) : reason;
  }
}

export const currentGate = perInterpreter(() => new Gate());
