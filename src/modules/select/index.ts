/** `select`: waiting for descriptors, while other threads run. */
import { Readiness, type Watch } from "../../host/waiter.ts";
import { osErrorType, typeError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyList, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { isIterable, iterate } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitForWatches } from "../../vm/threads/blocking.ts";
import { osError } from "../posix/errors.ts";
import { toDescriptor } from "../posix/paths.ts";
import { constants } from "../posix/system.ts";
import { epollType } from "./epoll.ts";
import { Poll, toTimeout } from "./poll.ts";

const FD_SETSIZE = 1024;
/** For each of the three lists: what to ask for, and what counts as an answer. */
const CONDITIONS = [
  [Readiness.Read, Readiness.Read | Readiness.HangUp | Readiness.Error],
  [Readiness.Write, Readiness.Write | Readiness.Error],
  [Readiness.Priority, Readiness.Priority],
];

interface Selected extends Watch {
  readonly object: Value;
}

function toWatches(objects: Value, wanted: number): Resumable<Selected[]> {
  if (!isIterable(objects)) throw typeError("arguments 1-3 must be sequences");
  const watches: Selected[] = [];
  for (let items = wait(iterate(objects)), object; (object = wait(items.next())) !== undefined;) {
    const descriptor = wait(toDescriptor(object));
    if (descriptor >= FD_SETSIZE) throw valueError("filedescriptor out of range in select()");
    if (watches.push({ descriptor, wanted, found: 0, object }) > FD_SETSIZE)
      throw valueError("too many file descriptors in select()");
  }
  return watches;
}

function select(reading: Value, writing: Value, exceptional: Value, seconds: Value): Resumable {
  const timeout = seconds === null ? Infinity : wait(toTimeout(seconds));
  if (timeout < 0) throw valueError("timeout must be non-negative");
  const deadline = performance.now() + timeout;
  const lists = wait(mapEach([reading, writing, exceptional], (objects, i) => toWatches(objects, CONDITIONS[i][0])));
  const watchAll = (watches: Selected[]): Resumable => {
    const isSatisfied = wait(waitForWatches(watches, deadline - performance.now()));
    if (watches.some(({ found }) => found & Readiness.Invalid)) throw osError("EBADF");
    const ready = lists.map((list, i) => list.filter(({ found }) => found & CONDITIONS[i][1]));
    // `poll` tells of a hang-up to those who did not ask.
    if (isSatisfied && ready.flat().length === 0) return watchAll(watches.filter(({ found }) => found === 0));
    return new PyTuple(ready.map((list) => new PyList(list.map(({ object }) => object))));
  };
  return watchAll(lists.flat());
}

export default function fill(m: ModuleBuilder): void {
  const events = "IN=1 PRI=2 OUT=4 ERR=8 HUP=16 RDNORM=64 RDBAND=128 WRNORM=256 WRBAND=512 MSG=1024 RDHUP=8192";
  m.doc("Waiting until descriptors are ready.");
  m.values({ error: osErrorType, PIPE_BUF: 4096, ...constants("POLL", `${events} NVAL=32`) });
  m.function("select(rlist, wlist, xlist, timeout=None, /)", select, "Wait until some of the descriptors are ready.");
  m.function("poll()", () => new Poll(), "Return an object that descriptors can be registered with.");
  const { posix, isPortable } = current.interpreter.host;
  if (posix === undefined || isPortable) return;
  m.types(epollType);
  m.values(constants("EPOLL", `${events} EXCLUSIVE=0x10000000 WAKEUP=0x20000000 ONESHOT=0x40000000 ET=0x80000000`));
  m.value("EPOLL_CLOEXEC", 0o2000000);
}
