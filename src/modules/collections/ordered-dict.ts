/** An OrderedDict is a dict, whose entries can already be moved, and a count of the changes to their order. */
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { type Part, partAt } from "../../objects/dict/iterators.ts";
import { type PyDictView, viewTypes } from "../../objects/dict/views.ts";
import { reduceToBuiltin } from "../../objects/iterators/pickling.ts";
import { runtimeError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type Value } from "../../objects/model/object.ts";
import { PyIterator, PyList } from "../../objects/model/values.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { wait } from "../../objects/protocol/suspension.ts";

export class PyOrderedDict extends PyDict {
  version = 0;

  reordered(): void {
    this.version = (this.version + 1) & 0x3fffffff;
  }
}

export const orderedDictType = defineType("collections.OrderedDict", PyOrderedDict, {
  base: dictType,
  subclassable: true,
  hasDict: true,
  hasWeakref: true,
});

export class OrderedDictIterator extends PyIterator {
  private position: number;
  private remaining: number;
  private readonly version: number;
  private readonly size: number;

  /** `stride` is 2 or -2. */
  constructor(
    readonly source: PyOrderedDict,
    readonly part: Part,
    readonly stride: number,
  ) {
    super();
    this.position = stride > 0 ? source.first : source.entries.length - 2;
    this.size = this.remaining = source.size;
    this.version = source.version;
  }

  next(): Value | undefined {
    const { source, stride } = this;
    if (this.remaining === 0) return undefined;
    if (source.version !== this.version || source.size !== this.size) {
      this.remaining = 0;
      throw runtimeError(
        `OrderedDict ${source.version === this.version ? "changed size" : "mutated"} during iteration`,
      );
    }
    for (let at = this.position; at >= 0 && at < source.entries.length; at += stride) {
      if (source.entries[at] === undefined) continue;
      this.position = at + stride;
      this.remaining--;
      return partAt(source, at, this.part);
    }
    return undefined;
  }
}

declareMembers(defineType("odict_iterator", OrderedDictIterator), (t) => {
  t.iterator();
  t.method("__reduce__(self, /)", (self: OrderedDictIterator) =>
    reduceToBuiltin("iter", () => {
      const copy = Object.assign(new OrderedDictIterator(self.source, self.part, self.stride), self);
      return [[new PyList(wait(toArray(copy)))]];
    }),
  );
});

export const orderedViewTypes = viewTypes.map((base) => {
  const type = defineType(`o${base.name}`, null, { base });
  declareMembers(type, (t) => {
    for (const [name, stride] of Object.entries({ __iter__: 2, __reversed__: -2 })) {
      t.method(`${name}(self, /)`, (self: PyDictView) => {
        return new OrderedDictIterator(self.contents as PyOrderedDict, self.part, stride);
      });
    }
  });
  return type;
});
