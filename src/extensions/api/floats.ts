/** `float` and `complex`. */
import { toComplex } from "../../objects/complex/construct.ts";
import { packHalf, unpackHalf } from "../../objects/float/pack.ts";
import { numeralValue, UNSIGNED_FLOAT } from "../../objects/float/parse.ts";
import { floatRepr, floatText } from "../../objects/float/text.ts";
import { isBuffer } from "../../objects/buffer/buffer.ts";
import { newError, overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { type PyType, typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { strValue } from "../../objects/model/text.ts";
import { floatType, PyComplex } from "../../objects/model/values.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, toFloat } from "../../objects/protocol/plain.ts";
import { api, inC, inFullApi, inLayer } from "../declare.ts";
import { allocateText, bytesAt, readText, writeInt, writeOptional } from "../memory.ts";
import type { Address } from "../native.ts";
import { badArgument } from "../strings.ts";

inC(
  "raw PyFloat_FromDouble(double)",
  "PyObject *made = new_object(&PyFloat_Type, sizeof(PyFloatObject)); if (made) PyFloat_AS_DOUBLE(made) = a; return made;",
);
api(
  "double PyFloat_AsDouble(object?)",
  (value?: Value) => {
    if (value === undefined) throw badArgument();
    return toFloat(value);
  },
  `long whole;
  if (a != NULL && PyFloat_Check(a)) return PyFloat_AS_DOUBLE(a);
  if (a != NULL && PyLong_CheckExact(a) && read_long(a, &whole)) return (double)whole;`,
);
api("new PyFloat_FromString(object)", (text: Value) => {
  if (strValue(text) !== undefined || isBuffer(text)) return call(floatType, [text]);
  throw typeError(`float() argument must be a string or a real number, not '${typeName(text)}'`);
});
api("new PyFloat_GetInfo()", () => current.interpreter.sys.get("float_info"));
inC("double PyFloat_GetMax()", "return DBL_MAX;");
inC("double PyFloat_GetMin()", "return DBL_MIN;");

const viewAt = (address: Address, size: number): DataView => {
  const { buffer, byteOffset } = bytesAt(address, size);
  return new DataView(buffer, byteOffset, size);
};

api("int PyFloat_Pack2(double, char *, int)", (x: number, out: Address, isLittle: number) => {
  const bits = packHalf(x);
  if (bits === undefined) throw overflowError("float too large to pack with e format");
  viewAt(out, 2).setUint16(0, bits, isLittle !== 0);
});
api("int PyFloat_Pack4(double, char *, int)", (x: number, out: Address, isLittle: number) => {
  if (Number.isFinite(x) && !Number.isFinite(Math.fround(x)))
    throw overflowError("float too large to pack with f format");
  viewAt(out, 4).setFloat32(0, x, isLittle !== 0);
});
api("double PyFloat_Unpack2(const char *, int)", (data: Address, isLittle: number) =>
  unpackHalf(viewAt(data, 2).getUint16(0, isLittle !== 0)),
);
api("double PyFloat_Unpack4(const char *, int)", (data: Address, isLittle: number) =>
  viewAt(data, 4).getFloat32(0, isLittle !== 0),
);
// In C, because JavaScript may change the bits of a NaN.
inC(
  "int PyFloat_Pack8(double, char *, int)",
  "for (int i = 0; i < 8; i++) b[c ? i : 7 - i] = ((char *)&a)[i]; return 0;",
);
inC(
  "double PyFloat_Unpack8(const char *, int)",
  "double x; for (int i = 0; i < 8; i++) ((char *)&x)[i] = a[b ? i : 7 - i]; return x;",
);

api("new PyComplex_FromDoubles(double, double)", (real: number, imag: number) => new PyComplex(real, imag));
api(
  "double PyComplex_RealAsDouble(object)",
  (value: Value) => barrier(() => toComplex(value)).real,
  "if (a != NULL && PyComplex_Check(a)) return ((PyComplexObject *)a)->cval.real;",
);
api(
  "double PyComplex_ImagAsDouble(object)",
  (value: Value) => barrier(() => toComplex(value)).imag,
  "if (a != NULL && PyComplex_Check(a)) return ((PyComplexObject *)a)->cval.imag;",
);
inFullApi(() => {
  api("new _PyComplex_FromObject(object)", (value: Value) => {
    const { real, imag } = barrier(() => toComplex(value));
    return new PyComplex(real, imag);
  });
  inC("raw PyComplex_FromCComplex(Py_complex)", "return PyComplex_FromDoubles(a.real, a.imag);");
  inC(
    "Py_complex PyComplex_AsCComplex(raw)",
    `PyObject *number = PyComplex_Check(a) ? Py_NewRef(a) : _PyComplex_FromObject(a);
    Py_complex value = number == NULL ? (Py_complex){-1, 0} : ((PyComplexObject *)number)->cval;
    Py_XDECREF(number);
    return value;`,
  );
  inLayer("Py_hash_t _Py_HashDouble(raw, double)", "Py_hash_t Py_HashPointer(const void *)");
});

api(
  "double PyOS_string_to_double(const char *, char **, object?)",
  (address: Address, end: Address, overflow?: PyType) => {
    const text = readText(address);
    const numeral = new RegExp(`^[+-]?${UNSIGNED_FLOAT}`, "i").exec(text)?.[0] ?? "";
    writeOptional(end, address + numeral.length);
    if (numeral === "" || (end === 0 && numeral !== text))
      throw valueError(`could not convert string to float: '${text}'`);
    const x = numeralValue(numeral);
    if (overflow !== undefined && Math.abs(x) === Infinity && !/inf/i.test(numeral))
      throw newError(overflow, `value too large to convert to float: '${text}'`);
    return x;
  },
);

const enum TextFlag {
  Sign = 1,
  AddDotZero = 2,
  Alternate = 4,
}

api(
  "char *PyOS_double_to_string(double, char, int, int, int *)",
  (x: number, code: number, precision: number, flags: number, kind: Address) => {
    const letter = String.fromCharCode(code & 0xff);
    const addsZero = (flags & TextFlag.AddDotZero) !== 0;
    const size = Math.abs(x);
    const digits =
      letter === "r"
        ? floatRepr(size).replace(/\.0$/, addsZero ? ".0" : "")
        : floatText(size, letter, precision, (flags & TextFlag.Alternate) !== 0, addsZero);
    if (kind !== 0) writeInt(kind, Number.isFinite(x) ? 0 : Number.isNaN(x) ? 2 : 1);
    return allocateText((x < 0 || Object.is(x, -0) ? "-" : flags & TextFlag.Sign ? "+" : "") + digits);
  },
);
