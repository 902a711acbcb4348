/** `_queue`: `SimpleQueue`, whose `put` is safe in a signal handler. */
import { defineException, exceptionType, newError, valueError } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value, withType } from "../objects/model/object.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { waitUntil } from "../vm/threads/blocking.ts";
import { toDuration } from "./time/timestamp.ts";

const emptyType = defineException("_queue.Empty", exceptionType);

class SimpleQueue extends PyObject {
  private incoming: Value[] = [];
  /** The oldest item is last. */
  private outgoing: Value[] = [];

  get size(): number {
    return this.incoming.length + this.outgoing.length;
  }

  put(item: Value): void {
    this.incoming.push(item);
  }

  take(): Value {
    if (this.size === 0) throw newError(emptyType);
    if (this.outgoing.length === 0) [this.outgoing, this.incoming] = [this.incoming.reverse(), this.outgoing];
    return this.outgoing.pop() as Value;
  }
}
const simpleQueueType = defineType("_queue.SimpleQueue", SimpleQueue, { subclassable: true, hasWeakref: true });

function get(self: SimpleQueue, blocks: boolean, seconds: Value): Resumable {
  const timeout = !blocks ? 0 : seconds === null ? Infinity : wait(toDuration(seconds));
  if (timeout < 0) throw valueError("'timeout' must be a non-negative number");
  if (self.size === 0 && timeout !== 0) wait(waitUntil(() => self.size > 0, timeout));
  return self.take();
}

declareMembers(simpleQueueType, (t) => {
  t.doc("A first-in, first-out queue without a bound.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new SimpleQueue(), cls));
  t.method("put(self, /, item, block: bool = True, timeout=None)", (self: SimpleQueue, item: Value) => self.put(item));
  t.method("put_nowait(self, /, item)", (self: SimpleQueue, item: Value) => self.put(item));
  t.method("get(self, /, block: bool = True, timeout=None)", get);
  t.method("get_nowait(self, /)", (self: SimpleQueue) => self.take());
  t.method("empty(self, /)", (self: SimpleQueue) => self.size === 0);
  t.method("qsize(self, /)", (self: SimpleQueue) => self.size);
  t.generic();
});

export default function fill(m: ModuleBuilder): void {
  m.types(emptyType, simpleQueueType);
}
