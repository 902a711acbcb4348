/** The `greenlet` module. The package of that name switches C's stacks, which the engine would not survive. */
import type { PyDict } from "../../objects/dict/dict.ts";
import {
  attributeError,
  defineException,
  exceptionType,
  isError,
  newError,
  PyException,
  PyTraceback,
  toPythonError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  hasType,
  type PyType,
  typeName,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call, callWithDict } from "../../objects/protocol/call.ts";
import { address } from "../../objects/protocol/identity.ts";
import { Computation, type Resumable, Unwind, wait } from "../../objects/protocol/suspension.ts";
import { declareInstanceDict } from "../../objects/type/instance-dict.ts";
import { instantiate, isExceptionClass } from "../../vm/raising.ts";
import { Context, currentContext, swapContext } from "../contextvars.ts";
import { currentFamily, type Family, Greenlet, greenletExitType, leave, makeCurrent, Stage } from "./switching.ts";

const greenletType = defineType("greenlet.greenlet", Greenlet, { subclassable: true, hasDict: true, hasWeakref: true });
const errorType = defineException("greenlet.error", exceptionType);

/** What one greenlet hands another: arguments, or an exception. */
type Message = { args: readonly Value[]; keywords: PyDict | null } | PyException;

function received(message: Message): Value {
  if (message instanceof PyException) throw message;
  const { args, keywords } = message;
  if (keywords === null) return args.length === 1 ? args[0] : newTuple(args);
  return args.length === 0 ? keywords : newTuple([newTuple(args), keywords]);
}

/** A GreenletExit that ends a greenlet is its result. */
const afterDeath = (message: Message): Message =>
  isError(message, greenletExitType) ? { args: [message], keywords: null } : message;

function trace(family: Family, origin: Greenlet, target: Greenlet, message: Message): Resumable<void> {
  if (family.trace === null) return;
  try {
    wait(call(family.trace, [message instanceof PyException ? "throw" : "switch", newTuple([origin, target])]));
  } catch (error) {
    family.trace = null;
    throw error;
  }
}

function live(family: Family, origin: Greenlet, self: Greenlet, first: Message): Resumable {
  let last: Message;
  try {
    wait(trace(family, origin, self, first));
    if (first instanceof PyException) throw first;
    const run = wait(getAttr(self, "run"));
    self.run = undefined;
    last = { args: [wait(callWithDict(run, first.args, first.keywords))], keywords: null };
  } catch (thrown) {
    last = afterDeath(toPythonError(thrown));
  }
  self.stage = Stage.Dead;
  handOver(family, self.parent!, last);
  return null;
}

/** What is meant for a dead greenlet goes to its parent. */
function handOver(family: Family, wanted: Greenlet, message: Message): void {
  const origin = family.current;
  let target = wanted;
  while (target.stage === Stage.Dead) target = target.parent!;
  if (target.stage === Stage.Active)
    return makeCurrent(family, target, () => (wait(trace(family, origin, target, message)), received(message)));
  target.stage = Stage.Active;
  target.family = family;
  target.computation = new Computation(new Unwind(null));
  makeCurrent(family, target, () => live(family, origin, target, message));
}

function familyOf(greenlet: Greenlet): Family {
  let ancestor = greenlet;
  while (ancestor.family === null) ancestor = ancestor.parent!;
  return ancestor.family;
}

function switchTo(target: Greenlet, message: Message): Resumable {
  const family = currentFamily();
  if (familyOf(target) !== family) throw newError(errorType, "Cannot switch to a different thread");
  // Without `run` it stays as it is, and the caller hears of that.
  if (target.stage === Stage.New && !(message instanceof PyException)) wait(getAttr(target, "run"));
  const origin = family.current;
  handOver(family, target, target.stage === Stage.Dead ? afterDeath(message) : message);
  return leave(family, origin);
}

function exceptionFrom(type: Value, value: Value, traceback: Value): Resumable<PyException> {
  if (traceback !== null && !(traceback instanceof PyTraceback))
    throw typeError("throw() third argument must be a traceback object");
  let error: PyException;
  if (type instanceof PyException) {
    if (value !== null) throw typeError("instance exception may not have a separate value");
    error = type;
  } else if (!isExceptionClass(type))
    throw typeError(`exceptions must be classes, or instances, not ${typeName(type)}`);
  else if (value instanceof PyException && hasType(value, type)) error = value;
  else error = wait(instantiate(type, value === null ? [] : value instanceof PyTuple ? value.items : [value]))!;
  if (traceback !== null) error.traceback = traceback;
  return error;
}

function runOf(self: Greenlet): Value {
  if (self.run === undefined) throw attributeError("run");
  return self.run;
}

