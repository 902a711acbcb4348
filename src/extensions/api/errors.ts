/** The error indicator, and warnings. */
import { strerror } from "../../host/errno.ts";
import {
  baseExceptionType,
  importErrorType,
  keyError,
  memoryError,
  PyException,
  PyTraceback,
  resourceWarningType,
  runtimeWarningType,
  stopIterationType,
  systemError,
  toPythonError,
  typeError,
} from "../../objects/model/errors.ts";
import { hasType, isSubtype, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, type Str, toJs } from "../../objects/model/text.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import { call, getAttr, importFrom, repr } from "../../objects/protocol/plain.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { instantiate, isExceptionClass } from "../../vm/raising.ts";
import { displayException } from "../../vm/reporting.ts";
import { handleSignals } from "../../vm/threads/blocking.ts";
import { causedBy, crossing, setError, takeError, ThreadField } from "../calls.ts";
import { api, badCall, inFullApi, inLayer, type Variadic } from "../declare.ts";
import { formatStr } from "../formats/text.ts";
import { drop, newReference, optionalValueAt } from "../links.ts";
import { lengthOfString, readStr, readWord, WORD, writeWord } from "../memory.ts";
import { type Address, Field, native } from "../native.ts";
import { badArgument } from "../strings.ts";
import { replaceField } from "../pairing.ts";

const EINTR = 4;

/** An error is always made at once, so the indicator holds no bare type and value. */
function normalize(type: Value, value: Value | undefined): PyException {
  if (!isExceptionClass(type))
    return systemError(`_PyErr_SetObject: exception ${repr(type)} is not a BaseException subclass`);
  if (value instanceof PyException && hasType(value, type)) return value;
  return barrier(() =>
    instantiate(type, value === undefined || value === null ? [] : value instanceof PyTuple ? value.items : [value]),
  )!;
}

function raise(type: Value, value?: Value): never {
  takeError();
  const error = normalize(type, value);
  const context = handledInC();
  error.isFresh = context === null;
  if (context !== null && context !== error && context.context !== error) error.context = context;
  throw error;
}

function raiseFormatted(type: Value, format: Address, args: Variadic): never {
  takeError();
  return raise(type, formatStr(format, args));
}

/** It has not been raised anew, so it keeps its context. */
function restore(error: PyException | null): void {
  if (error !== null && error.context !== null) error.isFresh = false;
  setError(error);
}

function writeTriple(error: PyException | null, [type, value, traceback]: Address[], absent?: null): void {
  writeWord(type, newReference(error === null ? absent : typeOf(error)));
  writeWord(value, newReference(error ?? undefined));
  writeWord(traceback, newReference(error?.traceback ?? absent));
}

inLayer(
  "raw PyErr_Occurred()",
  "void PyErr_Clear()",
  "raw PyErr_GetRaisedException()",
  "void PyErr_SetRaisedException(raw)",
  "void PyErr_Fetch(PyObject **, PyObject **, PyObject **)",
  "int PyErr_GivenExceptionMatches(raw, raw)",
  "int PyErr_ExceptionMatches(raw)",
);
api("void PyErr_SetObject(object, object?)", raise);
api("void PyErr_SetNone(object)", raise);
api("void PyErr_SetString(object, const char *)", (type: Value, text: Address) => raise(type, readStr(text)));
api("raw PyErr_Format(object, const char *, ...)", raiseFormatted);
api("raw PyErr_FormatV(object, const char *, va_list)", raiseFormatted);
api("raw PyErr_NoMemory()", () => void setError(memoryError()));
api("int PyErr_BadArgument() or 0", () => void setError(badArgument() as PyException));
api("void PyErr_BadInternalCall()", () => setError(badCall() as PyException));
api("void _PyErr_BadInternalCall(text, int)", (file: string, line: number) =>
  setError(systemError(`${file}:${line}: bad argument to internal function`)),
);
api(
  "void PyErr_Restore(stolen?, stolen?, stolen?)",
  (type?: Value, value?: Value, traceback: Value = null) => {
    takeError();
    if (type === undefined) return;
    if (traceback !== null && !(traceback instanceof PyTraceback))
      throw typeError("traceback must be a Traceback or None");
    const error = normalize(type, value);
    error.traceback = traceback;
    restore(error);
  },
  "if (a == NULL && b == NULL && c == NULL) return PyErr_Clear();",
);
api("void PyErr_NormalizeException(PyObject **, PyObject **, PyObject **)", (type: Address, value: Address) => {
  const old = [readWord(type), readWord(value)];
  if (!isExceptionClass(optionalValueAt(old[0]) ?? null)) return;
  let error: PyException;
  try {
    error = normalize(optionalValueAt(old[0])!, optionalValueAt(old[1]));
  } catch (thrown) {
    error = toPythonError(thrown);
  }
  writeWord(type, newReference(typeOf(error)));
  writeWord(value, newReference(error));
  old.forEach(drop);
});

/** What an `except` block that Cython wrote is handling. Each running generator adds an entry to that stack. */
function handledInC(): PyException | null {
  for (let entry = readWord(crossing.thread + ThreadField.Handling); entry !== 0; entry = readWord(entry + WORD)) {
    const error = optionalValueAt(readWord(entry));
    if (error instanceof PyException) return error;
  }
  return null;
}

const handled = (): PyException | null => handledInC() ?? current.interpreter.handledException();

function setHandled(error: Value | undefined): void {
  // Putting back what Python is handling ends C's own choice.
  const isOwn = error instanceof PyException && error !== current.interpreter.handledException();
  replaceField(readWord(crossing.thread + ThreadField.Handling), isOwn ? error : undefined);
}

