/** `enumerate`. */
import { intAdd } from "../int/arithmetic.ts";
import { declareMembers, defineType, type Int, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { PyIterator, PyTuple } from "../model/values.ts";
import { iterate, iteratorObject } from "../protocol/iteration.ts";
import { type Outcome, type Resumable, wait } from "../protocol/suspension.ts";

export class Enumerate extends PyIterator {
  constructor(
    readonly source: PyIterator,
    public count: Int,
  ) {
    super();
  }

  override inputs(): readonly PyIterator[] {
    return [this.source];
  }

  next(): Resumable<Outcome> {
    const item = wait(this.source.next());
    if (item === undefined) return undefined;
    const count = this.count;
    this.count = intAdd(count, 1);
    return new PyTuple([count, item]);
  }
}

export const enumerateType = defineType("enumerate", Enumerate, { subclassable: true });
enumerateType.constructDirectly = (args) => (args.length === 1 ? new Enumerate(wait(iterate(args[0])), 0) : undefined);

declareMembers(enumerateType, (t) => {
  t.doc("Gives (start, first item), (start + 1, second item), and so on.");
  t.classMethod("__new__(cls, iterable, start: int = 0)", (cls: PyType, iterable: Value, start: Int) =>
    withType(new Enumerate(wait(iterate(iterable)), start), cls),
  );
  t.iterator();
  t.method("__reduce__(self, /)", (self: Enumerate) => {
    return new PyTuple([typeOf(self), new PyTuple([iteratorObject(self.source), self.count])]);
  });
  t.generic();
});
