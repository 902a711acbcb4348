// The values that a Constant node may hold, in the compiler's form.

import { typeError } from "../../objects/model/errors.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import { PyWideStr } from "../../objects/model/text.ts";
import {
  bytesType,
  complexType,
  Ellipsis,
  floatType,
  type PyBytes,
  type PyComplex,
  type PyFloat,
  tupleType,
} from "../../objects/model/values.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { frozenSetType } from "../../objects/set/set.ts";
import { type Constant, ELLIPSIS, textFromCodePoints } from "../../syntax/constant.ts";

export function valueToConstant(value: Value): Resumable<Constant> {
  if (typeof value === "number") return BigInt(value);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof PyWideStr) return textFromCodePoints(Array.from(value.points));
  if (value === Ellipsis) return ELLIPSIS;
  const type = typeOf(value);
  switch (type) {
    case floatType:
      return (value as PyFloat).value;
    case bytesType:
      return (value as PyBytes).data;
    case complexType:
      return { kind: "complex", real: (value as PyComplex).real, imag: (value as PyComplex).imag };
    case tupleType:
    case frozenSetType:
      return {
        kind: type === tupleType ? "tuple" : "frozenset",
        items: wait(mapEach(wait(toArray(value)), valueToConstant)),
      };
    default:
      throw typeError(`got an invalid type in Constant: ${type.name}`);
  }
}
