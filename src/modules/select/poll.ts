/** What `select.poll()` gives. */
import {
  isError,
  keyError,
  overflowError,
  runtimeError,
  typeError,
  typeErrorType,
  valueError,
} from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { PyList, PyTuple } from "../../objects/model/values.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitForWatches } from "../../vm/threads/blocking.ts";
import { osError } from "../posix/errors.ts";
import { toDescriptor } from "../posix/paths.ts";
import { toDuration } from "../time/timestamp.ts";

export class Poll extends PyObject {
  readonly wanted = new Map<number, number>();
  isWaiting = false;
}
const pollType = defineType("select.poll", Poll);

/** Milliseconds, from a number of seconds. */
export function toTimeout(seconds: Value): Resumable<number> {
  try {
    return wait(toDuration(seconds));
  } catch (thrown) {
    throw isError(thrown, typeErrorType)
      ? typeError(`timeout must be a real number or None, not ${typeName(seconds)}`)
      : thrown;
  }
}

/** What `poll` and `epoll_wait` take: a negative number is no limit. */
export function checkedTimeout(milliseconds: number): number {
  if (Math.abs(milliseconds) > 0x7fffffff) throw overflowError("timeout is too large");
  return milliseconds < 0 ? Infinity : milliseconds;
}

function checkedEvents(events: number): number {
  if (events < 0) throw valueError("Cannot convert negative int");
  if (events > 0xffff) throw overflowError("Python int too large for C unsigned short");
  return events;
}

function poll(self: Poll, milliseconds: Value): Resumable {
  const timeout = milliseconds === null ? Infinity : checkedTimeout(wait(toTimeout(milliseconds)) / 1000);
  if (self.isWaiting) throw runtimeError("concurrent poll() invocation");
  const watches = Array.from(self.wanted, ([descriptor, wanted]) => ({ descriptor, wanted, found: 0 }));
  self.isWaiting = true;
  try {
    wait(waitForWatches(watches, timeout));
  } finally {
    self.isWaiting = false;
  }
  const ready = watches.filter(({ found }) => found !== 0);
  return new PyList(ready.map(({ descriptor, found }) => new PyTuple([descriptor, found])));
}

declareMembers(pollType, (t) => {
  t.method("register(self, fd, eventmask: size = 7, /)", (self: Poll, file: Value, events: number) => {
    self.wanted.set(wait(toDescriptor(file)), checkedEvents(events));
  });
  t.method("modify(self, fd, eventmask: size, /)", (self: Poll, file: Value, events: number) => {
    const [fd, wanted] = [wait(toDescriptor(file)), checkedEvents(events)];
    if (!self.wanted.has(fd)) throw osError("ENOENT");
    self.wanted.set(fd, wanted);
  });
  t.method("unregister(self, fd, /)", (self: Poll, file: Value) => {
    const fd = wait(toDescriptor(file));
    if (!self.wanted.delete(fd)) throw keyError(fd);
  });
  t.method("poll(self, timeout=None, /)", poll);
});
