/** `_multiprocessing`: the lock and semaphore that processes share. */
import type { Semaphore } from "../host/posix.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { assertionErrorType, newError, valueError } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value, withType } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { identity } from "../objects/protocol/identity.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { retry } from "../vm/threads/blocking.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import { hostCall } from "./posix/errors.ts";
import { systemCall } from "./posix/system.ts";
import { toDuration } from "./time/timestamp.ts";

const RECURSIVE_MUTEX = 0;
const SEMAPHORE = 1;

class SemLock extends PyObject {
  /** How many more times this process has acquired it than released it, and in which thread last. */
  count = 0;
  owner = 0;

  constructor(
    readonly semaphore: Semaphore,
    readonly kind: number,
    readonly maximum: number,
    readonly name: string | null,
  ) {
    super();
  }

  get isMine(): boolean {
    return this.count > 0 && this.owner === currentScheduler().identity.ident;
  }

  get value(): number {
    return hostCall(() => this.semaphore.value());
  }

  acquire(timeout: number): Resumable<boolean> {
    if (this.kind === RECURSIVE_MUTEX && this.isMine) return ++this.count > 0;
    const isTaken = wait(retry(() => hostCall(() => this.semaphore.tryWait()) || undefined, timeout));
    if (!isTaken) return false;
    this.count++;
    this.owner = currentScheduler().identity.ident;
    return true;
  }

  release(): void {
    if (this.kind === RECURSIVE_MUTEX) {
      if (!this.isMine) throw newError(assertionErrorType, "attempt to release recursive lock not owned by thread");
      if (this.count > 1) return void this.count--;
    } else if (this.value >= this.maximum) throw valueError("semaphore or lock released too many times");
    hostCall(() => this.semaphore.post());
    this.count--;
  }
}
const semLockType = defineType("_multiprocessing.SemLock", SemLock, { subclassable: true });

function unlink(name: string): void {
  systemCall(({ semaphores }) => semaphores.unlink(name));
}

declareMembers(semLockType, (t) => {
  t.value("SEM_VALUE_MAX", 0x7fffffff);
  t.classMethod(
    "__new__(cls, kind: int32, value: int32, maxvalue: int32, name: text, unlink: bool)",
    (cls: PyType, kind: number, value: number, maximum: number, name: string, unlinks: boolean) => {
      if (kind !== RECURSIVE_MUTEX && kind !== SEMAPHORE) throw valueError("unrecognized kind");
      const semaphore = systemCall(({ semaphores }) => semaphores.open(name, value));
      if (unlinks) unlink(name);
      return withType(new SemLock(semaphore, kind, maximum, unlinks ? null : name), cls);
    },
  );
  t.classMethod(
    "_rebuild(cls, handle, kind: int32, maxvalue: int32, name: text, /)",
    (cls: PyType, _handle: Value, kind: number, maximum: number, name: string) =>
      withType(
        new SemLock(
          systemCall(({ semaphores }) => semaphores.open(name)),
          kind,
          maximum,
          name,
        ),
        cls,
      ),
  );
  // Another process finds it by name, so the handle only has to be a number.
  t.member("handle", (self: SemLock) => identity(self));
  t.member("kind", (self: SemLock) => self.kind);
  t.member("maxvalue", (self: SemLock) => self.maximum);
  t.member("name", (self: SemLock) => (self.name === null ? null : fromJs(self.name)));
  t.method("acquire(self, /, block: bool = True, timeout=None)", (self: SemLock, blocks: boolean, seconds: Value) =>
    self.acquire(!blocks ? 0 : seconds === null ? Infinity : wait(toDuration(seconds))),
  );
  t.method("release(self, /)", (self: SemLock) => self.release());
  t.method("__enter__(self, /)", (self: SemLock) => self.acquire(Infinity));
  t.method("__exit__(self, exc_type=None, exc_value=None, exc_tb=None, /)", (self: SemLock) => self.release());
  t.method("_count(self, /)", (self: SemLock) => self.count);
  t.method("_is_mine(self, /)", (self: SemLock) => self.isMine);
  t.method("_get_value(self, /)", (self: SemLock) => self.value);
  t.method("_is_zero(self, /)", (self: SemLock) => self.value === 0);
  t.method("_after_fork(self, /)", (self: SemLock) => void (self.count = 0));
});

export default function fill(m: ModuleBuilder): void {
  m.types(semLockType);
  m.value("flags", new PyDict());
  m.function("sem_unlink(name: text, /)", unlink);
}