function setRun(self: Greenlet, run: Value | undefined): void {
  if (self.stage !== Stage.New) throw attributeError("run cannot be set after the start of the greenlet");
  self.run = run;
}

function setParent(self: Greenlet, parent: Value): void {
  if (self.parent === null) throw attributeError("cannot set the parent of a main greenlet");
  if (!(parent instanceof Greenlet))
    throw typeError(`GreenletChecker: Expected any type of greenlet, not ${typeName(parent)}`);
  for (let ancestor: Greenlet | null = parent; ancestor !== null; ancestor = ancestor.parent)
    if (ancestor === self) throw valueError("cyclic parent chain");
  if (self.stage !== Stage.New && familyOf(parent) !== self.family)
    throw valueError("parent cannot be on a different thread");
  self.parent = parent;
}

/** The current greenlet's context is the thread's. */
function isRunningHere(self: Greenlet, verb: string): boolean {
  if (self.family?.current !== self) return false;
  if (self.family === currentFamily()) return true;
  throw valueError(`cannot ${verb} context of a greenlet that is running in a different thread`);
}

function setContext(self: Greenlet, context: Value): void {
  if (context !== null && !(context instanceof Context))
    throw typeError("greenlet context must be a contextvars.Context or None");
  if (isRunningHere(self, "set")) swapContext(context ?? new Context());
  else self.context = context;
}

function show(self: Greenlet): string {
  const turn = self.family?.current === self ? "current" : "suspended";
  const state = ["pending", `${turn} active started${self.parent === null ? " main" : ""}`, "dead"][self.stage];
  return `<${typeName(self)} object at ${address(self)} ${state}>`;
}

function declareAttributes(t: TypeBuilder): void {
  declareInstanceDict(t);
  t.property("run", runOf, setRun, (self: Greenlet) => setRun(self, undefined));
  t.property(
    "parent",
    (self: Greenlet) => self.parent,
    setParent,
    () => {
      throw attributeError("can't delete attribute");
    },
  );
  t.property("dead", (self: Greenlet) => self.stage === Stage.Dead);
  t.property(
    "gr_context",
    (self: Greenlet) => (isRunningHere(self, "get") ? currentContext() : self.context),
    setContext,
    () => {
      throw attributeError("can't delete context attribute");
    },
  );
  t.property("gr_frame", (self: Greenlet) =>
    self.stage === Stage.Active && self.family!.current !== self ? self.stack.frameAt(self.stack.depth) : null,
  );
}

declareMembers(greenletType, (t) => {
  t.doc(
    "greenlet(run=None, parent=None)\n\nA coroutine with a call stack of its own, which runs until it switches to another.",
  );
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) =>
    withType(new Greenlet(currentFamily().current), cls),
  );
  t.method("__init__(self, /, run=?, parent=None)", (self: Greenlet, run: Value | undefined, parent: Value) => {
    if (run !== undefined) setRun(self, run);
    if (parent !== null) setParent(self, parent);
  });
  t.method(
    "switch(self, /, *args, **kwargs)",
    (self: Greenlet, args: Value[], keywords: PyDict | null) => switchTo(self, { args, keywords }),
    "Go on in this greenlet. Returns what another later switches back with.",
  );
  t.method(
    "throw(self, typ=?, val=None, tb=None, /)",
    (self: Greenlet, type: Value = greenletExitType, value: Value, traceback: Value) =>
      switchTo(self, wait(exceptionFrom(type, value, traceback))),
    "Switch to this greenlet, and raise an exception in it.",
  );
  t.method("__bool__(self, /)", (self: Greenlet) => self.stage === Stage.Active);
  t.method("__repr__(self, /) -> str", show);
  t.method("__getstate__(self, /)", (self: Greenlet) => {
    throw typeError(`cannot serialize '${typeName(self)}' object`);
  });
  declareAttributes(t);
  t.value("error", errorType);
  t.value("GreenletExit", greenletExitType);
  t.classMethod("getcurrent(cls, /)", () => currentFamily().current);
});

export default function fill(m: ModuleBuilder): void {
  m.doc("Coroutines that each have a call stack.");
  m.types(greenletType, errorType, greenletExitType);
  m.values({
    __version__: "3.0.0",
    GREENLET_USE_CONTEXT_VARS: true,
    GREENLET_USE_GC: true,
    GREENLET_USE_TRACING: true,
  });
  m.function("getcurrent()", () => currentFamily().current);
  m.function("gettrace()", () => currentFamily().trace);
  m.function("settrace(callback, /)", (callback: Value) => {
    const previous = currentFamily().trace;
    currentFamily().trace = callback;
    return previous;
  });
}
