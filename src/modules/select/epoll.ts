/** `select.epoll`. The kernel's is only ever asked what is ready now; the scheduler waits on its descriptor. */
import { O_CLOEXEC } from "../../host/file-constants.ts";
import { Readiness } from "../../host/waiter.ts";
import { newError, osErrorType, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value } from "../../objects/model/object.ts";
import { PyList, PyTuple } from "../../objects/model/values.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitFor, yieldToThreads } from "../../vm/threads/blocking.ts";
import { Wait } from "../../vm/threads/thread.ts";
import { despiteDropped, disownDescriptor, ownDescriptor } from "../io/open-files.ts";
import { hostCall } from "../posix/errors.ts";
import { files, toDescriptor } from "../posix/paths.ts";
import { systemCall } from "../posix/system.ts";
import { checkedTimeout, toTimeout } from "./poll.ts";

const enum Operation {
  Add = 1,
  Delete = 2,
  Modify = 3,
}
const DEFAULT_EVENT_COUNT = 1023;

class Epoll extends PyObject {
  constructor(public fd: number) {
    super();
    ownDescriptor(this, fd);
  }

  get openDescriptor(): number {
    if (this.fd < 0) throw valueError("I/O operation on closed epoll object");
    return this.fd;
  }

  control(operation: Operation, file: Value, events: number): Resumable<void> {
    const fd = wait(toDescriptor(file));
    systemCall(({ descriptors }) => descriptors.controlEpoll(this.openDescriptor, operation, fd, events));
  }

  close(): void {
    const { fd } = this;
    if (fd < 0) return;
    this.fd = -1;
    disownDescriptor(fd);
    hostCall(() => files().close(fd));
  }

  poll(timeout: number, most: number): Resumable {
    const descriptor = this.openDescriptor;
    const found = systemCall(({ descriptors }) => descriptors.readEpoll(descriptor, most));
    if (found.length === 0 && timeout > 0) {
      const until = new Wait(null, performance.now() + timeout, [{ descriptor, wanted: Readiness.Read, found: 0 }]);
      wait(waitFor(until));
      return this.poll(until.deadline - performance.now(), most);
    }
    const ready: Value[] = [];
    for (let i = 0; i < found.length; i += 2) ready.push(new PyTuple([found[i], found[i + 1]]));
    if (ready.length === 0) wait(yieldToThreads());
    return new PyList(ready);
  }
}
export const epollType = defineType("select.epoll", Epoll);

declareMembers(epollType, (t) => {
  t.classMethod("__new__(cls, sizehint: int32 = -1, flags: int32 = 0)", (_: PyType, hint: number, flags: number) => {
    if (hint !== -1 && hint <= 0) throw valueError("negative sizehint");
    if (flags !== 0 && flags !== O_CLOEXEC) throw newError(osErrorType, "invalid flags");
    return new Epoll(wait(despiteDropped(() => systemCall(({ descriptors }) => descriptors.createEpoll()))));
  });
  t.classMethod("fromfd(cls, fd: int32, /)", (_: PyType, fd: number) => new Epoll(fd));
  t.property("closed", (self: Epoll) => self.fd < 0);
  t.method("close(self, /)", (self: Epoll) => self.close());
  t.method("fileno(self, /)", (self: Epoll) => self.openDescriptor);
  t.method("register(self, /, fd, eventmask: size = 7)", (self: Epoll, file: Value, events: number) =>
    self.control(Operation.Add, file, events),
  );
  t.method("modify(self, /, fd, eventmask: size)", (self: Epoll, file: Value, events: number) =>
    self.control(Operation.Modify, file, events),
  );
  t.method("unregister(self, /, fd)", (self: Epoll, file: Value) => self.control(Operation.Delete, file, 0));
  t.method("poll(self, /, timeout=None, maxevents: int32 = -1)", (self: Epoll, seconds: Value, most: number) => {
    const timeout = seconds === null ? Infinity : checkedTimeout(wait(toTimeout(seconds)));
    if (most !== -1 && most < 1) throw valueError(`maxevents must be greater than 0, got ${most}`);
    return self.poll(timeout, most === -1 ? DEFAULT_EVENT_COUNT : most);
  });
  t.method("__enter__(self, /)", (self: Epoll) => (void self.openDescriptor, self));
  t.method("__exit__(self, exc_type=None, exc_value=None, exc_tb=None, /)", (self: Epoll) => self.close());
});
