/** `lock` and `RLock`. */
import { overflowError, runtimeError, typeError, valueError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  PyObject,
  type PyType,
  typeName,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { address } from "../../objects/protocol/identity.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitUntil } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import type { Thread } from "../../vm/threads/thread.ts";
import { toDuration } from "../time/timestamp.ts";

export const TIMEOUT_MAX = 9223372036;
/** A thread that releases a lock can take it again at once, unless another has waited for this long. */
const FAIRNESS_MS = 1;

interface Claim {
  readonly since: number;
  isGranted: boolean;
}

function hasWaitedLong(claim: Claim): boolean {
  return performance.now() - claim.since >= FAIRNESS_MS || currentScheduler().order !== null;
}

class Lock extends PyObject {
  isLocked = false;
  onAbandon: (() => void) | null = null;
  private claims: Claim[] | null = null;
  /** Only known where the same thread is sure to release it. */
  private holder: Thread | null = null;

  acquire(timeout: number): Resumable<boolean> {
    if (!this.isLocked) return (this.isLocked = true);
    if (timeout === 0) return false;
    const claim: Claim = { since: performance.now(), isGranted: false };
    const claims = (this.claims ??= []);
    claims.push(claim);
    const withdraw = (): void => void claims.splice(claims.indexOf(claim), 1);
    let isFree: boolean;
    try {
      isFree = wait(waitUntil(() => claim.isGranted || !this.isLocked, timeout));
    } catch (error) {
      if (claim.isGranted) this.release();
      else withdraw();
      throw error;
    }
    if (!claim.isGranted) withdraw();
    if (isFree) this.isLocked = true;
    return isFree;
  }

  /** For a lock that the running thread has just taken. */
  hold(): true {
    this.holder = currentScheduler().running;
    this.holder?.heldLocks.push(this);
    return true;
  }

  release(): void {
    const held = this.holder?.heldLocks;
    if (held?.at(-1) === this) held.pop();
    else if (held?.includes(this)) held.splice(held.indexOf(this), 1);
    this.holder = null;
    const { claims } = this;
    if (claims !== null && claims.length > 0 && hasWaitedLong(claims[0])) {
      claims.shift()!.isGranted = true;
    } else this.isLocked = false;
  }

  /** Its holder has been stopped, and so have all who wait for it. */
  abandon(): void {
    this.reset();
    this.onAbandon?.();
  }

  reset(): void {
    this.holder = null;
    this.isLocked = false;
    this.claims = null;
  }
}
export const lockType = defineType("_thread.lock", Lock, { hasWeakref: true });

export function newLock(): Value {
  return new Lock();
}

function timeoutOf(blocking: boolean, seconds: Value): Resumable<number> {
  const timeout = seconds === -1 ? -1000 : wait(toDuration(seconds));
  if (timeout === -1000) return blocking ? Infinity : 0;
  if (!blocking) throw valueError("can't specify a timeout for a non-blocking call");
  if (timeout < 0) throw valueError("timeout value must be a non-negative number");
  if (timeout > TIMEOUT_MAX * 1000) throw overflowError("timeout value is too large");
  return timeout;
}

const ACQUIRE = "(self, /, blocking: bool = True, timeout=-1)";
const EXIT = "__exit__(self, exc_type=None, exc_value=None, exc_tb=None, /)";

declareMembers(lockType, (t) => {
  const acquire = (self: Lock, blocking: boolean, seconds: Value): Resumable<boolean> =>
    self.acquire(wait(timeoutOf(blocking, seconds)));
  const release = (self: Lock): void => {
    if (!self.isLocked) throw runtimeError("release unlocked lock");
    self.release();
  };
  t.doc("A lock that any thread may release.");
  t.classMethod("__new__(cls, /)", newLock);
  for (const suffix of ["", "_lock"]) {
    t.method(`acquire${suffix}${ACQUIRE}`, acquire, "Take the lock, and say whether that was done in time.");
    t.method(`release${suffix}(self, /)`, release, "Release the lock.");
    t.method(`locked${suffix}(self, /)`, (self: Lock) => self.isLocked);
  }
  t.method("__enter__(self, /)", (self: Lock) => wait(self.acquire(Infinity)) && self.hold());
  t.method(EXIT, release);
  t.method("_at_fork_reinit(self, /)", (self: Lock) => self.reset());
  t.method(
    "__repr__(self, /) -> str",
    (self: Lock) => `<${self.isLocked ? "" : "un"}locked ${typeName(self)} object at ${address(self)}>`,
  );
});

class RecursiveLock extends PyObject {
  readonly lock = new Lock();
  owner = 0;
  count = 0;

  constructor() {
    super();
    this.lock.onAbandon = () => (this.owner = this.count = 0);
  }

  get isOwned(): boolean {
    return this.count > 0 && this.owner === currentScheduler().identity.ident;
  }

  acquire(timeout: number, owner = currentScheduler().identity.ident, count = 1): Resumable<boolean> {
    if (this.count > 0 && this.owner === owner) return ++this.count > 0;
    if (!this.lock.isLocked) return this.take(wait(this.lock.acquire(0)), owner, count);
    const isTaken = wait(this.lock.acquire(timeout));
    return this.take(isTaken, owner, count);
  }

  releaseAll(): void {
    this.owner = this.count = 0;
    this.lock.release();
  }

  private take(isTaken: boolean, owner: number, count: number): boolean {
    if (isTaken) [this.owner, this.count] = [owner, count];
    return isTaken && this.lock.hold();
  }
}
export const recursiveLockType = defineType("_thread.RLock", RecursiveLock, { subclassable: true, hasWeakref: true });

declareMembers(recursiveLockType, (t) => {
  const release = (self: RecursiveLock): void => {
    if (!self.isOwned) throw runtimeError("cannot release un-acquired lock");
    if (--self.count === 0) self.releaseAll();
  };
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[], keywords: Value) => {
    if (cls === recursiveLockType && (args.length > 0 || keywords !== null))
      throw typeError("RLock() takes no arguments");
    return withType(new RecursiveLock(), cls);
  });
  t.method(`acquire${ACQUIRE}`, (self: RecursiveLock, blocking: boolean, seconds: Value) =>
    self.acquire(wait(timeoutOf(blocking, seconds))),
  );
  t.method("release(self, /)", release);
  t.method("__enter__(self, /)", (self: RecursiveLock) => self.acquire(Infinity));
  t.method(EXIT, release);
  t.method("locked(self, /)", (self: RecursiveLock) => self.lock.isLocked);
  t.method("_is_owned(self, /)", (self: RecursiveLock) => self.isOwned);
  t.method("_recursion_count(self, /)", (self: RecursiveLock) => (self.isOwned ? self.count : 0));
  t.method("_release_save(self, /)", (self: RecursiveLock) => {
    if (self.count === 0) throw runtimeError("cannot release un-acquired lock");
    const state = new PyTuple([self.count, self.owner]);
    self.releaseAll();
    return state;
  });
  t.method("_acquire_restore(self, state: tuple, /)", (self: RecursiveLock, { items }: PyTuple) => {
    if (items.length !== 2) throw typeError("_acquire_restore() argument must be a pair");
    wait(self.acquire(Infinity, wait(toSize(items[1])), wait(toSize(items[0]))));
    return null;
  });
  t.method("_at_fork_reinit(self, /)", (self: RecursiveLock) => {
    self.owner = self.count = 0;
    self.lock.reset();
  });
  t.method(
    "__repr__(self, /) -> str",
    (self: RecursiveLock) =>
      `<${self.lock.isLocked ? "" : "un"}locked ${typeName(self)} object owner=${self.owner} count=${self.count} at ${address(self)}>`,
  );
});
