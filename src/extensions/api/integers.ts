/** `int` and `bool`. */
import { floatToInt, bitLength, intInvert } from "../../objects/int/arithmetic.ts";
import { intFromBytes, intToBytes } from "../../objects/int/bytes.ts";
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { type Int, intType, typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { fromBigInt } from "../../objects/model/values.ts";
import { intToFloat, intValue } from "../../objects/protocol/number.ts";
import { call, toIndex } from "../../objects/protocol/plain.ts";
import { api, badCall, inC, inFullApi } from "../declare.ts";
import {
  checkedSigned,
  checkedUnsigned,
  fits,
  requireInt,
  toLong,
  toLongLong,
  toSsize,
  toUnsignedLong,
  toUnsignedLongLong,
} from "../integers.ts";
import { DIGIT_SIZE, digitsOf, readDigits } from "../layouts/numbers.ts";
import {
  allocate,
  allocateCopy,
  bytesAt,
  free,
  lengthOfString,
  readText,
  readWord,
  writeInt,
  writeInteger,
  writeOptional,
  writeWord,
} from "../memory.ts";
import type { Address } from "../native.ts";

const read = (condition: string): string => `long n; if (read_long(a, &n) && ${condition}) return n;`;

inC("raw PyBool_FromLong(long)", "return a ? Py_True : Py_False;");
for (const [name, cType] of Object.entries({
  Long: "long",
  LongLong: "long long",
  Ssize_t: "Py_ssize_t",
  Int64: "int64_t",
  Int32: "int32_t",
}))
  inC(`raw PyLong_From${name}(${cType})`, "return new_int(a < 0 ? -(unsigned long)a : (unsigned long)a, a < 0);");
for (const [name, cType] of Object.entries({
  UnsignedLong: "unsigned long",
  UnsignedLongLong: "unsigned long long",
  Size_t: "size_t",
  UInt64: "uint64_t",
  UInt32: "uint32_t",
  VoidPtr: "void *",
}))
  inC(`raw PyLong_From${name}(${cType})`, "return new_int((unsigned long)a, 0);");
api("new PyLong_FromDouble(double)", floatToInt, "if (fabs(a) < 1e18) return PyLong_FromLong((long)a);");
api("new PyLong_FromString(const char *, char **, int)", (text: Address, end: Address, base: number) => {
  if ((base !== 0 && base < 2) || base > 36) throw valueError("int() arg 2 must be >= 2 and <= 36");
  writeOptional(end, text + lengthOfString(text));
  return call(intType, [fromJs(readText(text)), base]);
});
api("new PyLong_GetInfo()", () => current.interpreter.sys.get("int_info"));

api("long PyLong_AsLong(object)", toLong, read("1"));
api("long long PyLong_AsLongLong(object)", toLongLong, read("1"));
api("Py_ssize_t PyLong_AsSsize_t(object)", toSsize, read("1"));
api("int PyLong_AsInt(object)", (value: Value) => checkedSigned(toIndex(value), 32, "int"), read("n == (int)n"));
api("unsigned long PyLong_AsUnsignedLong(object)", toUnsignedLong, read("n >= 0"));
api("unsigned long long PyLong_AsUnsignedLongLong(object)", toUnsignedLongLong, read("n >= 0"));
api("size_t PyLong_AsSize_t(object)", (value: Value) => checkedUnsigned(requireInt(value), "size_t"), read("n >= 0"));
api("unsigned long PyLong_AsUnsignedLongMask(object)", toIndex, read("1"));
api("unsigned long long PyLong_AsUnsignedLongLongMask(object)", toIndex, read("1"));
api("void *PyLong_AsVoidPtr(object)", (value: Value) =>
  requireInt(value) < 0 ? toLong(value) : toUnsignedLong(value),
);
api("double PyLong_AsDouble(object)", (value: Value) => intToFloat(requireInt(value)));
for (const [name, cType] of [
  ["Long", "long"],
  ["LongLong", "long long"],
]) {
  api(
    `${cType} PyLong_As${name}AndOverflow(object, int *)`,
    (value: Value, overflow: Address) => {
      writeInt(overflow, 0);
      const int = toIndex(value);
      if (fits(int, 64, true)) return int;
      writeInt(overflow, int < 0 ? -1 : 1);
      return -1;
    },
    read("(*b = 0, 1)"),
  );
}
for (const name of ["Int32", "Int64", "UInt32", "UInt64"]) {
  const [bits, isSigned, cType] = [Number(name.slice(-2)), name[0] === "I", `${name.toLowerCase()}_t`];
  api(`int PyLong_As${name}(object, ${cType} *)`, (value: Value, out: Address) => {
    const int = toIndex(value);
    if (!isSigned && int < 0) throw valueError("Cannot convert negative int");
    if (!fits(int, bits, isSigned)) throw overflowError(`Python int too large to convert to C ${cType}`);
    writeInteger(out, bits / 8, int);
  });
}

const enum NativeFlag {
  Defaults = -1,
  Little = 3,
  UnsignedBuffer = 4,
  RejectNegative = 8,
  AllowIndex = 16,
}

function expectInt(value: Value): Int {
  const int = intValue(value);
  if (int === undefined) throw typeError(`expect int, got ${typeName(value)}`);
  return int;
}

api(
  "Py_ssize_t PyLong_AsNativeBytes(object, void *, Py_ssize_t, int)",
  (value: Value, out: Address, size: number, given: number) => {
    if (size < 0) throw badCall();
    const flags = given === NativeFlag.Defaults ? NativeFlag.Little | NativeFlag.UnsignedBuffer : given;
    const int = flags & NativeFlag.AllowIndex ? toIndex(value) : expectInt(value);
    if (flags & NativeFlag.RejectNegative && int < 0) throw valueError("Cannot convert negative int");
    bytesAt(out, size).set(
      intToBytes(fromBigInt(BigInt.asUintN(8 * size, BigInt(int))), size, (flags & NativeFlag.Little) !== 0, false),
    );
    const signBit = int >= 0 && flags & NativeFlag.UnsignedBuffer && size > 0 ? 0 : 1;
    return Math.max(1, Math.ceil((bitLength(int < 0 ? intInvert(int) : int) + signBit) / 8));
  },
);
api("new PyLong_FromNativeBytes(const void *, size_t, int)", (data: Address, size: number, flags: number) =>
  intFromBytes(
    bytesAt(data, size),
    (flags & NativeFlag.Little) !== 0,
    flags === NativeFlag.Defaults || !(flags & NativeFlag.UnsignedBuffer),
  ),
);
api("new PyLong_FromUnsignedNativeBytes(const void *, size_t, int)", (data: Address, size: number, flags: number) =>
  intFromBytes(bytesAt(data, size), (flags & NativeFlag.Little) !== 0, false),
);

const writers = new Map<Address, [isNegative: boolean, size: number]>();

inC(
  "const PyLongLayout *PyLong_GetNativeLayout()",
  "static const PyLongLayout layout = {PyLong_SHIFT, sizeof(digit), -1, -1}; return &layout;",
);
api("int PyLong_Export(object, PyLongExport *)", (value: Value, out: Address) => {
  bytesAt(out, 40).fill(0);
  const int = expectInt(value);
  if (fits(int, 64, true)) return writeWord(out, int);
  const digits = new Uint32Array(digitsOf(int));
  writeInteger(out + 8, 1, Number(int < 0));
  writeWord(out + 16, digits.length);
  writeWord(out + 24, allocateCopy(new Uint8Array(digits.buffer)));
});
api("void PyLong_FreeExport(PyLongExport *)", (exported: Address) => {
  free(readWord(exported + 24));
  writeWord(exported + 24, 0);
});
api(
  "PyLongWriter *PyLongWriter_Create(int, Py_ssize_t, void **)",
  (isNegative: number, digits: number, out: Address) => {
    if (digits <= 0) throw valueError("ndigits must be positive");
    const writer = allocate(digits * DIGIT_SIZE);
    writers.set(writer, [isNegative !== 0, digits * DIGIT_SIZE]);
    writeWord(out, writer);
    return writer;
  },
);

function discard(writer: Address): void {
  writers.delete(writer);
  free(writer);
}

api("void PyLongWriter_Discard(PyLongWriter *)", discard);
api("new PyLongWriter_Finish(PyLongWriter *)", (writer: Address) => {
  const [isNegative, size] = writers.get(writer)!;
  const magnitude = readDigits(writer, size / DIGIT_SIZE);
  discard(writer);
  return isNegative && magnitude !== 0 ? -magnitude : magnitude;
});
inC("long PyOS_strtol(const char *, char **, int)", "return strtol(a, b, c);");
inC("unsigned long PyOS_strtoul(const char *, char **, int)", "return strtoul(a, b, c);");

inFullApi(() => {
  const sign = (value: Value): number => Math.sign(Number(expectInt(value)));
  api("new PyLong_FromUnicodeObject(object, int)", (text: Value, base: number) => call(intType, [text, base]));
  api("int PyLong_GetSign(object, int *)", (value: Value, out: Address) => writeInt(out, sign(value)));
  api("int _PyLong_Sign(object)", sign);
  for (const [name, wanted] of Object.entries({ Negative: -1, Zero: 0, Positive: 1 }))
    api(`int PyLong_Is${name}(object)`, (value: Value) => sign(value) === wanted);
  api("int64_t _PyLong_NumBits(object)", (value: Value) => bitLength(expectInt(value)));
  api("new _PyLong_Copy(object)", expectInt);
  api(
    "new _PyLong_FromByteArray(const unsigned char *, size_t, int, int)",
    (data: Address, size: number, isLittle: number, isSigned: number) =>
      intFromBytes(bytesAt(data, size), isLittle !== 0, isSigned !== 0),
  );
  api(
    "int _PyLong_AsByteArray(object, unsigned char *, size_t, int, int, int)",
    (value: Value, out: Address, size: number, isLittle: number, isSigned: number, raises: number) => {
      const int = expectInt(value);
      bytesAt(out, size).set(
        intToBytes(fromBigInt(BigInt.asUintN(8 * size, BigInt(int))), size, isLittle !== 0, false),
      );
      if ((isSigned ? BigInt.asIntN : BigInt.asUintN)(8 * size, BigInt(int)) === BigInt(int)) return 0;
      if (raises)
        throw overflowError(int < 0 && !isSigned ? "can't convert negative int to unsigned" : "int too big to convert");
      return -1;
    },
  );
});
