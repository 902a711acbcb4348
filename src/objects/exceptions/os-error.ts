/** OSError, which picks its subclass by `errno`. */
import type { PyDict } from "../dict/dict.ts";
import * as errors from "../model/errors.ts";
import { attributeError, blockingIOErrorType, osErrorType, PyException, valueErrorType } from "../model/errors.ts";
import { setOwnAttribute } from "../protocol/attribute.ts";
import { declareMembers, type PyType, typeOf, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { emptyTuple, newTuple } from "../model/values.ts";
import { repr, str } from "../protocol/display.ts";
import { inherits, lookup } from "../protocol/lookup.ts";
import { hasIndex, intValue, toSize } from "../protocol/number.ts";
import { declareField, describe, field, initException, reduceException, setFields } from "./base.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** By Linux's numbers. */
const SUBCLASSES: Readonly<Record<number, PyType>> = {
  1: errors.permissionErrorType,
  2: errors.fileNotFoundErrorType,
  3: errors.processLookupErrorType,
  4: errors.interruptedErrorType,
  10: errors.childProcessErrorType,
  11: blockingIOErrorType,
  13: errors.permissionErrorType,
  17: errors.fileExistsErrorType,
  20: errors.notADirectoryErrorType,
  21: errors.isADirectoryErrorType,
  32: errors.brokenPipeErrorType,
  103: errors.connectionAbortedErrorType,
  104: errors.connectionResetErrorType,
  108: errors.brokenPipeErrorType,
  110: errors.timeoutErrorType,
  111: errors.connectionRefusedErrorType,
  114: blockingIOErrorType,
  115: blockingIOErrorType,
};

const hasErrno = (args: Value[]): boolean => args.length >= 2 && args.length <= 5;

/** A subclass that overrides only `__init__` passes other arguments on than those that `__new__` saw. */
function waitsForInit(type: PyType): boolean {
  return !inherits(type, osErrorType, "__init__") && inherits(type, osErrorType, "__new__");
}

/** Node reports a failure on Windows by the nearest errno. These are the usual codes for each, as `winerror`. */
const WINDOWS_ERRORS: Readonly<Record<number, number>> = {
  1: 5,
  2: 2,
  9: 6,
  13: 5,
  16: 32,
  17: 183,
  18: 17,
  20: 267,
  22: 87,
  28: 112,
  32: 109,
  39: 145,
  40: 1921,
};

function fill(self: PyException, args: Value[], keywords: PyDict | null): Resumable<PyException> {
  initException(self, args, keywords);
  if (current.interpreter.host.platform === "win32")
    setOwnAttribute(
      self,
      "winerror",
      hasErrno(args) ? args[3] || WINDOWS_ERRORS[Number(intValue(args[0]))] || null : null,
    );
  if (!hasErrno(args)) return self;
  const [errno, strerror, filename = null, , filename2 = null] = args;
  setFields(self, { errno, strerror });
  if (filename === null) return self;
  if (typeOf(self) === blockingIOErrorType && (hasIndex(filename) || lookup(typeOf(filename), "__float__"))) {
    setFields(self, { characters_written: wait(toSize(filename, valueErrorType)) });
  } else {
    setFields(self, { filename, filename2 });
    self.args = newTuple(args.slice(0, 2));
  }
  return self;
}

declareMembers(osErrorType, (t) => {
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[], keywords: PyDict | null) => {
    if (waitsForInit(cls)) return new PyException(cls, emptyTuple);
    const subclass = cls === osErrorType && hasErrno(args) ? SUBCLASSES[Number(intValue(args[0]))] : undefined;
    return fill(new PyException(subclass ?? cls, emptyTuple), args, keywords);
  });
  t.method("__init__(self, /, *args, **kwargs)", (self: PyException, args: Value[], keywords: PyDict | null) => {
    if (waitsForInit(typeOf(self))) wait(fill(self, args, keywords));
  });
  t.method("__str__(self, /) -> str", (self: PyException) => {
    const names = [field(self, "filename"), field(self, "filename2")];
    if (names[0] === null && (self.fields?.errno === undefined || self.fields.strerror === undefined))
      return describe(self);
    const message = `[Errno ${wait(str(field(self, "errno")))}] ${wait(str(field(self, "strerror")))}`;
    if (names[0] === null) return message;
    return `${message}: ${wait(repr(names[0]))}${names[1] === null ? "" : ` -> ${wait(repr(names[1]))}`}`;
  });
  t.method("__reduce__(self, /)", (self: PyException) => {
    const args = self.args.items.slice();
    if (args.length === 2 && field(self, "filename") !== null) {
      args.push(field(self, "filename"));
      if (field(self, "filename2") !== null) args.push(null, field(self, "filename2"));
    }
    return reduceException(self, newTuple(args), self.dict);
  });
  for (const name of ["errno", "strerror", "filename", "filename2"]) declareField(t, name);
  const written = (self: PyException): Value => {
    const count = field(self, "characters_written");
    if (count === null || count === -1) throw attributeError("characters_written");
    return count;
  };
  t.property(
    "characters_written",
    written,
    (self, count) => setFields(self, { characters_written: wait(toSize(count, valueErrorType)) }),
    (self) => {
      written(self);
      setFields(self, { characters_written: null });
    },
  );
});
