/** The members of `bool`. */
import { deprecationWarningType } from "../model/errors.ts";
import { boolType, declareMembers, type PyType, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { NotImplemented } from "../model/values.ts";
import { intValue } from "../protocol/number.ts";
import { intAnd, intOr, intXor } from "./arithmetic.ts";
import { wait } from "../protocol/suspension.ts";

const INVERSION_WARNING =
  "Bitwise inversion '~' on bool is deprecated and will be removed in Python 3.16. This returns the bitwise " +
  "inversion of the underlying int object and is usually not what you expect from negating a bool. Use the 'not' " +
  "operator for boolean negation or ~int(x) if you really want the bitwise inversion of the underlying int.";

declareMembers(boolType, (t) => {
  t.doc("True or False, by the truth of the argument. A subclass of int with just those two instances.");
  t.classMethod("__new__(cls, object: bool = False, /)", (_cls: PyType, truth: boolean) => truth);
  t.method("__repr__(self, /)", (self: boolean) => (self ? "True" : "False"));
  t.method("__invert__(self, /)", (self: boolean) => {
    wait(current.interpreter.warn(deprecationWarningType, INVERSION_WARNING));
    return self ? -2 : -1;
  });
  for (const [name, operate] of Object.entries({ and: intAnd, or: intOr, xor: intXor })) {
    const body = (self: boolean, other: Value): Value => {
      const operand = intValue(other);
      if (operand === undefined) return NotImplemented;
      const result = operate(self ? 1 : 0, operand);
      return typeof other === "boolean" ? result === 1 : result;
    };
    t.method(`__${name}__(self, value, /)`, body);
    t.method(`__r${name}__(self, value, /)`, body);
  }
});
