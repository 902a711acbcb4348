/**
 * Learning that objects have died. There are no reference counts: the engine frees an object when it pleases, and
 * tells of it only between jobs. What is due then (weak reference callbacks, `__del__`) runs at the next checkpoint.
 */
import { toPythonError } from "../model/errors.ts";
import type { PyObject, Value } from "../model/object.ts";
import { current, perInterpreter } from "../model/state.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export interface Watcher {
  readonly target: WeakRef<PyObject>;
  /** May run Python code. It must not hold the target, or that never dies. */
  died(): Resumable<void>;
}

class Collector {
  /** Oldest first. */
  readonly watchers = new Set<Watcher>();
  /** Each lets go of objects that were held only to put off watching them. */
  readonly beforeCollection: (() => void)[] = [];
  readonly afterCollection: (() => void)[] = [];
  /** Each is asked, once nothing more dies, whether another round would free what it has been sparing. */
  readonly lastResorts: (() => boolean)[] = [];
  /** Each gives up what it holds only for want of knowing that it was dropped, such as a stream with unwritten data. */
  readonly beforeReclaiming: (() => Resumable<void>)[] = [];
  /** Each gives up locks that a dropped object may hold, before the program sleeps or starts another. */
  readonly beforeSharing: (() => Resumable<void>)[] = [];
  /** Writes out what dropped files may hold. It runs no Python code, and never waits. */
  flushFiles: (() => void) | null = null;
  /** How many descriptors have been closed because their owners died. */
  readonly resources = { closed: 0 };
  /** The finalizers of new objects that may be writing a file whose end `close` adds, such as a GzipFile. */
  readonly newWriters: Watcher[] = [];
  /** How many objects have ever been watched or referred to weakly. */
  watchCount = 0;
  /** Set where a run must be repeatable. Then nothing is seen to die: this holds all that is weakly referred to. */
  immortals: PyObject[] | null = null;
  private readonly due: Watcher[] = [];
  private isScheduled = false;
  private readonly schedule = current.interpreter.deferred(() => this.runDue());
  private readonly registry = new FinalizationRegistry<Watcher>((watcher) => {
    if (!this.watchers.delete(watcher)) return;
    this.due.push(watcher);
    if (!this.isScheduled) this.isScheduled = this.schedule();
  });

  watch(object: PyObject, watcher: Watcher): void {
    if (this.immortals !== null) return;
    this.watchCount++;
    this.watchers.add(watcher);
    this.registry.register(object, watcher);
  }

  /** Deals with everything that is dead now, without waiting to be told. Returns how much that was. */
  sweep(): Resumable<number> {
    for (const watcher of this.watchers) {
      if (watcher.target.deref() !== undefined) continue;
      this.watchers.delete(watcher);
      this.due.push(watcher);
    }
    return this.runDue();
  }

  private runDue(): Resumable<number> {
    this.isScheduled = false;
    const due = this.due.splice(0);
    for (const watcher of due) wait(watcher.died());
    return due.length;
  }
}

export const collector = perInterpreter(() => new Collector());

/** Runs code on nobody's behalf: what it raises is reported, with the message that `describe` gives. */
export function runUnraisable(
  action: () => Resumable<Value | void>,
  describe: () => Resumable<string>,
): Resumable<void> {
  try {
    wait(action());
  } catch (thrown) {
    const error = toPythonError(thrown);
    let message = "Exception ignored in a callback";
    try {
      message = wait(describe());
    } catch (second) {
      toPythonError(second);
    }
    wait(current.interpreter.reportUnraisable(error, message));
  }
}
