/** Calling objects, and making functions. */
import { PyDict } from "../../objects/dict/dict.ts";
import { typeError } from "../../objects/model/errors.ts";
import { type Int, type KeywordNames, type PyType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { PyBoundBuiltin } from "../../objects/native/builtin.ts";
import { isCallable } from "../../objects/protocol/call.ts";
import { call, getAttr } from "../../objects/protocol/plain.ts";
import { api, badCall, inC, type Variadic } from "../declare.ts";
import { buildArguments } from "../formats/build.ts";
import { CFunction, flattenKeywords, newFunction, vectorcall } from "../functions.ts";
import { valueAt } from "../links.ts";
import { constantText, readWord, readWords } from "../memory.ts";
import type { Address } from "../native.ts";
import { compiledOf } from "../types/compiled-class.ts";
import { apiWithOldName } from "./arguments.ts";
import { attributeName } from "./objects.ts";

function unpack(args: Value | undefined, keywords?: Value): [readonly Value[], KeywordNames] {
  if (!(args === undefined || args instanceof PyTuple)) throw typeError("argument list must be a tuple");
  if (!(keywords === undefined || keywords instanceof PyDict)) throw typeError("keyword list must be a dictionary");
  return flattenKeywords(args?.items ?? [], keywords);
}

/** The top bit of the count is a flag. */
function unpackVector(array: Address, count: Int, names: PyTuple | undefined): [Value[], KeywordNames] {
  const positional = typeof count === "number" ? count : Number(BigInt.asUintN(63, count));
  const args = readWords(array, positional + (names?.items.length ?? 0)).map(valueAt);
  return [args, names?.items.length ? names.items.map((name) => textValue(name)!) : undefined];
}

function callableAttribute(object: Value, name: string): Value {
  const method = getAttr(object, name);
  if (!isCallable(method)) throw typeError(`attribute of type '${typeName(method)}' is not callable`);
  return method;
}

const callWithTuple = (callee: Value, args: Value | undefined, keywords?: Value): Value =>
  call(callee, ...unpack(args, keywords));
const callFormatted = (callee: Value, format: string | undefined, args: Variadic): Value =>
  call(callee, buildArguments(format, args));
const callMethodFormatted = (object: Value, name: string, format: string | undefined, args: Variadic): Value =>
  callFormatted(callableAttribute(object, name), format, args);

api("int PyCallable_Check(object?)", (value: Value | undefined) => value !== undefined && isCallable(value));
api("new PyObject_Call(object, object?, object?)", callWithTuple);
api("new PyEval_CallObjectWithKeywords(object, object?, object?)", callWithTuple);
api("new PyObject_CallObject(object, object?)", callWithTuple);
api("new PyObject_CallNoArgs(object)", (callee: Value) => call(callee));
apiWithOldName("new PyObject_CallFunction(object, text?, ...)", callFormatted);
apiWithOldName("new PyObject_CallMethod(object, text, text?, ...)", callMethodFormatted);
api("new PyEval_CallFunction(object, text?, ...)", callFormatted);
api("new PyEval_CallMethod(object, text, text?, ...)", callMethodFormatted);
api("new PyObject_CallFunctionObjArgs(object, ...)", (callee: Value, args: Variadic) => call(callee, args.objects()));
api("new PyObject_CallMethodObjArgs(object, object, ...)", (object: Value, name: Value, args: Variadic) =>
  call(getAttr(object, attributeName(name)), args.objects()),
);

inC("Py_ssize_t PyVectorcall_NARGS(size_t)", "return a & ~PY_VECTORCALL_ARGUMENTS_OFFSET;");
api(
  "new PyObject_Vectorcall(object, PyObject *const *, size_t, object?)",
  (callee: Value, array: Address, count: Int, names?: PyTuple) => call(callee, ...unpackVector(array, count, names)),
);
api(
  "new PyObject_VectorcallMethod(object, PyObject *const *, size_t, object?)",
  (name: Value, array: Address, count: Int, names?: PyTuple) => {
    const [args, keywords] = unpackVector(array, count, names);
    return call(getAttr(args[0], attributeName(name)), args.slice(1), keywords);
  },
);
api("new PyVectorcall_Call(raw, object, object?)", (address: Address, args: Value, keywords?: Value) => {
  const callee = valueAt(address);
  const compiled = compiledOf(typeOf(callee));
  if (compiled === null) return callWithTuple(callee, args, keywords);
  const target = compiled.vectorcallOffset && readWord(address + compiled.vectorcallOffset);
  if (target === 0) throw typeError(`'${typeName(callee)}' object does not support vectorcall`);
  return vectorcall(target, callee, ...unpack(args, keywords));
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
