import { reduceToBuiltin, restoredPosition } from "../iterators/pickling.ts";
import { declareMembers, defineType, type Value } from "../model/object.ts";
import { fromCodePoint, type Str, strLength } from "../model/text.ts";
import { PyIterator } from "../model/values.ts";

export class StrIterator extends PyIterator {
  index = 0;

  constructor(public text: Str) {
    super();
  }

  next(): Str | undefined {
    const { text } = this;
    if (this.index < strLength(text)) {
      return typeof text === "string" ? text[this.index++] : fromCodePoint(text.points[this.index++]);
    }
    this.text = "";
    this.index = 0;
    return undefined;
  }
}

declareMembers(defineType("str_iterator", StrIterator), (t) => {
  t.iterator();
  t.method("__length_hint__(self, /)", (self: StrIterator) => strLength(self.text) - self.index);
  t.method("__reduce__(self, /)", (self: StrIterator) =>
    reduceToBuiltin("iter", () => (self.text === "" ? [[""]] : [[self.text], self.index])),
  );
  t.method("__setstate__(self, state, /)", (self: StrIterator, state: Value) => {
    self.index = restoredPosition(state, 0, strLength(self.text));
  });
});
