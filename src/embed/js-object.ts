/** JavaScript objects and functions as Python sees them. members.ts says how much of one untrusted code may see. */
import { BufferFlags, Export, PyMemoryView } from "../objects/buffer/view.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import {
  attributeError,
  bufferError,
  indexError,
  keyError,
  stopIteration,
  typeError,
} from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value, withType } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { NotImplemented, PyList } from "../objects/model/values.ts";
import type { TypeBuilder } from "../objects/native/declare.ts";
import { genericFindAttr } from "../objects/protocol/attribute.ts";
import { currentBridge } from "./bridge.ts";
import { bufferFormat, memoryOf } from "./buffers.ts";
import { callHost } from "./exceptions.ts";
import { AsyncLoop, Loop, WaitingLoop } from "./js-loops.ts";
import { callingOf } from "./markers.ts";
import { hasMember, isThenable, memberNames, setMember, setOwn } from "./members.ts";
import { awaitHost, callHostFunction } from "./promises.ts";
import { toJavaScript } from "./to-js.ts";
import { toLivePython, toPython } from "./to-python.ts";

export class JsObject extends PyObject {
  constructor(
    readonly target: object,
    /** For a function: its `this`. */
    readonly owner: object | undefined,
    /** It was reached through `js`, so the arrays and plain objects that it leads to are not copied. */
    readonly isLive: boolean,
  ) {
    super();
  }

  get convert(): typeof toPython {
    return this.isLive ? toLivePython : toPython;
  }

  /** Undefined if there is no such member, or Python may not see it. */
  member(name: string): Value | undefined {
    const { target } = this;
    const isVisible = callHost(() => (currentBridge().isTrusted ? name in target : hasMember(target, name)));
    return isVisible ? this.convert(this.read(name), target) : undefined;
  }

  setMember(name: string, value: Value): boolean {
    const set = currentBridge().isTrusted ? Reflect.set : setMember;
    const converted = toJavaScript(value);
    return callHost(() => set(this.target, name, converted));
  }

  read(key: string | symbol): unknown {
    return callHost(() => Reflect.get(this.target, key));
  }

  /** Calls one of JavaScript's protocol methods. Undefined if the object lacks it. */
  begin<T>(protocol: symbol): T | undefined {
    const method = this.read(protocol);
    return typeof method === "function" ? callHost(() => Reflect.apply(method, this.target, [])) : undefined;
  }
}
const objectType = defineType("js.JsObject", JsObject, { hasWeakref: true });
const functionType = defineType("js.JsFunction", null, { base: objectType });
const promiseType = defineType("js.JsPromise", null, { base: objectType });
const iteratorType = defineType("js.JsIterator", null, { base: objectType });
const bufferType = defineType("js.JsBuffer", null, { base: objectType });

export function wrap(target: object, owner: object | undefined, isLive: boolean): JsObject {
  if (typeof target === "function") return withType(new JsObject(target, owner, isLive), functionType);
  const object = new JsObject(target, undefined, isLive);
  if (isThenable(target)) return withType(object, promiseType);
  if (bufferFormat(target) !== undefined) return withType(object, bufferType);
  return Symbol.iterator in target && "next" in target ? withType(object, iteratorType) : object;
}

const hashes = { last: 0, known: new WeakMap<object, number>() };

/** Keyword arguments become one last object. */
function argumentsFor(args: Value[], keywords: PyDict | null): unknown[] {
  const converted = args.map(toJavaScript);
  if (keywords === null) return converted;
  const options = {};
  keywords.forEach((name, value) => setOwn(options, textValue(name)!, toJavaScript(value)));
  return [...converted, options];
}

function sizeOf(self: JsObject): number {
  for (const name of typeof self.target === "function" ? [] : ["length", "size"]) {
    const size = self.member(name);
    if (typeof size === "number") return size;
  }
  throw typeError("this JavaScript object has no length");
}

function keyOf(self: JsObject, key: Value): string {
  if (typeof key === "number") return String(key < 0 ? key + sizeOf(self) : key);
  const name = textValue(key);
  if (name === undefined) throw typeError("a JavaScript object's keys are strings and integers");
  return name;
}

function allNames(target: object): string[] {
  const inherited = Object.getPrototypeOf(target) as object | null;
  return [...Object.getOwnPropertyNames(target), ...(inherited === null ? [] : allNames(inherited))];
}

