/** The iterators over a deque. */
import { runtimeError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { PyIterator, PyTuple } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import { PyDeque } from "./deque.ts";

export class DequeIterator extends PyIterator {
  remaining: number;
  private readonly version: number;

  constructor(readonly deque: PyDeque) {
    super();
    this.remaining = deque.size;
    this.version = deque.version;
  }

  next(): Value | undefined {
    return this.hasMore() ? this.deque.at(this.deque.size - this.remaining--) : undefined;
  }

  protected hasMore(): boolean {
    if (this.deque.version === this.version) return this.remaining > 0;
    this.remaining = 0;
    throw runtimeError("deque mutated during iteration");
  }
}

export class ReversedDequeIterator extends DequeIterator {
  override next(): Value | undefined {
    return this.remaining > 0 && this.hasMore() ? this.deque.at(--this.remaining) : undefined;
  }
}

function define(name: string, representation: typeof DequeIterator): PyType {
  const type = defineType(`collections.${name}`, representation);
  declareMembers(type, (t) => {
    t.classMethod("__new__(cls, deque, index: size = 0, /)", (_: PyType, deque: Value, index: number) => {
      if (!(deque instanceof PyDeque)) throw wrongArgument("argument 1", "collections.deque", deque);
      const iterator = new representation(deque);
      iterator.remaining -= Math.max(0, Math.min(index, deque.size));
      return iterator;
    });
    t.iterator();
    t.method("__length_hint__(self, /)", (self: DequeIterator) => self.remaining);
    t.method("__reduce__(self, /)", (self: DequeIterator) => {
      return new PyTuple([typeOf(self), new PyTuple([self.deque, self.deque.size - self.remaining])]);
    });
  });
  return type;
}

export const dequeIteratorTypes = [
  define("_deque_iterator", DequeIterator),
  define("_deque_reverse_iterator", ReversedDequeIterator),
];
