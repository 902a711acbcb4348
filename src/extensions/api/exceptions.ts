/** Exception objects and classes. */
import { newBytes } from "../../objects/bytes/builder.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import {
  exceptionType,
  PyException,
  type PyTraceback,
  systemError,
  typeError,
  unicodeDecodeErrorType,
} from "../../objects/model/errors.ts";
import { type PyType, typeName, typeType, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import { call, getAttr, importFrom, length, setAttr, toSize } from "../../objects/protocol/plain.ts";
import { api } from "../declare.ts";
import { bytesAt, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { nameOfType } from "../types/classes.ts";

function newException(
  name: string,
  doc: string | undefined,
  base: Value = exceptionType,
  namespace = new PyDict(),
): Value {
  const dot = name.lastIndexOf(".");
  if (dot < 0) throw systemError("PyErr_NewException: name must be module.class");
  if (doc !== undefined) namespace.set("__doc__", fromJs(doc));
  namespace.setDefault("__module__", fromJs(name.slice(0, dot)));
  return call(typeType, [fromJs(name.slice(dot + 1)), base instanceof PyTuple ? base : newTuple([base]), namespace]);
}

api("new PyErr_NewExceptionWithDoc(text, text?, object?, object?)", newException);
api("new PyErr_NewException(text, object?, object?)", (name: string, base?: Value, namespace?: PyDict) =>
  newException(name, undefined, base, namespace),
);
api("const char *PyExceptionClass_Name(object)", (type: PyType) => nameOfType(type));

const asLink = (value: Value | undefined): PyException | null => (value instanceof PyException ? value : null);

api("new PyException_GetTraceback(object)", (error: PyException) => error.traceback ?? undefined);
api("int PyException_SetTraceback(object, object)", (error: Value, traceback: PyTraceback) =>
  setAttr(error, "__traceback__", traceback),
);
api("new PyException_GetCause(object)", (error: PyException) => error.cause ?? undefined);
api("void PyException_SetCause(object, stolen?)", (error: PyException, cause?: Value) => {
  error.cause = asLink(cause);
  error.suppressContext = true;
});
api("new PyException_GetContext(object)", (error: PyException) => error.context ?? undefined);
api(
  "void PyException_SetContext(object, stolen?)",
  (error: PyException, context?: Value) => void (error.context = asLink(context)),
);
api("new PyException_GetArgs(object)", (error: PyException) => error.args);
api("void PyException_SetArgs(object, object)", (error: PyException, args: PyTuple) => void (error.args = args));
api("int PyTraceBack_Print(object, object)", (traceback: Value, file: Value) => {
  call(getAttr(file, "write"), ["Traceback (most recent call last):\n"]);
  call(importFrom("traceback", "print_tb"), [traceback, null, file]);
});

api(
  "new PyUnicodeDecodeError_Create(text, const char *, Py_ssize_t, Py_ssize_t, Py_ssize_t, text)",
  (encoding: string, data: Address, size: number, start: number, end: number, reason: string) =>
    call(unicodeDecodeErrorType, [fromJs(encoding), newBytes(bytesAt(data, size).slice()), start, end, fromJs(reason)]),
);

for (const action of ["Encode", "Decode", "Translate"]) {
  const name = `Unicode${action}Error`;
  const checked = (error: Value): Value => {
    if (error instanceof PyException && error.shape.type.mro.some((type) => type.fullName === name)) return error;
    throw typeError(`expecting a ${name} object, got ${typeName(error)}`);
  };
  const read = (error: Value, field: string): Value => getAttr(checked(error), field);
  for (const field of action === "Translate" ? ["Object", "Reason"] : ["Object", "Reason", "Encoding"])
    api(`new Py${name}_Get${field}(object)`, (error: Value) => read(error, field.toLowerCase()));
  api(`int Py${name}_SetReason(object, text)`, (error: Value, reason: string) =>
    setAttr(checked(error), "reason", fromJs(reason)),
  );
  for (const [field, least] of [
    ["Start", 0],
    ["End", 1],
  ] as const) {
    api(`int Py${name}_Set${field}(object, Py_ssize_t)`, (error: Value, index: number) =>
      setAttr(checked(error), field.toLowerCase(), index),
    );
    api(`int Py${name}_Get${field}(object, Py_ssize_t *)`, (error: Value, out: Address) => {
      const most = Math.max(0, length(read(error, "object")) - 1 + least);
      writeWord(out, Math.min(most, Math.max(least, toSize(read(error, field.toLowerCase())))));
    });
  }
}
