/** The docstring of a native's special method, which means the same in every type. */
import { COMPARISON_METHODS, COMPARISON_SYMBOLS } from "../protocol/compare.ts";
import { OPERATORS } from "../protocol/operators.ts";

function expressionFor(name: string): string | undefined {
  const comparison = COMPARISON_METHODS.findIndex((method) => method === name);
  if (comparison >= 0) return `self ${COMPARISON_SYMBOLS[comparison]} value`;
  for (const { symbol, method, reflected, inPlace } of OPERATORS) {
    if (name === method) return `self ${symbol} value`;
    if (name === reflected) return `value ${symbol} self`;
    if (name === inPlace) return `self ${symbol}= value`;
  }
  const word = name.slice(2, -2);
  if (/^(?:abs|bool|int|float|complex|bytes|repr|str|hash|len|a?iter|a?next|reversed|dir|round)$/.test(word))
    return `${word}(self)`;
  if (/^(?:ceil|floor|trunc)$/.test(word)) return `math.${word}(self)`;
  return new Map([
    ["neg", "-self"],
    ["pos", "+self"],
    ["invert", "~self"],
    ["index", "operator.index(self)"],
    ["divmod", "divmod(self, value)"],
    ["rdivmod", "divmod(value, self)"],
    ["call", "self(...)"],
    ["await", "await self"],
    ["contains", "key in self"],
    ["getitem", "self[key]"],
    ["setitem", "self[key] = value"],
    ["delitem", "del self[key]"],
    ["class_getitem", "cls[item], in annotations"],
    ["getattribute", "getattr(self, name)"],
    ["setattr", "setattr(self, name, value)"],
    ["delattr", "delattr(self, name)"],
    ["format", "format(self, format_spec)"],
    ["buffer", "memoryview(self)"],
    ["replace", "copy.replace(self, **changes)"],
    ["instancecheck", "isinstance(instance, self)"],
    ["subclasscheck", "issubclass(subclass, self)"],
  ]).get(word);
}

export function specialMethodDoc(name: string): string | null {
  if (!name.startsWith("__")) return null;
  const expression = expressionFor(name);
  if (expression !== undefined) return `Implement ${expression}.`;
  const docs: Record<string, string> = {
    __new__: "Make a new object. The type's own signature has the arguments.",
    __init__: "Set up a new object. The type's own signature has the arguments.",
    __del__: "Called once the object has been collected.",
    __get__: "Read this attribute of an instance, or of the class.",
    __set__: "Set this attribute of an instance.",
    __delete__: "Delete this attribute of an instance.",
    __release_buffer__: "Called when a view of the object's memory is given up.",
    __reduce__: "Take the object apart for pickle.",
    __reduce_ex__: "Take the object apart for pickle.",
    __setstate__: "Restore the state that pickle saved.",
    __length_hint__: "An estimate of how many items are left.",
    __sizeof__: "An estimate of its size in bytes.",
  };
  return Object.hasOwn(docs, name) ? docs[name] : null;
}
