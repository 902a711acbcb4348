/** `zip` and `map`, which take one item from each of their sources at a time. */
import type { PyDict } from "../dict/dict.ts";
import { PyCallable } from "../model/callable.ts";
import { typeError, valueError } from "../model/errors.ts";
import { declareMembers, defineType, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { newTuple, PyIterator, PyTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { call } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { str } from "../protocol/display.ts";
import { findIndex, mapEach } from "../protocol/each.ts";
import { endOnStop, iterate, iteratorObject } from "../protocol/iteration.ts";
import { inherits } from "../protocol/lookup.ts";
import { type Outcome, type Resumable, wait } from "../protocol/suspension.ts";
import { tick } from "../protocol/ticks.ts";
import { doneWith } from "../lifetime/temporaries.ts";

export abstract class Lockstep extends PyIterator {
  constructor(
    readonly sources: readonly PyIterator[],
    public isStrict: boolean,
  ) {
    super();
  }

  protected abstract combine(items: Value[]): Resumable<Outcome>;

  override inputs(): readonly PyIterator[] {
    return this.sources;
  }

  protected gather(): Resumable<Outcome> {
    const { sources } = this;
    const items: Value[] = [];
    for (let i = 0; i < sources.length; i++) {
      const item = wait(sources[i].next());
      if (item === undefined) return this.ended(i);
      items.push(item);
    }
    return this.combine(items);
  }

  protected ended(index: number): Resumable<undefined> {
    if (!this.isStrict) return void doneWith(this);
    const odd =
      index > 0 ? index : wait(findIndex(this.sources, (source, i) => i > 0 && wait(source.next()) !== undefined));
    if (odd < 0) return undefined;
    const others = odd === 1 ? "argument 1" : `arguments 1-${odd}`;
    throw valueError(
      `${typeOf(this).layout.name}() argument ${odd + 1} is ${index > 0 ? "shorter" : "longer"} than ${others}`,
    );
  }
}

class Zip extends Lockstep {
  next(): Resumable<Outcome> {
    const sources = this.sources;
    if (sources.length !== 2) return sources.length === 0 ? undefined : this.gather();
    // A literal is allocated at its size, where an array that is pushed to takes room for seventeen.
    const first = wait(sources[0].next());
    if (first === undefined) return this.ended(0);
    const second = wait(sources[1].next());
    return second === undefined ? this.ended(1) : new PyTuple([first, second]);
  }

  protected combine(items: Value[]): Outcome {
    return new PyTuple(items.length === 3 ? [items[0], items[1], items[2]] : items.slice());
  }
}

class Mapping extends Lockstep {
  constructor(
    readonly callee: Value,
    sources: readonly PyIterator[],
    isStrict: boolean,
  ) {
    super(sources, isStrict);
  }

  next(): Resumable<Outcome> {
    wait(tick());
    const { callee, sources } = this;
    if (sources.length > 1) return this.gather();
    const item = wait(sources[0].next());
    if (item === undefined) return undefined;
    try {
      return callee instanceof PyCallable ? wait(callee.invoke1(item)) : wait(call(callee, [item]));
    } catch (thrown) {
      return endOnStop(thrown);
    }
  }

  protected combine(items: Value[]): Resumable<Outcome> {
    try {
      return wait(call(this.callee, items));
    } catch (thrown) {
      return endOnStop(thrown);
    }
  }
}

export const zipType = defineType("zip", Zip, { subclassable: true });
export const mapType = defineType("map", Mapping, { subclassable: true });

zipType.constructDirectly = (args) => new Zip(wait(mapEach(args, iterate)), false);
mapType.constructDirectly = (args) => {
  if (args.length < 2) throw typeError("map() must have at least two arguments.");
  return new Mapping(args[0], wait(mapEach(args.slice(1), iterate)), false);
};

function declareLockstep(t: TypeBuilder): void {
  t.iterator();
  t.method("__reduce__(self, /)", (self: Lockstep) => {
    const args = newTuple([...(self instanceof Mapping ? [self.callee] : []), ...self.sources.map(iteratorObject)]);
    return new PyTuple(self.isStrict ? [typeOf(self), args, true] : [typeOf(self), args]);
  });
  t.method("__setstate__(self, state: bool, /)", (self: Lockstep, isStrict: boolean) => {
    self.isStrict = isStrict;
  });
}

declareMembers(zipType, (t) => {
  t.doc(
    "Gives tuples of one item from each iterable, until the shortest ends. With strict, all must end together.\n\n>>> list(zip('xyz', [1, 2]))\n[('x', 1), ('y', 2)]",
  );
  t.classMethod("__new__(cls, /, *iterables, strict: bool = False)", (cls: PyType, all: Value[], isStrict: boolean) =>
    withType(new Zip(wait(mapEach(all, iterate)), isStrict), cls),
  );
  declareLockstep(t);
});

declareMembers(mapType, (t) => {
  t.doc(
    "Gives the function's result for one item from each iterable at a time, until the shortest ends.",
    "(function, iterable, /, *iterables, strict=False)",
  );
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[], keywords: PyDict | null) => {
    const strict = keywords?.delete("strict") ?? false;
    if (keywords?.size && inherits(cls, mapType, "__init__"))
      throw typeError(`map() got an unexpected keyword argument '${wait(str(keywords.keys()[0]))}'`);
    const mapping = wait(mapType.constructDirectly!(args)) as Mapping;
    mapping.isStrict = wait(isTrue(strict));
    return withType(mapping, cls);
  });
  declareLockstep(t);
});
