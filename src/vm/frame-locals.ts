/** A frame's variables as a mapping: the snapshot that `locals()` gives, and the view that `f_locals` is (PEP 667). */
import { CodeFlag, LocalKind } from "../bytecode/code-unit.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { updateDict } from "../objects/dict/update.ts";
import { keyError, typeError, valueError } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeName, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { newTuple, NotImplemented, PyList } from "../objects/model/values.ts";
import type { TypeBuilder } from "../objects/native/declare.ts";
import { callMethod } from "../objects/protocol/call.ts";
import { compare, Comparison, equals } from "../objects/protocol/compare.ts";
import { guardRepr, repr } from "../objects/protocol/display.ts";
import { findIndex } from "../objects/protocol/each.ts";
import { hash } from "../objects/protocol/hash.ts";
import { getItem } from "../objects/protocol/items.ts";
import { getIterator, toArray } from "../objects/protocol/iteration.ts";
import { type Resumable, setAside, wait } from "../objects/protocol/suspension.ts";
import { Frame, FrameState, Observation } from "./frame.ts";
import { currentInterpreter } from "./interpreter.ts";

/** Whether its variables are in slots: in a function, or in a comprehension inlined into a module or class. */
function hasFastLocals(frame: Frame): boolean {
  const { flags, localsPlusKinds } = frame.routine.code;
  if (flags & CodeFlag.Optimized || frame.locals === undefined) return true;
  return localsPlusKinds.some((kind, index) => kind & LocalKind.Hidden && frame.variable(index) !== undefined);
}

function boundVariables(frame: Frame): PyDict {
  const variables = new PyDict();
  frame.routine.code.localsPlusNames.forEach((name, index) => {
    const value = frame.variable(index);
    if (value !== undefined) variables.setDefault(fromJs(name), value);
  });
  if (frame.observation?.extraLocals) variables.merge(frame.observation.extraLocals);
  return variables;
}

/** Compiled calls write their variables into their frames as they are set aside. */
function materialize(frame: Frame): Resumable<void> {
  if (frame.observation !== null) frame.observation.hasShownVariables = true;
  if (frame.state === FrameState.Shadow) return setAside();
}

/** `locals()`: the namespace itself, or a snapshot of the variables. */
export function localsOf(frame: Frame): Resumable {
  wait(materialize(frame));
  if (!hasFastLocals(frame)) return frame.locals!;
  if (frame.routine.code.flags & CodeFlag.Optimized || frame.locals === undefined) return boundVariables(frame);
  const snapshot = new PyDict();
  wait(updateDict(snapshot, frame.locals));
  snapshot.merge(boundVariables(frame));
  return snapshot;
}

/** `f_locals`. */
export function localsView(frame: Frame): Resumable {
  wait(materialize(frame));
  // Compiled code gives up its variables by being set aside, which a barrier above it prevents.
  if (current.barriers > 0 && frame.isRunning && frame.depth < current.depth && hasFastLocals(frame)) {
    frame.routine.isInspected = true;
    if (frame.state === FrameState.Shadow) currentInterpreter().jit?.discardAll();
  }
  return hasFastLocals(frame) ? new FrameLocalsProxy(frame) : frame.locals!;
}

class FrameLocalsProxy extends PyObject {
  private readonly observation: Observation;

  constructor(readonly frame: Frame) {
    super();
    this.observation = frame.observation ??= new Observation();
    this.observation.isExposed = true;
  }

  get(key: Value): Resumable<Value | undefined> {
    const index = wait(this.indexOf(key, (at) => this.frame.variable(at) !== undefined));
    return index < 0 ? this.observation.extraLocals?.get(key) : this.frame.variable(index);
  }

  set(key: Value, value: Value): Resumable<void> {
    const index = wait(this.writableIndexOf(key));
    if (index < 0) return (this.observation.extraLocals ??= new PyDict()).set(key, value);
    const { frame } = this;
    const cell = frame.cellOf(index);
    if (cell !== undefined) cell.value = value;
    else frame.slots[index] = value;
  }

  remove(key: Value, fallback?: Value): Resumable {
    if (wait(this.writableIndexOf(key)) >= 0) throw valueError("cannot remove local variables from FrameLocalsProxy");
    const removed = this.observation.extraLocals?.delete(key);
    if (removed !== undefined) return removed;
    if (fallback === undefined) throw keyError(key);
    return fallback;
  }

  /** Gives false for what is not a mapping that it takes. */
  update(other: Value): Resumable<boolean> {
    if (!isMergeable(other)) return false;
    for (const key of wait(toArray(wait(callMethod(other, "keys"))))) wait(this.set(key, wait(getItem(other, key))));
    return true;
  }

