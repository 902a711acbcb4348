/** `defaultdict`. */
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { dictContents } from "../../objects/dict/frozen-dict.ts";
import { showItems } from "../../objects/dict/reading.ts";
import { fillFromArguments, updateDict } from "../../objects/dict/update.ts";
import { keyError, typeError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  PyObject,
  type PyType,
  typeName,
  typeOf,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { newTuple, NotImplemented, PyTuple } from "../../objects/model/values.ts";
import { call, callMethod, isCallable } from "../../objects/protocol/call.ts";
import { guardRepr, repr } from "../../objects/protocol/display.ts";
import { getIterator } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

class PyDefaultDict extends PyDict {
  factory: Value = null;
}

export const defaultDictType = defineType("collections.defaultdict", PyDefaultDict, {
  base: dictType,
  subclassable: true,
});

function missing(self: PyDefaultDict, key: Value): Resumable {
  if (self.factory === null) throw keyError(key);
  // The factory may itself have given the key a value.
  return self.setDefault(key, wait(call(self.factory)));
}

function withContents(self: PyDefaultDict, contents: Value): Resumable {
  return call(typeOf(self), [self.factory, contents]);
}

function union(self: PyDefaultDict, left: Value, right: Value): Resumable {
  if (dictContents(left) === undefined || dictContents(right) === undefined) return NotImplemented;
  const result = wait(withContents(self, left));
  if (!(result instanceof PyDict)) throw typeError(`${typeName(self)}() must return a dict, not ${typeName(result)}`);
  wait(updateDict(result, right));
  return result;
}

function show(self: PyDefaultDict): Resumable<string> {
  const { factory } = self;
  const items = wait(guardRepr(self, "{...}", () => showItems(self)));
  const shown =
    factory instanceof PyObject ? wait(guardRepr(factory, "...", () => repr(factory))) : wait(repr(factory));
  return `${typeOf(self).name}(${shown}, ${items})`;
}

declareMembers(defaultDictType, (t) => {
  t.doc("A dict that gives a missing key the value default_factory(). Other arguments are those of dict().");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyDefaultDict(), cls));
  t.method("__init__(self, /, *args, **kwargs)", (self: PyDefaultDict, args: Value[], keywords: PyDict | null) => {
    const factory = args.shift() ?? null;
    if (factory !== null && !isCallable(factory)) throw typeError("first argument must be callable or None");
    self.factory = factory;
    return fillFromArguments(self, "dict", args, keywords, null);
  });
  t.method("__missing__(self, key, /)", missing);
  t.method("__repr__(self, /) -> str", show);
  t.method("__or__(self, value, /)", (self: PyDefaultDict, other: Value) => union(self, self, other));
  t.method("__ror__(self, value, /)", (self: PyDefaultDict, other: Value) => union(self, other, self));
  for (const name of ["copy", "__copy__"]) {
    t.method(`${name}(self, /)`, (self: PyDefaultDict) => withContents(self, self), "One with the same items.");
  }
  t.method("__reduce__(self, /)", (self: PyDefaultDict) => {
    const args = newTuple(self.factory === null ? [] : [self.factory]);
    return new PyTuple([typeOf(self), args, null, null, wait(getIterator(wait(callMethod(self, "items"))))]);
  });
  t.member(
    "default_factory",
    (self: PyDefaultDict) => self.factory,
    (self, factory) => void (self.factory = factory),
    (self) => void (self.factory = null),
  );
  t.generic();
});