api("new PyErr_GetHandledException()", () => handled() ?? undefined);
api("void PyErr_SetHandledException(object?)", setHandled);
api("void PyErr_GetExcInfo(PyObject **, PyObject **, PyObject **)", (...out: Address[]) =>
  writeTriple(handled(), out, null),
);
api("void PyErr_SetExcInfo(stolen?, stolen?, stolen?)", (_type: Value, error?: Value) => setHandled(error));

function raiseErrno(code: number, type: Value, filename?: Value, second?: Value): never {
  if (code === EINTR) barrier(handleSignals);
  const names = filename === undefined ? [] : second === undefined ? [filename] : [filename, 0, second];
  return raise(type, newTuple([code, code === 0 ? "Error" : strerror(code), ...names]));
}

const errno = (): number => native.halves[Field.Errno];

export const readPath = (address: Address, length = lengthOfString(address)): Str =>
  readStr(address, length, "surrogateescape");

for (const tail of ["(object)", "WithFilenameObject(object, object?)", "WithFilenameObjects(object, object?, object?)"])
  api(`raw PyErr_SetFromErrno${tail}`, (type: Value, filename?: Value, second?: Value) =>
    raiseErrno(errno(), type, filename, second),
  );
api("raw PyErr_SetFromErrnoWithFilename(object, const char *)", (type: Value, path: Address) =>
  raiseErrno(errno(), type, path === 0 ? undefined : readPath(path)),
);

function raiseImportError(type: Value, message: Value | undefined, name: Value = null, path: Value = null): never {
  if (!isExceptionClass(type) || !isSubtype(type, importErrorType))
    throw typeError("expected a subclass of ImportError");
  if (message === undefined) throw typeError("expected a message argument");
  throw call(type, [message, name, path], ["name", "path"]);
}

api("raw PyErr_SetImportErrorSubclass(object, object?, object?, object?)", raiseImportError);
api("raw PyErr_SetImportError(object?, object?, object?)", (message?: Value, name?: Value, path?: Value) =>
  raiseImportError(importErrorType, message, name, path),
);

function print(setsLast: number): void {
  const error = takeError();
  if (error === null) return;
  const { sys } = current.interpreter;
  const triple = [typeOf(error), error, error.traceback];
  if (setsLast)
    ["last_type", "last_value", "last_traceback", "last_exc"].forEach((name, i) =>
      sys.set(name, i < 3 ? triple[i] : error),
    );
  try {
    call(sys.get("excepthook") ?? null, triple);
  } catch (thrown) {
    barrier(() => displayException(toPythonError(thrown)));
    barrier(() => displayException(error));
  }
}

function display(error: Value): void {
  if (hasType(error, baseExceptionType)) barrier(() => displayException(error as PyException));
}

api("void PyErr_PrintEx(int)", print);
api("void PyErr_Print()", () => print(1));
api("void PyErr_DisplayException(object)", display);
api("void PyErr_Display(object?, object, object?)", (_type: Value, error: Value) => display(error));
api("void PyErr_WriteUnraisable(object?)", (object: Value = null) => {
  const error = takeError();
  if (error !== null) barrier(() => current.interpreter.reportUnraisable(error, null, object));
});

function warn(category: Value | undefined, message: Value, level: number, source: Value = null): void {
  call(importFrom("_warnings", "warn"), [message, category ?? runtimeWarningType, level, source]);
}

api("int PyErr_WarnEx(object?, text, Py_ssize_t)", (category: PyType | undefined, text: string, level: number) =>
  warn(category, fromJs(text), level),
);
api(
  "int PyErr_WarnFormat(object?, Py_ssize_t, const char *, ...)",
  (category: Value, level: number, format: Address, args: Variadic) => warn(category, formatStr(format, args), level),
);
api(
  "int PyErr_ResourceWarning(object?, Py_ssize_t, const char *, ...)",
  (source: Value, level: number, format: Address, args: Variadic) =>
    warn(resourceWarningType, formatStr(format, args), level, source),
);
api(
  "int PyErr_WarnExplicit(object?, text, text, int, text?, object?)",
  (
    category: Value = runtimeWarningType,
    text: string,
    file: string,
    line: number,
    module?: string,
    registry: Value = null,
  ) => {
    const args = [
      fromJs(text),
      category,
      fromJs(file),
      line,
      registry,
      ...(module === undefined ? [] : [fromJs(module)]),
    ];
    call(importFrom("_warnings", "warn_explicit"), args, module === undefined ? ["registry"] : ["registry", "module"]);
  },
);

inFullApi(() => {
  api("void PyErr_FormatUnraisable(const char *, ...)", (format: Address, args: Variadic) => {
    const error = takeError();
    const message = format === 0 ? null : toJs(formatStr(format, args)).replace(/:$/, "");
    if (error !== null) barrier(() => current.interpreter.reportUnraisable(error, message));
  });
  api("raw _PyErr_FormatFromCause(object, const char *, ...)", (type: Value, format: Address, args: Variadic) => {
    const cause = takeError();
    const error = normalize(type, formatStr(format, args));
    throw cause === null ? error : causedBy(error, cause);
  });
  api("void _PyErr_ChainExceptions1(stolen?)", (earlier?: PyException) => {
    const error = takeError();
    if (error !== null && earlier !== undefined) error.context = earlier;
    restore(error ?? earlier ?? null);
  });
  api("void _PyErr_SetKeyError(object)", (key: Value) => setError(keyError(key)));
  api("int _PyGen_FetchStopIterationValue(PyObject **)", (out: Address) => {
    const error = takeError();
    if (error !== null && !hasType(error, stopIterationType)) throw error;
    writeWord(out, newReference(error === null ? null : getAttr(error, "value")));
  });
  inLayer("void _Py_FatalErrorFunc(const char *, const char *)");
});
