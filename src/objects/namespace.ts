/** `types.SimpleNamespace`. */
import { dictType, PyDict } from "./dict/dict.ts";
import { typeError } from "./model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeOf, type Value, withType } from "./model/object.ts";
import { textValue } from "./model/text.ts";
import { emptyTuple, newTuple } from "./model/values.ts";
import { call } from "./protocol/call.ts";
import { compare, Comparison } from "./protocol/compare.ts";
import { guardRepr, repr } from "./protocol/display.ts";
import { forEachEntry } from "./protocol/each.ts";
import { type Resumable, wait } from "./protocol/suspension.ts";
import { fullyQualifiedName } from "./type/names.ts";

export class PyNamespace extends PyObject {
  declare dict: PyDict;

  constructor(dict = new PyDict()) {
    super();
    this.dict = dict;
  }
}
export const namespaceType = defineType("types.SimpleNamespace", PyNamespace, { subclassable: true, hasDict: true });

export function newNamespace(dict: PyDict): PyNamespace {
  return new PyNamespace(dict);
}

function showNamespace(self: PyNamespace): Resumable<string> {
  const name = typeOf(self) === namespaceType ? "namespace" : typeOf(self).name;
  return guardRepr(self, `${name}(...)`, () => {
    const parts: string[] = [];
    wait(
      forEachEntry(self.dict, (key, value) => {
        if (textValue(key)) parts.push(`${textValue(key)}=${wait(repr(value))}`);
      }),
    );
    return `${name}(${parts.join(", ")})`;
  });
}

declareMembers(namespaceType, (t) => {
  t.doc("An object that only holds attributes.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyNamespace(), cls));
  t.method(
    "__init__(self, mapping_or_iterable=(), /, **kwargs)",
    (self: PyNamespace, source: Value, keywords: PyDict | null) => {
      if (source !== emptyTuple) {
        const items = wait(call(dictType, [source])) as PyDict;
        if (items.keys().some((key) => textValue(key) === undefined)) throw typeError("keywords must be strings");
        self.dict.merge(items);
      }
      if (keywords !== null) self.dict.merge(keywords);
    },
  );
  t.method("__repr__(self, /) -> str", showNamespace);
  t.comparisons((self: PyNamespace, other, comparison) => {
    if (!(other instanceof PyNamespace) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne))
      return undefined;
    return compare(self.dict, other.dict, comparison);
  });
  t.method("__reduce__(self, /)", (self: PyNamespace) => newTuple([typeOf(self), emptyTuple, self.dict]));
  t.method("__replace__(self, /, **changes)", (self: PyNamespace, changes: PyDict | null) => {
    const copy = wait(call(typeOf(self)));
    if (!(copy instanceof PyNamespace)) {
      const [maker, made] = [self, copy].map((object) => fullyQualifiedName(typeOf(object)));
      throw typeError(`expect types.SimpleNamespace type, but ${maker}() returned '${made}' object`);
    }
    copy.dict.merge(self.dict);
    if (changes !== null) copy.dict.merge(changes);
    return copy;
  });
  t.member("__dict__", (self: PyNamespace) => self.dict);
});
