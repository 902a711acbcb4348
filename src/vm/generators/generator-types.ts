/** What Python code sees of generators and coroutines. */
import {
  deprecationWarningType,
  PyException,
  PyTraceback,
  stopIteration,
  toPythonError,
  typeError,
} from "../../objects/model/errors.ts";
import { declareMembers, defineType, hasType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, strValue, textValue } from "../../objects/model/text.ts";
import { PyTuple } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { address } from "../../objects/protocol/identity.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { FrameState, Observation } from "../frame.ts";
import { instantiate, isExceptionClass } from "../raising.ts";
import { running } from "../stack.ts";
import { finalize } from "./abandonment.ts";
import { delegationResult } from "./delegation.ts";
import { coroutineType, generatorType, type PyCoroutine, type BaseGenerator } from "./generator.ts";

/** The exception that `throw(type, value, traceback)` means. */
export function thrownException([type, value = null, traceback = null]: readonly Value[]): Resumable<PyException> {
  if (traceback !== null && !(traceback instanceof PyTraceback))
    throw typeError("throw() third argument must be a traceback object");
  let error: PyException;
  if (isExceptionClass(type)) {
    const args = value === null ? [] : value instanceof PyTuple ? value.items : [value];
    try {
      error = hasType(value, type) ? (value as PyException) : wait(instantiate(type, args))!;
    } catch (thrown) {
      // What goes wrong in making the exception is thrown in its place.
      error = toPythonError(thrown);
    }
  } else if (type instanceof PyException) {
    if (value !== null) throw typeError("instance exception may not have a separate value");
    error = type;
  } else {
    throw typeError(`exceptions must be classes or instances deriving from BaseException, not ${typeName(type)}`);
  }
  if (traceback !== null) error.traceback = traceback;
  return error;
}

export function checkThrowArguments(name: string, args: readonly Value[]): Resumable<void> {
  if (args.length < 1 || args.length > 3) {
    throw typeError(
      `${name} expected ${args.length < 1 ? "at least 1 argument" : "at most 3 arguments"}, got ${args.length}`,
    );
  }
  if (args.length === 1) return;
  return current.interpreter.warn(
    deprecationWarningType,
    `the (type, exc, tb) signature of ${name}() is deprecated, use the single-arg signature instead.`,
  );
}

function itemOrStop(item: Outcome): Value {
  if (item === undefined) throw stopIteration(delegationResult());
  return item;
}

function declareDriving<T>(t: TypeBuilder, of: (self: T) => BaseGenerator, isIterator: boolean): void {
  t.method(
    "send(self, value, /)",
    (self: T, value: Value) => itemOrStop(wait(of(self).send(value))),
    `Send a value into ${t.type.name}, and give what it yields next.`,
  );
  t.method(
    "throw(self, /, *args)",
    (self: T, args: Value[]) => {
      wait(checkThrowArguments("throw", args));
      return itemOrStop(wait(of(self).throw(wait(thrownException(args)), args)));
    },
    `Raise an exception in ${t.type.name}, and give what it yields next.`,
  );
  t.method("close(self, /)", (self: T) => of(self).close(), `Raise GeneratorExit inside ${t.type.name}.`);
  if (!isIterator) return;
  t.method("__iter__(self, /)", (self: Value) => self);
  t.method("__next__(self, /)", (self: T) => itemOrStop(wait(of(self).send(null))));
}

/** The attributes of all three kinds; `prefix` is "gi", "cr" or "ag". */
export function declareIntrospection(t: TypeBuilder, prefix: string, statePrefix: string, delegateName: string): void {
  const nameOf = (self: BaseGenerator, field: "name" | "qualname"): Value =>
    self[field] ?? fromJs(self.frame.routine.code[field]);
  for (const field of ["name", "qualname"] as const) {
    const set = (self: BaseGenerator, value: Value): void => {
      if (strValue(value) === undefined) throw typeError(`__${field}__ must be set to a string object`);
      self[field] = value;
    };
    t.property(
      `__${field}__`,
      (self: BaseGenerator) => nameOf(self, field),
      set,
      (self) => set(self, null),
    ).doc = `The ${field === "name" ? "name" : "qualified name"} of the ${t.type.name}.`;
  }
  t.method(
    "__repr__(self, /) -> str",
    (self: BaseGenerator) => `<${t.type.name} object ${textValue(nameOf(self, "qualname"))} at ${address(self)}>`,
  );
  t.property(`${prefix}_code`, (self: BaseGenerator) => self.frame.routine.code);
  t.property(`${prefix}_frame`, ({ frame }: BaseGenerator) => {
    if (frame.state === FrameState.Finished) return null;
    frame.observation ??= new Observation();
    if (running.stack.frames[frame.depth] === frame) frame.observation.stack = running.stack;
    return frame;
  });
  t.property(`${prefix}_running`, (self: BaseGenerator) => self.frame.isRunning);
  t.property(`${prefix}_suspended`, (self: BaseGenerator) => self.frame.state === FrameState.Suspended);
  t.property(
    `${prefix}_state`,
    (self: BaseGenerator) => `${statePrefix}_${["RUNNING", "CREATED", "SUSPENDED", "CLOSED"][self.frame.state]}`,
  );
  t.property(`${prefix}_${delegateName}`, (self: BaseGenerator) => self.delegate ?? null);
  t.method("__del__(self, /)", finalize);
  t.size((self: BaseGenerator) => 152 + 8 * self.frame.slots.length);
  t.generic();
}

class CoroutineWrapper extends PyObject {
  constructor(readonly coroutine: BaseGenerator) {
    super();
  }
}
const coroutineWrapperType = defineType("coroutine_wrapper", CoroutineWrapper);

declareMembers(coroutineWrapperType, (t) => declareDriving(t, (self: CoroutineWrapper) => self.coroutine, true));

declareMembers(generatorType, (t) => {
  declareDriving(t, (self: BaseGenerator) => self, true);
  declareIntrospection(t, "gi", "GEN", "yieldfrom");
});

declareMembers(coroutineType, (t) => {
  declareDriving(t, (self: BaseGenerator) => self, false);
  declareIntrospection(t, "cr", "CORO", "await");
  t.method("__await__(self, /)", (self: BaseGenerator) => new CoroutineWrapper(self));
  t.member("cr_origin", (self: PyCoroutine) => self.origin);
});