function declareContainer(t: TypeBuilder): void {
  t.method("__len__(self, /)", sizeOf);
  t.method("__getitem__(self, key, /)", (self: JsObject, key: Value) => {
    const found = self.member(keyOf(self, key));
    if (found === undefined) throw typeof key === "number" ? indexError("index out of range") : keyError(key);
    return found;
  });
  t.method("__setitem__(self, key, value, /)", (self: JsObject, key: Value, value: Value) => {
    if (!self.setMember(keyOf(self, key), value)) throw typeError("this JavaScript property cannot be set");
  });
  t.method("__iter__(self, /)", (self: JsObject) => {
    const source = self.begin<Iterator<unknown>>(Symbol.iterator);
    if (source !== undefined) return new Loop(source, self.convert);
    const slowSource = self.begin<AsyncIterator<unknown>>(Symbol.asyncIterator);
    if (slowSource === undefined) throw typeError("this JavaScript object is not iterable");
    return new WaitingLoop(slowSource, self.convert);
  });
  t.method("__aiter__(self, /)", (self: JsObject) => {
    const source = self.begin<AsyncIterator<unknown>>(Symbol.asyncIterator);
    if (source === undefined) throw typeError("this JavaScript object is not an async iterable");
    return new AsyncLoop(source, self.convert);
  });
}

declareMembers(objectType, (t) => {
  t.doc("A JavaScript object.");
  t.referents(() => []);
  t.getAttribute((self: JsObject, name) => {
    // The object's own `new` or `to_py` comes first.
    const member = name.startsWith("__") ? undefined : self.member(name);
    return member === undefined ? genericFindAttr(self, name) : member;
  });
  t.method("__setattr__(self, name: name, value, /)", (self: JsObject, name: string, value: Value) => {
    if (!self.setMember(name, value)) throw attributeError(`JavaScript property '${name}' cannot be set`);
  });
  t.method("__delattr__(self, name: name, /)", (self: JsObject, name: string) => {
    if (!currentBridge().isTrusted || !callHost(() => Reflect.deleteProperty(self.target, name)))
      throw attributeError(`JavaScript property '${name}' cannot be deleted`);
  });
  t.method("__dir__(self, /)", ({ target }: JsObject) => {
    const names = callHost(() => (currentBridge().isTrusted ? [...new Set(allNames(target))] : memberNames(target)));
    return new PyList(names.map(fromJs));
  });
  t.method("__repr__(self, /) -> str", (self: JsObject) => `<JavaScript ${typeof self.target}>`);
  t.method("__str__(self, /) -> str", (self: JsObject) => {
    const isShown = self.member("toString") !== undefined;
    return isShown ? callHost(() => self.target.toString()) : `<JavaScript ${typeof self.target}>`;
  });
  t.method("__bool__(self, /)", () => true);
  t.method("__eq__(self, other, /)", (self: JsObject, other: Value) =>
    other instanceof JsObject ? self.target === other.target : NotImplemented,
  );
  t.method("__hash__(self, /)", ({ target }: JsObject) => {
    const { ownNumbering } = current.interpreter;
    if (ownNumbering !== null) return ownNumbering(target);
    if (!hashes.known.has(target)) hashes.known.set(target, ++hashes.last);
    return hashes.known.get(target);
  });
  t.method("to_py(self, /)", (self: JsObject) => toPython(self.target), "A copy, as lists, dicts and sets.");
  declareContainer(t);
});

declareMembers(functionType, (t) => {
  t.doc("A JavaScript function.");
  t.method("__call__(self, /, *args, **kwargs)", (self: JsObject, args: Value[], keywords: PyDict | null) => {
    const given = argumentsFor(args, keywords);
    return callHostFunction(
      () => Reflect.apply(self.target as Function, self.owner, given),
      self.convert,
      callingOf(self.target),
    );
  });
  t.method(
    "new(self, /, *args, **kwargs)",
    (self: JsObject, args: Value[], keywords: PyDict | null) => {
      const given = argumentsFor(args, keywords);
      const made = callHost(() => Reflect.construct(self.target as Function, given) as object);
      return self.isLive ? callHost(() => wrap(made, undefined, true)) : toPython(made);
    },
    "Call it as a constructor.",
  );
});

declareMembers(iteratorType, (t) => {
  t.doc("A JavaScript iterator.");
  t.method("__next__(self, /)", (self: JsObject) => {
    const item = new Loop(self.target as Iterator<unknown>, self.convert).next();
    if (item === undefined) throw stopIteration();
    return item;
  });
});

declareMembers(bufferType, (t) => {
  t.doc("An ArrayBuffer, a typed array or a DataView.");
  t.method("__buffer__(self, flags: int32, /)", (self: JsObject, flags: number) => {
    const { bytes, format, itemSize, isCopy } = callHost(() => memoryOf(self.target));
    if (isCopy && flags & BufferFlags.Writable) throw bufferError("Object is not writable.");
    return new PyMemoryView(
      new Export(self, bytes),
      isCopy,
      format,
      itemSize,
      0,
      [bytes.length / itemSize],
      [itemSize],
    );
  });
});

declareMembers(promiseType, (t) => {
  t.doc("A JavaScript promise.");
  t.method("__await__(self, /)", (self: JsObject) => awaitHost(Promise.resolve(self.target), self.convert));
});
