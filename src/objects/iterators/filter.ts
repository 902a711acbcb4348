/** `filter`. */
import type { PyDict } from "../dict/dict.ts";
import { declareMembers, defineType, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { type PyIterator, PyTuple } from "../model/values.ts";
import { checkArgumentCount, refuseKeywords } from "../native/subclass-arguments.ts";
import { call1 } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { iterate, iteratorObject } from "../protocol/iteration.ts";
import { type Answer, MORE, Stage } from "./resumable.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

class Filter extends Stage {
  constructor(
    readonly predicate: Value,
    source: PyIterator,
  ) {
    super(source);
  }

  protected accept(item: Value): Resumable<Answer> {
    const verdict = this.predicate === null ? item : wait(call1(this.predicate, item));
    return wait(isTrue(verdict)) ? item : MORE;
  }
}

export const filterType = defineType("filter", Filter, { subclassable: true });

declareMembers(filterType, (t) => {
  t.doc(
    "Gives the items for which the function is true, or, if that is None, the items that are true.",
    "(function, iterable, /)",
  );
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[], keywords: PyDict | null) => {
    refuseKeywords(cls, filterType, "__init__", keywords);
    checkArgumentCount("filter", args, 2, 2);
    return withType(new Filter(args[0], wait(iterate(args[1]))), cls);
  });
  t.iterator();
  t.method("__reduce__(self, /)", (self: Filter) => {
    return new PyTuple([typeOf(self), new PyTuple([self.predicate, iteratorObject(self.source)])]);
  });
});
