/** `itemgetter`, `attrgetter` and `methodcaller`: functions of one argument that remember how they were made. */
import { declareCall } from "../../objects/callables/call-method.ts";
import type { PyDict } from "../../objects/dict/dict.ts";
import { PyCallable } from "../../objects/model/callable.ts";
import { typeError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  type KeywordNames,
  type PyType,
  typeName,
  typeOf,
  type Value,
} from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import { checkArgumentCount } from "../../objects/native/subclass-arguments.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { importFrom, callWithDict } from "../../objects/protocol/call.ts";
import { guardRepr, repr, str } from "../../objects/protocol/display.ts";
import { forEachEntry, mapEach } from "../../objects/protocol/each.ts";
import { getItem } from "../../objects/protocol/items.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

abstract class Getter extends PyCallable {
  readonly bindsSelf = false;

  constructor(
    readonly args: readonly Value[],
    readonly keywords: PyDict | null,
  ) {
    super();
  }

  abstract override invoke1(object: Value): Resumable;

  get(): Value {
    return this;
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    if (names !== undefined) throw typeError(`${typeOf(this).name}() takes no keyword arguments`);
    checkArgumentCount(typeOf(this).name, args, 1, 1);
    return this.invoke1(args[0]);
  }
}

class ItemGetter extends Getter {
  invoke1(object: Value): Resumable {
    const keys = this.args;
    return keys.length === 1
      ? getItem(object, keys[0])
      : new PyTuple(wait(mapEach(keys, (key) => getItem(object, key))));
  }
}

function follow(object: Value, path: readonly string[]): Resumable {
  for (let i = 0; i < path.length; i++) object = wait(getAttr(object, path[i]));
  return object;
}

class AttributeGetter extends Getter {
  private readonly paths = this.args.map((name) => {
    const text = textValue(name);
    if (text === undefined) throw typeError("attribute name must be a string");
    return text.split(".");
  });

  invoke1(object: Value): Resumable {
    const paths = this.paths;
    return paths.length === 1
      ? follow(object, paths[0])
      : new PyTuple(wait(mapEach(paths, (path) => follow(object, path))));
  }
}

class MethodCaller extends Getter {
  private readonly name: string;
  private readonly rest = this.args.slice(1);

  constructor(args: readonly Value[], keywords: PyDict | null) {
    super(args, keywords);
    const name = textValue(args[0]);
    if (name === undefined) throw typeError("method name must be a string");
    this.name = name;
  }

  invoke1(object: Value): Resumable {
    return callWithDict(wait(getAttr(object, this.name)), this.rest, this.keywords);
  }
}

function show(self: Getter): Resumable<string> {
  const parts = wait(mapEach(self.args, (argument) => repr(argument)));
  wait(forEachEntry(self.keywords, (key, value) => parts.push(`${wait(str(key))}=${wait(repr(value))}`)));
  return `${typeName(self)}(${parts.join(", ")})`;
}

function reduce(self: Getter): Resumable {
  const { args, keywords } = self;
  if (keywords === null) return new PyTuple([typeOf(self), newTuple(args)]);
  const withKeywords = wait(callWithDict(wait(importFrom("functools", "partial")), [typeOf(self), args[0]], keywords));
  return new PyTuple([withKeywords, newTuple(args.slice(1))]);
}

function define(
  name: string,
  parameters: string,
  representation: { prototype: Getter; new (args: Value[], keywords: PyDict | null): Getter },
  doc: string,
): PyType {
  const type = defineType(`operator.${name}`, representation);
  declareMembers(type, (t) => {
    t.doc(doc);
    t.classMethod(`__new__(cls, ${parameters})`, (_: PyType, first: Value, rest: Value[], keywords?: PyDict | null) => {
      return new representation([first, ...rest], keywords ?? null);
    });
    declareCall(t);
    t.method("__repr__(self, /) -> str", (self: Getter) => guardRepr(self, `${type.fullName}(...)`, () => show(self)));
    t.method("__reduce__(self, /)", reduce);
    t.property("__text_signature__", () => "(obj, /)");
  });
  return type;
}

export const getterTypes = [
  define("itemgetter", "item, /, *items", ItemGetter, "A function that gives obj[item], or a tuple of several."),
  define("attrgetter", "attr, /, *attrs", AttributeGetter, "A function that gives obj.attr, or a tuple of several."),
  define("methodcaller", "name, /, *args, **kwargs", MethodCaller, "A function that gives obj.name(*args, **kwargs)."),
];
