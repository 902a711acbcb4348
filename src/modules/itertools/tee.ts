/** `tee`. The copies walk one chain of blocks, so what all of them have passed is garbage. */
import { checkItemCount } from "../../objects/list/arrays.ts";
import { runtimeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, type Value } from "../../objects/model/object.ts";
import { newTuple, PyIterator } from "../../objects/model/values.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";

const BLOCK_SIZE = 64;

class Block {
  readonly items: Value[] = [];
  following: Block | null = null;
  isReading = false;

  constructor(readonly source: PyIterator) {}

  read(): Resumable<Outcome> {
    if (this.isReading) throw runtimeError("cannot re-enter the tee iterator");
    this.isReading = true;
    try {
      const item = wait(this.source.next());
      if (item !== undefined) this.items.push(item);
      return item;
    } finally {
      this.isReading = false;
    }
  }
}

class Tee extends PyIterator {
  constructor(
    private block: Block,
    private index: number,
  ) {
    super();
  }

  next(): Resumable<Outcome> {
    if (this.index === BLOCK_SIZE) {
      this.block = this.block.following ??= new Block(this.block.source);
      this.index = 0;
    }
    if (this.index < this.block.items.length) return this.block.items[this.index++];
    const item = wait(this.block.read());
    return item === undefined ? undefined : this.next();
  }

  copy(): Tee {
    return new Tee(this.block, this.index);
  }
}

function newTee(iterable: Value): Resumable<Tee> {
  const source = wait(iterate(iterable));
  return source instanceof Tee ? source.copy() : new Tee(new Block(source), 0);
}

export const teeType = defineType("itertools._tee", Tee, { hasWeakref: true });

declareMembers(teeType, (t) => {
  t.classMethod("__new__(cls, iterable, /)", (_: PyType, iterable: Value) => newTee(iterable));
  t.iterator();
  t.method("__copy__(self, /)", (self: Tee) => self.copy(), "An independent iterator at the same point.");
});

export function tee(iterable: Value, count: number): Resumable {
  if (count < 0) throw valueError("n cannot be negative");
  checkItemCount(count);
  const copies = count === 0 ? [] : [wait(newTee(iterable))];
  while (copies.length < count) copies.push(copies[0].copy());
  return newTuple(copies);
}
