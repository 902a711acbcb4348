/**
 * The way into an interpreter from JavaScript. Every call passes here, to be held to the limits and to have what it
 * raises turned into an error of the host's. Stopping one call stops every thread of the interpreter.
 */
import { Abort, type PyException } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { perInterpreter } from "../objects/model/state.ts";
import { andThen, runTask } from "../objects/protocol/suspension.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import type { Limits } from "./api.ts";
import { LimitError } from "./errors.ts";
import { describeException } from "./exceptions.ts";

export function disposedError(): Error {
  return new Error("this Python interpreter has been disposed");
}

/** One call from the host. */
export interface Entry {
  readonly deadline: number;
  result: unknown;
  /** Set as soon as anything is known of an exception, in case time runs out while its traceback is made. */
  failure: Error | null;
}

export class Gate {
  readonly scheduler = currentScheduler();
  isDisposed = false;
  /** Repairs what stopped threads left behind. It runs at the start of the next call. */
  recover: (() => void) | null = null;
  private limits: Limits = {};
  private readonly entries = new Set<Entry>();
  /** Threads that outlive every call have until the last one's deadline. */
  private lastDeadline = Infinity;
  private outputBytes = 0;
  private wasStopped = false;

  enforce(limits: Limits): void {
    this.limits = limits;
    if (limits.timeMs !== undefined) this.scheduler.limits.guard = () => this.checkTime();
  }

  /** Runs the resumable `body`, and gives what `convert` makes of its result. Both run inside the interpreter. */
  enter<T>(body: () => Value, convert: (result: Value) => T, signal?: AbortSignal): T {
    const entry = this.open(signal);
    const forget = this.watch(signal);
    try {
      this.scheduler.runSync(() => this.perform(entry, body, convert));
    } catch (thrown) {
      throw this.failureOf(entry, thrown);
    } finally {
      this.entries.delete(entry);
      forget?.();
    }
    if (entry.failure !== null) throw entry.failure;
    return entry.result as T;
  }

  async enterAsync<T>(body: () => Value, convert: (result: Value) => T, signal?: AbortSignal): Promise<T> {
    const entry = this.open(signal);
    const forget = this.watch(signal);
    const close = (): null => {
      this.entries.delete(entry);
      forget?.();
      return null;
    };
    try {
      await this.scheduler.runAsync(() => andThen(() => this.perform(entry, body, convert), close));
    } catch (thrown) {
      close();
      throw this.failureOf(entry, thrown);
    }
    if (entry.failure !== null) throw entry.failure;
    return entry.result as T;
  }

  /** From inside the interpreter. */
  exceed(limit: LimitError["limit"]): never {
    throw this.stop(new LimitError(limit));
  }

  admitOutput(count: number): void {
    this.outputBytes += count;
    if (this.outputBytes > (this.limits.outputBytes ?? Infinity)) this.exceed("outputBytes");
  }

  dispose(): void {
    this.isDisposed = true;
    this.stop(disposedError());
  }

  private stop(reason: unknown): Abort {
    const abort = new Abort(reason);
    this.wasStopped = true;
    this.scheduler.abort(abort);
    return abort;
  }

  private open(signal: AbortSignal | undefined): Entry {
    if (this.isDisposed) throw disposedError();
    signal?.throwIfAborted();
    const { timeMs } = this.limits;
    const deadline = timeMs === undefined ? Infinity : performance.now() + timeMs;
    const entry: Entry = { deadline, result: null, failure: null };
    if (this.entries.size === 0) this.outputBytes = 0;
    this.entries.add(entry);
    this.lastDeadline = deadline;
    return entry;
  }

  private watch(signal: AbortSignal | undefined): (() => void) | undefined {
    if (signal === undefined) return undefined;
    const stop = (): void => void this.stop(signal.reason);
    signal.addEventListener("abort", stop);
    return () => signal.removeEventListener("abort", stop);
  }

  /** Resumable. */
  private perform(entry: Entry, body: () => Value, convert: (result: Value) => unknown): Value {
    const keep = (result: Value): null => {
      entry.result = convert(result);
      return null;
    };
    const start = (): Value => {
      if (this.wasStopped) {
        this.scheduler.limits.check();
        this.wasStopped = false;
        this.recover?.();
      }
      return andThen(body, keep);
    };
    const report = (error: PyException): Value => runTask(describeException(error, entry));
    return andThen(start, () => null, report);
  }

  private failureOf(entry: Entry, thrown: unknown): unknown {
    this.wasStopped = true;
    const reason = thrown instanceof Abort ? thrown.reason : thrown;
    return entry.failure !== null && reason instanceof LimitError ? entry.failure : reason;
  }

  private checkTime(): void {
    // The oldest call comes first, and has the earliest deadline.
    const [oldest] = this.entries;
    if (performance.now() < (oldest?.deadline ?? this.lastDeadline)) return;
    this.wasStopped = true;
    throw new Abort(new LimitError("timeMs"));
  }
}

export const currentGate = perInterpreter(() => new Gate());
