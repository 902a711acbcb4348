/** Calling objects, and making functions. */
import { PyDict } from "../../objects/dict/dict.ts";
import { typeError } from "../../objects/model/errors.ts";
import { type KeywordNames, type PyType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { PyClassMethod, PyMethod, PyStaticMethod } from "../../objects/native/descriptors.ts";
import { PyBoundBuiltin } from "../../objects/native/builtin.ts";
import { isCallable } from "../../objects/protocol/call.ts";
import { call, getAttr } from "../../objects/protocol/plain.ts";
import { api, badCall, inC, inFullApi, type Variadic } from "../declare.ts";
import { buildArguments } from "../formats/build.ts";
import { CFunction, flattenKeywords, newFunction, vectorcall } from "../functions.ts";
import { Family, isOfFamily, sizeFieldOf, typeFieldOf } from "../heap.ts";
import { InstanceMethod } from "../layouts/callables.ts";
import { readItems, readTupleItems } from "../layouts/tuples.ts";
import { valueAt } from "../links.ts";
import { constantText, readWord, WORD } from "../memory.ts";
import type { Address } from "../native.ts";
import { readSlot } from "../types/type-fields.ts";
import { apiWithOldName } from "./arguments.ts";
import { attributeName } from "./objects.ts";

/** C may fill a tuple of arguments again after the call, so Python never sees the tuple itself. */
function unpack(args: Address, keywords?: Value): [readonly Value[], KeywordNames] {
  if (args !== 0 && !isOfFamily(args, Family.Tuple)) throw typeError("argument list must be a tuple");
  if (!(keywords === undefined || keywords instanceof PyDict)) throw typeError("keyword list must be a dictionary");
  return flattenKeywords(args === 0 ? [] : readTupleItems(args), keywords);
}

const namesAt = (names: Address): KeywordNames =>
  names === 0 || sizeFieldOf(names) === 0 ? undefined : readTupleItems(names).map((name) => textValue(name)!);

function callVector(callee: Value, array: Address, count: number, names: Address): Value {
  const keywords = namesAt(names);
  return call(callee, readItems(array, count + (keywords?.length ?? 0)), keywords);
}

/** The top bit of a count is a flag. */
const UNFLAG = "c = PyVectorcall_NARGS(c);";
const directly = (how: string): string => `PyObject *made; if (${how}, &made)) return made;`;

function callableAttribute(object: Value, name: string): Value {
  const method = getAttr(object, name);
  if (!isCallable(method)) throw typeError(`attribute of type '${typeName(method)}' is not callable`);
  return method;
}

const callWithTuple = (callee: Value, args: Address, keywords?: Value): Value =>
  call(callee, ...unpack(args, keywords));
const callFormatted = (callee: Value, format: string | undefined, args: Variadic): Value =>
  call(callee, buildArguments(format, args));
const callMethodFormatted = (object: Value, name: string, format: string | undefined, args: Variadic): Value =>
  callFormatted(callableAttribute(object, name), format, args);

inC("int PyCallable_Check(raw)", "return a != NULL && Py_TYPE(a)->tp_call != NULL;");
api("new PyObject_Call(object, raw, object?)", callWithTuple, directly("call_with_tuple(a, b, c"));
inC("raw PyEval_CallObjectWithKeywords(raw, raw, raw)", "return PyObject_Call(a, b, c);");
inC("raw PyObject_CallObject(raw, raw)", "return PyObject_Call(a, b, NULL);");
inC("raw PyObject_CallNoArgs(raw)", "return PyObject_Vectorcall(a, NULL, 0, NULL);");
apiWithOldName("new PyObject_CallFunction(object, text?, ...)", callFormatted);
apiWithOldName("new PyObject_CallMethod(object, text, text?, ...)", callMethodFormatted);
api("new PyEval_CallFunction(object, text?, ...)", callFormatted);
api("new PyEval_CallMethod(object, text, text?, ...)", callMethodFormatted);
api(
  "new PyObject_CallFunctionObjArgs(object, ...)",
  (callee: Value, args: Variadic) => call(callee, args.objects()),
  `PyObject *args[8]; size_t count = 0; va_list given; va_start(given, a);
  while (count < 8 && (args[count] = va_arg(given, PyObject *)) != NULL) count++;
  va_end(given);
  if (count < 8) return PyObject_Vectorcall(a, args, count, NULL);`,
);
api("new PyObject_CallMethodObjArgs(object, object, ...)", (object: Value, name: Value, args: Variadic) =>
  call(getAttr(object, attributeName(name)), args.objects()),
);

inC("Py_ssize_t PyVectorcall_NARGS(size_t)", "return a & ~PY_VECTORCALL_ARGUMENTS_OFFSET;");
api("new _Py_CallInPython(object, PyObject *const *, size_t, raw)", callVector, UNFLAG);
api(
  "new PyObject_Vectorcall(object, PyObject *const *, size_t, raw)",
  callVector,
  directly("call_directly(a, b, c, d") + UNFLAG,
);
api(
  "new PyObject_VectorcallMethod(object, PyObject *const *, size_t, raw)",
  (name: Value, array: Address, count: number, names: Address) =>
    callVector(getAttr(valueAt(readWord(array)), attributeName(name)), array + WORD, count - 1, names),
  UNFLAG,
);
api("new PyVectorcall_Call(raw, raw, object?)", (address: Address, args: Address, keywords?: Value) => {
  const callee = valueAt(address);
  const offset = readSlot(typeFieldOf(address), "tp_vectorcall_offset");
  if (typeOf(callee).compiled === null) return callWithTuple(callee, args, keywords);
  const target = offset && readWord(address + offset);
  if (target === 0) throw typeError(`'${typeName(callee)}' object does not support vectorcall`);
  return vectorcall(target, callee, ...unpack(args, keywords));
});

inFullApi(() => {
  inC("raw PyObject_CallOneArg(raw, raw)", "return PyObject_Vectorcall(a, &b, 1, NULL);");
  api(
    "new PyObject_VectorcallDict(object, PyObject *const *, size_t, object?)",
    (callee: Value, array: Address, count: number, keywords?: PyDict) =>
      call(callee, ...flattenKeywords(readItems(array, count), keywords)),
    `if (d == NULL || PyDict_GET_SIZE(d) == 0) return PyObject_Vectorcall(a, b, c, NULL); ${UNFLAG}`,
  );
  inC(
    "vectorcallfunc PyVectorcall_Function(raw)",
    "return Py_TYPE(a)->tp_flags & Py_TPFLAGS_HAVE_VECTORCALL ? *(vectorcallfunc *)((char *)a + Py_TYPE(a)->tp_vectorcall_offset) : NULL;",
  );
  api("new PyMethod_New(object, object)", (callable: Value, self: Value) => new PyMethod(callable, self));
  inC(
    "raw PyMethod_Function(raw)",
    "return PyMethod_Check(a) ? PyMethod_GET_FUNCTION(a) : (PyErr_BadInternalCall(), NULL);",
  );
  inC("raw PyMethod_Self(raw)", "return PyMethod_Check(a) ? PyMethod_GET_SELF(a) : (PyErr_BadInternalCall(), NULL);");
  api("new PyInstanceMethod_New(object)", (callable: Value) => new InstanceMethod(callable));
  inC("raw PyInstanceMethod_Function(raw)", "return ((PyInstanceMethodObject *)a)->func;");
  api("new PyClassMethod_New(object)", (callable: Value) => new PyClassMethod(callable));
  api("new PyStaticMethod_New(object)", (callable: Value) => new PyStaticMethod(callable));
  for (const [name, attribute] of Object.entries({
    Code: "code",
    Globals: "globals",
    Module: "module",
    Defaults: "defaults",
    KwDefaults: "kwdefaults",
    Closure: "closure",
    Annotations: "annotations",
  }))
    api(`borrowed PyFunction_Get${name}(object)`, (fn: Value) => getAttr(fn, `__${attribute}__`) ?? undefined);
});

api("new PyCFunction_New(PyMethodDef *, object?)", newFunction);
api("new PyCFunction_NewEx(PyMethodDef *, object?, object?)", newFunction);
api("new PyCMethod_New(PyMethodDef *, object?, object?, type?)", newFunction);
api(
  "new PyDescr_NewMethod(type, PyMethodDef *)",
  (type: PyType, definition: Address) => new CFunction(definition, "method", type),
);
api(
  "new PyDescr_NewClassMethod(type, PyMethodDef *)",
  (type: PyType, definition: Address) => new CFunction(definition, "class", type),
);

function compiledFunction(value: Value): CFunction {
  const builtin = value instanceof PyBoundBuiltin ? value.builtin : value;
  if (builtin instanceof CFunction) return builtin;
  throw badCall();
}

api("PyCFunction PyCFunction_GetFunction(object)", (value: Value) => compiledFunction(value).target.address);
api("int PyCFunction_GetFlags(object)", (value: Value) => compiledFunction(value).flags);
api("borrowed PyCFunction_GetSelf(object)", (value: Value) =>
  value instanceof PyBoundBuiltin ? value.self : compiledFunction(value).self,
);

const isFunction = (value: Value): boolean =>
  ["function", "method", "builtin_function_or_method"].includes(typeName(value));

api("const char *PyEval_GetFuncName(object)", (value: Value) =>
  constantText(isFunction(value) ? textValue(getAttr(value, "__name__"))! : typeName(value)),
);
api("const char *PyEval_GetFuncDesc(object)", (value: Value) => constantText(isFunction(value) ? "()" : " object"));