  private writableIndexOf(key: Value): Resumable<number> {
    return this.indexOf(key, (at) => !(this.frame.routine.code.localsPlusKinds[at] & LocalKind.Hidden));
  }

  /** An inlined comprehension's variable can share its name with another. */
  private indexOf(key: Value, isSuitable: (index: number) => boolean): Resumable<number> {
    const keyHash = typeof key === "string" ? null : hash(key);
    return findIndex(
      this.frame.routine.code.localsPlusNames,
      (name, index) =>
        (keyHash === null ? name === key : hash(fromJs(name)) === keyHash && wait(equals(fromJs(name), key))) &&
        isSuitable(index),
    );
  }
}
const proxyType = defineType("FrameLocalsProxy", FrameLocalsProxy, { collection: "mapping" });

function isMergeable(value: Value): value is PyDict | FrameLocalsProxy {
  return value instanceof PyDict || value instanceof FrameLocalsProxy;
}

function contents(mapping: PyDict | FrameLocalsProxy): PyDict {
  return mapping instanceof PyDict ? mapping : boundVariables(mapping.frame);
}

function union(left: Value, right: Value): Resumable {
  if (!isMergeable(left) || !isMergeable(right)) return NotImplemented;
  const merged = new PyDict();
  for (const operand of [left, right]) wait(updateDict(merged, contents(operand)));
  return merged;
}

function declareReading(t: TypeBuilder): void {
  type Self = FrameLocalsProxy;
  t.method("__len__(self, /)", (self: Self) => contents(self).size);
  t.method("__contains__(self, key, /)", (self: Self, key: Value) => wait(self.get(key)) !== undefined);
  t.method("__getitem__(self, key, /)", (self: Self, key: Value) => {
    const value = wait(self.get(key));
    if (value === undefined) throw keyError(fromJs(`local variable '${wait(repr(key))}' is not defined`));
    return value;
  });
  t.method("get(self, key, default=None, /)", (self: Self, key: Value, fallback: Value) => {
    const value = wait(self.get(key));
    return value === undefined ? fallback : value;
  });
  t.method("__iter__(self, /)", (self: Self) => getIterator(new PyList(contents(self).keys())));
  t.method("__reversed__(self, /)", (self: Self) => new PyList(contents(self).keys().reverse()));
  t.method("keys(self, /)", (self: Self) => new PyList(contents(self).keys()));
  t.method("values(self, /)", (self: Self) => new PyList(contents(self).values()));
  t.method("items(self, /)", (self: Self) => {
    const items: Value[] = [];
    contents(self).forEach((key, value) => items.push(newTuple([key, value])));
    return new PyList(items);
  });
  t.method("copy(self, /)", contents);
  t.method("__repr__(self, /) -> str", (self: Self) => guardRepr(self, "{...}", () => repr(contents(self))));
  t.method("__or__(self, value, /)", union);
  t.method("__ror__(self, value, /)", (self: Self, other: Value) => union(other, self));
  t.comparisons((self: Self, other, comparison) => {
    if (other instanceof PyDict) return compare(contents(self), other, comparison);
    if (!(other instanceof FrameLocalsProxy) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne))
      return undefined;
    return (self.frame === other.frame) === (comparison === Comparison.Eq);
  });
}

declareMembers(proxyType, (t) => {
  type Self = FrameLocalsProxy;
  t.doc("A view of a frame's variables, through which they can be changed.");
  t.classMethod("__new__(cls, frame, /)", (_cls: PyType, frame: Value) => {
    if (!(frame instanceof Frame)) throw typeError(`expect frame, not ${typeName(frame)}`);
    return new FrameLocalsProxy(frame);
  });
  declareReading(t);
  t.method("__setitem__(self, key, value, /)", (self: Self, key: Value, value: Value) => self.set(key, value));
  t.method("__delitem__(self, key, /)", (self: Self, key: Value) => void wait(self.remove(key)));
  t.method("pop(self, key, default=?, /)", (self: Self, key: Value, fallback?: Value) => self.remove(key, fallback));
  t.method("setdefault(self, key, default=None, /)", (self: Self, key: Value, fallback: Value) => {
    if (wait(self.get(key)) === undefined) wait(self.set(key, fallback));
    return self.get(key);
  });
  t.method("update(self, other, /)", (self: Self, other: Value) => {
    if (!wait(self.update(other))) throw typeError("update() argument must be dict or another FrameLocalsProxy");
  });
  t.method("__ior__(self, value, /)", (self: Self, other: Value) => (wait(self.update(other)) ? self : NotImplemented));
});
