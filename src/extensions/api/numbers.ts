/** The number protocol. */
import { systemError } from "../../objects/model/errors.ts";
import { intType, type PyType, type Value } from "../../objects/model/object.ts";
import { floatType, NotImplemented } from "../../objects/model/values.ts";
import { Operator } from "../../objects/protocol/operators.ts";
import { binaryOp, call, inPlaceOp, toIndex, toSize, trySpecial, unaryOp } from "../../objects/protocol/plain.ts";
import { api, inC } from "../declare.ts";
import { fits } from "../integers.ts";
import { callBuiltin } from "./imports.ts";

const OPERATORS = {
  Add: Operator.Add,
  Subtract: Operator.Subtract,
  Multiply: Operator.Multiply,
  MatrixMultiply: Operator.MatrixMultiply,
  FloorDivide: Operator.FloorDivide,
  TrueDivide: Operator.TrueDivide,
  Remainder: Operator.Remainder,
  Lshift: Operator.LeftShift,
  Rshift: Operator.RightShift,
  And: Operator.And,
  Xor: Operator.Xor,
  Or: Operator.Or,
};

for (const [name, operator] of Object.entries(OPERATORS)) {
  const shortcut = /^(Add|Subtract|Multiply)$/.test(name)
    ? `PyObject *made; if (operate_directly(a, b, offsetof(PyNumberMethods, nb_${name.toLowerCase()}), &made)) return made;`
    : "";
  api(`new PyNumber_${name}(object, object)`, (a: Value, b: Value) => binaryOp(a, b, operator), shortcut);
  api(`new PyNumber_InPlace${name}(object, object)`, (a: Value, b: Value) => inPlaceOp(a, b, operator), shortcut);
}
api("new PyNumber_Divmod(object, object)", (a: Value, b: Value) => binaryOp(a, b, Operator.Divmod));
api("new PyNumber_Power(object, object, object)", (a: Value, b: Value, modulus: Value) =>
  callBuiltin("pow", a, b, modulus),
);
api("new PyNumber_InPlacePower(object, object, object)", (a: Value, b: Value, modulus: Value) => {
  if (modulus === null) return inPlaceOp(a, b, Operator.Power);
  const result = trySpecial(a, "__ipow__", b);
  return result === undefined || result === NotImplemented ? callBuiltin("pow", a, b, modulus) : result;
});
for (const [name, method] of [
  ["Negative", "__neg__"],
  ["Positive", "__pos__"],
  ["Absolute", "__abs__"],
  ["Invert", "__invert__"],
] as const)
  api(`new PyNumber_${name}(object)`, (value: Value) => unaryOp(value, method));

inC(
  "int PyNumber_Check(raw)",
  "return a != NULL && (PyIndex_Check(a) || SLOT(a, number, nb_int) || SLOT(a, number, nb_float) || PyComplex_Check(a));",
);
inC("int PyIndex_Check(raw)", "return SLOT(a, number, nb_index) != NULL;");

/** An object of the exact type is the result, and one whose slot is in C need not be shown to Python. */
const converted = (family: string, slot: string): string => `
  if (a != NULL && Py${family}_CheckExact(a)) return Py_NewRef(a);
  if (a != NULL && !PyLong_Check(a) && IS_COMPILED(SLOT(a, number, ${slot}))) {
    PyObject *made = Py_TYPE(a)->tp_as_number->${slot}(a);
    if (made == NULL || Py${family}_CheckExact(made)) return made;
    Py_DECREF(made);
  }`;

api("new PyNumber_Index(object)", toIndex, converted("Long", "nb_index"));
api("new PyNumber_Long(object)", (value: Value) => call(intType, [value]), converted("Long", "nb_int"));
api("new PyNumber_Float(object)", (value: Value) => call(floatType, [value]), converted("Float", "nb_float"));
api(
  "Py_ssize_t PyNumber_AsSsize_t(object, object?)",
  (value: Value, tooLarge?: PyType) => {
    const index = toIndex(value);
    if (fits(index, 64, true)) return index;
    return tooLarge === undefined ? (index < 0 ? -(2n ** 63n) : 2n ** 63n - 1n) : toSize(index, tooLarge);
  },
  "long n; if (read_long(a, &n)) return n;",
);

const FORMATTERS: Record<number, string | undefined> = { 2: "bin", 8: "oct", 10: "repr", 16: "hex" };

api("new PyNumber_ToBase(object, int)", (value: Value, base: number) => {
  if (FORMATTERS[base] === undefined) throw systemError("PyNumber_ToBase: base must be 2, 8, 10 or 16");
  return callBuiltin(FORMATTERS[base], toIndex(value));
});
