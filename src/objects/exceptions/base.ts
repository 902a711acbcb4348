/** The members of BaseException, and what the other exception types build theirs from. */
import { PyDict } from "../dict/dict.ts";
import { baseExceptionType, PyException, PyTraceback, typeError } from "../model/errors.ts";
import { declareMembers, type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { strValue, textValue } from "../model/text.ts";
import { newTuple } from "../model/values.ts";
import { wrongArgument } from "../native/converters.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { setAttr } from "../protocol/attribute.ts";
import { repr, strObject } from "../protocol/display.ts";
import { toArray } from "../protocol/iteration.ts";
import { declareInstanceDict } from "../type/instance-dict.ts";
import { addNote } from "./notes.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { forEachEntry, mapEach } from "../protocol/each.ts";

export function field(error: PyException, name: string): Value {
  return error.fields?.[name] ?? null;
}

export function setFields(error: PyException, fields: Record<string, Value | undefined>): void {
  error.fields = error.fields === null ? fields : { ...error.fields, ...fields };
}

/** An attribute kept in `fields`. `get` may supply it for errors that natives made without calling the type. */
export function declareField(t: TypeBuilder, name: string, get?: (self: PyException) => Value): void {
  t.member(
    name,
    get ?? ((self: PyException) => field(self, name)),
    (self, value) => setFields(self, { [name]: value }),
    (self) => setFields(self, { [name]: null }),
  );
}

export function initException(self: PyException, args: Value[], keywords: PyDict | null = null): void {
  if (keywords !== null) throw typeError(`${typeName(self)}() takes no keyword arguments`);
  self.args = newTuple(args);
}

/** `BaseException.__str__`. */
export function describe({ args }: PyException): Resumable {
  return args.items.length === 0 ? "" : strObject(args.items.length === 1 ? args.items[0] : args);
}

export function reduceException(self: PyException, args: Value, state: PyDict | undefined): Value {
  return newTuple(state?.size ? [typeOf(self), args, state] : [typeOf(self), args]);
}

function setTraceback(self: PyException, traceback: Value): void {
  if (traceback !== null && !(traceback instanceof PyTraceback))
    throw typeError("__traceback__ must be a traceback or None");
  self.traceback = traceback;
}

function linked(role: string, value: Value): PyException | null {
  if (value === null || value instanceof PyException) return value;
  throw typeError(`exception ${role} must be None or derive from BaseException`);
}

function declarePermanent(
  t: TypeBuilder,
  name: string,
  get: (self: PyException) => Value,
  set: (self: PyException, value: Value) => Resumable<Value | void>,
): void {
  t.property(name, get, set, () => {
    throw typeError(`${name} may not be deleted`);
  });
}

declareMembers(baseExceptionType, (t) => {
  t.doc("The base of all exceptions.");
  t.classMethod(
    "__new__(cls, /, *args, **kwargs)",
    (cls: PyType, args: Value[]) => new PyException(cls, newTuple(args)),
  );
  t.method("__init__(self, /, *args, **kwargs)", initException);
  t.method(
    "__repr__(self, /) -> str",
    (self: PyException) => `${typeOf(self).name}(${wait(mapEach(self.args.items, repr)).join(", ")})`,
  );
  t.method("__str__(self, /)", describe);
  t.method("__reduce__(self, /)", (self: PyException) => reduceException(self, self.args, self.dict));
  t.method("__setstate__(self, state, /)", (self: PyException, state: Value) => {
    if (state === null) return;
    if (!(state instanceof PyDict)) throw typeError("state is not a dictionary");
    wait(
      forEachEntry(state, (key, value) => {
        const name = textValue(key);
        if (name === undefined) throw typeError(`attribute name must be string, not '${typeName(key)}'`);
        wait(setAttr(self, name, value));
      }),
    );
  });
  t.method(
    "with_traceback(self, tb, /)",
    (self: PyException, traceback: Value) => {
      setTraceback(self, traceback);
      return self;
    },
    "Set __traceback__, and return the exception.",
  );
  t.method(
    "add_note(self, note, /)",
    (self: PyException, note: Value) => {
      if (strValue(note) === undefined) throw wrongArgument("add_note() argument", "str", note);
      wait(addNote(self, note));
    },
    "Add a line for tracebacks to show after the message.",
  );
  t.member(
    "__suppress_context__",
    (self: PyException) => self.suppressContext,
    (self, value) => {
      if (typeof value !== "boolean") throw typeError("attribute value type must be bool");
      self.suppressContext = value;
    },
  );
  declareInstanceDict(t);
  declarePermanent(
    t,
    "args",
    (self) => self.args,
    (self, args) => (self.args = newTuple(wait(toArray(args)))),
  );
  declarePermanent(t, "__traceback__", (self) => self.traceback, setTraceback);
  declarePermanent(
    t,
    "__context__",
    (self) => self.context,
    (self, context) => (self.context = linked("context", context)),
  );
  declarePermanent(
    t,
    "__cause__",
    (self) => self.cause,
    (self, cause) => {
      self.cause = linked("cause", cause);
      self.suppressContext = true;
    },
  );
});
