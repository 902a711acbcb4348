/** The members of the `code` type. */
import { indexError } from "../model/errors.ts";
import { declareMembers, type PyType, strType, typeOf, type Value } from "../model/object.ts";
import { fromJs } from "../model/text.ts";
import {
  bytesType,
  complexType,
  floatType,
  newTuple,
  type PyComplex,
  type PyFloat,
  type PyTuple,
  sliceType,
  tupleType,
} from "../model/values.ts";
import { Comparison, equals } from "../protocol/compare.ts";
import { hash } from "../protocol/hash.ts";
import { address } from "../protocol/identity.ts";
import { toArray } from "../protocol/iteration.ts";
import { frozenSetType } from "../set/set.ts";
import { codeType, PyCode } from "./code.ts";
import { CODE_ATTRIBUTES, type CodeAttribute, constructCode, replaceCode } from "./construct.ts";
import { iterateBranches, iterateLines, iteratePositions } from "./positions.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { every, some } from "../protocol/each.ts";

const COMPUTED = new Set(["co_code", "co_varnames", "co_cellvars", "co_freevars"]);

/** An attribute that is an object stays the same object. */
function attributeOf(code: PyCode, attribute: CodeAttribute): Value {
  if (attribute === "co_filename") return fromJs(code.filename);
  return ((code.attributes ??= {})[attribute] ??= CODE_ATTRIBUTES[attribute](code));
}

function sameItems<T>(
  a: ArrayLike<T>,
  b: ArrayLike<T>,
  same: (a: T, b: T) => Resumable<boolean> = Object.is,
): Resumable<boolean> {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!wait(same(a[i], b[i]))) return false;
  return true;
}

const sameFloat = (a: number, b: number): boolean => a === b && Object.is(a, b);

/** Stricter than `==`: 1 is not 1.0, nor 0.0 -0.0. What is not a literal is compared by identity. */
function sameConstant(a: Value, b: Value): Resumable<boolean> {
  if (a === b) return true;
  const type = typeOf(a);
  if (type !== typeOf(b)) return false;
  switch (type) {
    case floatType:
      return sameFloat((a as PyFloat).value, (b as PyFloat).value);
    case complexType: {
      const [x, y] = [a, b] as PyComplex[];
      return sameFloat(x.real, y.real) && sameFloat(x.imag, y.imag);
    }
    case tupleType:
      return sameItems((a as PyTuple).items, (b as PyTuple).items, sameConstant);
    case frozenSetType: {
      const others = wait(toArray(b));
      return (
        wait(equals(a, b)) && every(wait(toArray(a)), (item) => some(others, (other) => sameConstant(item, other)))
      );
    }
    default:
      return (type === codeType || type === sliceType || type === bytesType || type === strType) && equals(a, b);
  }
}

function sameCode(a: PyCode, b: PyCode): Resumable<boolean> {
  return (
    a.name === b.name &&
    wait(sameItems(numbersOf(a), numbersOf(b))) &&
    wait(sameItems(a.code, b.code)) &&
    wait(sameItems(a.consts, b.consts, sameConstant)) &&
    wait(sameItems(a.names, b.names)) &&
    wait(sameItems(a.localsPlusNames, b.localsPlusNames)) &&
    wait(sameItems(a.lineTable, b.lineTable)) &&
    sameItems(a.exceptionTable, b.exceptionTable)
  );
}

function numbersOf(code: PyCode): number[] {
  return [code.argCount, code.posOnlyArgCount, code.kwOnlyArgCount, code.flags, code.firstLineNumber];
}

const HASHED: CodeAttribute[] = [
  "co_name",
  "co_code",
  "co_consts",
  "co_names",
  "co_varnames",
  "co_linetable",
  "co_exceptiontable",
];

declareMembers(codeType, (t) => {
  t.doc("Compiled bytecode, with the constants and names that it uses.");
  t.classMethod(
    "__new__(cls, argcount, posonlyargcount, kwonlyargcount, nlocals, stacksize, flags, codestring, constants, names, varnames, filename, name, qualname, firstlineno, linetable, exceptiontable, freevars=(), cellvars=(), /)",
    (_cls: PyType, ...values: Value[]) => constructCode(values),
  );
  t.method(
    "__repr__(self, /) -> str",
    (self: PyCode) =>
      `<code object ${self.name} at ${address(self)}, file "${self.filename}", line ${self.firstLineNumber || -1}>`,
  );
  t.method(
    "__hash__(self, /)",
    (self: PyCode) =>
      (self.hash ??= hash(newTuple([...numbersOf(self), ...HASHED.map((name) => attributeOf(self, name))]))),
  );
  t.comparisons((self: PyCode, other, comparison) => {
    if (!(other instanceof PyCode) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    return (self === other || wait(sameCode(self, other))) === (comparison === Comparison.Eq);
  });
  t.method("co_lines(self, /)", iterateLines);
  t.method("co_branches(self, /)", iterateBranches);
  t.method("co_positions(self, /)", iteratePositions);
  for (const name of ["replace", "__replace__"])
    t.method(`${name}(self, /, **changes)`, replaceCode, "Return a copy of the code with some attributes changed.");
  t.method("_varname_from_oparg(self, /, oparg: int32) -> str", (self: PyCode, index: number) => {
    if (index < 0 || index >= self.localsPlusNames.length) throw indexError("tuple index out of range");
    return self.localsPlusNames[index];
  });
  for (const name of Object.keys(CODE_ATTRIBUTES) as CodeAttribute[])
    t[COMPUTED.has(name) ? "property" : "member"](name, (self: PyCode) => attributeOf(self, name));
  t.property("_co_code_adaptive", CODE_ATTRIBUTES.co_code);
});
