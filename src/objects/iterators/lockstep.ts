/** `zip` and `map`, which take one item from each of their sources at a time. */
import type { PyDict } from "../dict/dict.ts";
import { PyCallable } from "../model/callable.ts";
import { typeError, valueError } from "../model/errors.ts";
import { declareMembers, defineType, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { newTuple, type PyIterator, PyTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { invoke } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { str } from "../protocol/display.ts";
import { iterate, iteratorObject } from "../protocol/iteration.ts";
import { inherits } from "../protocol/lookup.ts";
import { type Outcome, resumeWith } from "../protocol/suspension.ts";
import { endOnStop, ResumableIterator } from "./resumable.ts";

abstract class Lockstep extends ResumableIterator {
  constructor(
    readonly sources: readonly PyIterator[],
    public isStrict: boolean,
  ) {
    super();
  }

  /** Resumable. */
  protected abstract combine(items: Value[]): Outcome;

  /** Draws from the sources that `items` does not yet cover. */
  protected gather(items: Value[]): Outcome {
    const sources = this.sources;
    for (let i = items.length; i < sources.length; i++) {
      let item: Outcome;
      try {
        item = sources[i].advance();
      } catch (thrown) {
        throw this.suspended(thrown, items);
      }
      if (item === undefined) return this.ended(i);
      items.push(item);
    }
    return this.combine(items);
  }

  protected suspended(thrown: unknown, items: Value[]): unknown {
    return resumeWith(thrown, (late) =>
      late === undefined ? this.ended(items.length) : this.gather([...items, late]),
    );
  }

  protected ended(index: number): undefined {
    if (!this.isStrict) return undefined;
    const odd = index > 0 ? index : this.sources.findIndex((source, i) => i > 0 && source.next() !== undefined);
    if (odd < 0) return undefined;
    const others = odd === 1 ? "argument 1" : `arguments 1-${odd}`;
    throw valueError(
      `${typeOf(this).layout.name}() argument ${odd + 1} is ${index > 0 ? "shorter" : "longer"} than ${others}`,
    );
  }
}

class Zip extends Lockstep {
  advance(): Outcome {
    const sources = this.sources;
    if (sources.length !== 2) return sources.length === 0 ? undefined : this.gather([]);
    // A literal is allocated at its size, where an array that is pushed to takes room for seventeen.
    let first: Outcome;
    try {
      first = sources[0].advance();
      if (first === undefined) return this.ended(0);
      const second = sources[1].advance();
      return second === undefined ? this.ended(1) : new PyTuple([first, second]);
    } catch (thrown) {
      throw this.suspended(thrown, first === undefined ? [] : [first]);
    }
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

  advance(): Outcome {
    const { callee, sources } = this;
    if (sources.length > 1) return this.gather([]);
    let item: Outcome;
    try {
      item = sources[0].advance();
    } catch (thrown) {
      throw this.suspended(thrown, []);
    }
    if (item === undefined) return undefined;
    try {
      return callee instanceof PyCallable ? callee.invoke1(item) : invoke(callee, [item]);
    } catch (thrown) {
      return endOnStop(thrown);
    }
  }

  protected combine(items: Value[]): Outcome {
    try {
      return invoke(this.callee, items);
    } catch (thrown) {
      return endOnStop(thrown);
    }
  }
}

export const zipType = defineType("zip", Zip, { subclassable: true });
export const mapType = defineType("map", Mapping, { subclassable: true });

zipType.constructDirectly = (args) => new Zip(args.map(iterate), false);
mapType.constructDirectly = (args) => {
  if (args.length < 2) throw typeError("map() must have at least two arguments.");
  return new Mapping(args[0], args.slice(1).map(iterate), false);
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
    withType(new Zip(all.map(iterate), isStrict), cls),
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
      throw typeError(`map() got an unexpected keyword argument '${str(keywords.keys()[0])}'`);
    const mapping = mapType.constructDirectly!(args) as Mapping;
    mapping.isStrict = isTrue(strict);
    return withType(mapping, cls);
  });
  declareLockstep(t);
});
