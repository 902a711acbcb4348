/** The number protocol. */
import { systemError } from "../../objects/model/errors.ts";
import { intType, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { floatType, NotImplemented, PyComplex } from "../../objects/model/values.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { hasIndex } from "../../objects/protocol/number.ts";
import { Operator } from "../../objects/protocol/operators.ts";
import { binaryOp, call, inPlaceOp, toIndex, toSize, trySpecial, unaryOp } from "../../objects/protocol/plain.ts";
import { api } from "../declare.ts";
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
  api(`new PyNumber_${name}(object, object)`, (a: Value, b: Value) => binaryOp(a, b, operator));
  api(`new PyNumber_InPlace${name}(object, object)`, (a: Value, b: Value) => inPlaceOp(a, b, operator));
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

api(
  "int PyNumber_Check(object?)",
  (value?: Value) =>
    value !== undefined &&
    (value instanceof PyComplex ||
      ["__index__", "__int__", "__float__"].some((name) => lookup(typeOf(value), name) !== undefined)),
);
api("int PyIndex_Check(object)", hasIndex);
api("new PyNumber_Index(object)", toIndex, "if (cell_holding(here, a, CELL_HOLDS_INT)) return Py_NewRef(a);");
api("new PyNumber_Long(object)", (value: Value) => call(intType, [value]));
api("new PyNumber_Float(object)", (value: Value) => call(floatType, [value]));
api("Py_ssize_t PyNumber_AsSsize_t(object, object?)", (value: Value, tooLarge?: PyType) => {
  const index = toIndex(value);
  if (fits(index, 64, true)) return index;
  return tooLarge === undefined ? (index < 0 ? -(2n ** 63n) : 2n ** 63n - 1n) : toSize(index, tooLarge);
});

const FORMATTERS: Record<number, string | undefined> = { 2: "bin", 8: "oct", 10: "repr", 16: "hex" };

api("new PyNumber_ToBase(object, int)", (value: Value, base: number) => {
  if (FORMATTERS[base] === undefined) throw systemError("PyNumber_ToBase: base must be 2, 8, 10 or 16");
  return callBuiltin(FORMATTERS[base], toIndex(value));
});
