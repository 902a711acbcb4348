import { isBuffer, requireBytes } from "../../objects/buffer/buffer.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { lengthHint } from "../../objects/iterators/length-hint.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { pointsOf, strValue } from "../../objects/model/text.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { callWithDict } from "../../objects/protocol/call.ts";
import {
  compare,
  COMPARISON_METHODS,
  COMPARISON_SYMBOLS,
  isSame,
  isTrue,
  sameOrEqual,
} from "../../objects/protocol/compare.ts";
import { contains, deleteItem, getItem, setItem } from "../../objects/protocol/items.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { toIndex } from "../../objects/protocol/number.ts";
import { binaryOp, inPlaceOp, Operator, OPERATORS, unaryOp } from "../../objects/protocol/operators.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { arithmetic } from "../../vm/arithmetic.ts";
import { getterTypes } from "./getters.ts";

function checkSequence(value: Value): Value {
  if (value instanceof PyDict || lookup(typeOf(value), "__getitem__") === undefined)
    throw typeError(`'${typeName(value)}' object can't be concatenated`);
  return value;
}

function countOf(iterable: Value, wanted: Value): Resumable<number> {
  let count = 0;
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) if (wait(sameOrEqual(item, wanted))) count++;
  return count;
}

function indexOf(iterable: Value, wanted: Value): Resumable<number> {
  const iterator = wait(iterate(iterable));
  for (let item, i = 0; (item = wait(iterator.next())) !== undefined; i++)
    if (wait(sameOrEqual(item, wanted))) return i;
  throw valueError("sequence.index(x): x not in sequence");
}

/** Looks at every unit of `b` wherever the two differ, so that the time taken tells nothing of `a`. */
function sameUnits(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  const left = a.length === b.length ? a : b;
  let difference = a.length ^ b.length;
  for (let i = 0; i < b.length; i++) difference |= left[i] ^ b[i];
  return difference === 0;
}

function compareDigest(a: Value, b: Value): Resumable<boolean> {
  const [left, right] = [strValue(a), strValue(b)];
  if (left !== undefined && right !== undefined) {
    const points = [pointsOf(left), pointsOf(right)];
    if (points.some((text) => text.some((point) => point > 0x7f)))
      throw typeError("comparing strings with non-ASCII characters is not supported");
    return sameUnits(points[0], points[1]);
  }
  if (!isBuffer(a) && !isBuffer(b))
    throw typeError(`unsupported operand types(s) or combination of types: '${typeName(a)}' and '${typeName(b)}'`);
  return sameUnits(wait(requireBytes(a)), wait(requireBytes(b)));
}

function declareOperators(m: ModuleBuilder): void {
  OPERATORS.slice(0, Operator.Divmod).forEach(({ method, symbol }, operator) => {
    const name = method.slice(2, -2);
    const plainName = name === "and" || name === "or" ? `${name}_` : name;
    m.function(`${plainName}(a, b, /)`, (a: Value, b: Value) => arithmetic(a, b, operator), `a ${symbol} b`);
    m.function(`i${name}(a, b, /)`, (a: Value, b: Value) => inPlaceOp(a, b, operator), `a ${symbol}= b`);
  });
  COMPARISON_METHODS.forEach((method, comparison) => {
    const doc = `a ${COMPARISON_SYMBOLS[comparison]} b`;
    m.function(`${method.slice(2, -2)}(a, b, /)`, (a: Value, b: Value) => compare(a, b, comparison), doc);
  });
  m.function("neg(a, /)", (a: Value) => unaryOp(a, "__neg__"), "-a");
  m.function("pos(a, /)", (a: Value) => unaryOp(a, "__pos__"), "+a");
  m.function("abs(a, /)", (a: Value) => unaryOp(a, "__abs__"), "abs(a)");
  m.function("inv(a, /)", (a: Value) => unaryOp(a, "__invert__"), "~a");
  m.function("invert(a, /)", (a: Value) => unaryOp(a, "__invert__"), "~a");
}

export default function fill(m: ModuleBuilder): void {
  m.doc("Python's operators as functions.");
  m.types(...getterTypes);
  declareOperators(m);
  m.function("truth(a, /)", isTrue, "bool(a)");
  m.function("not_(a, /)", (a: Value) => !wait(isTrue(a)), "not a");
  m.function("is_(a, b, /)", isSame, "a is b");
  m.function("is_not(a, b, /)", (a: Value, b: Value) => !isSame(a, b), "a is not b");
  m.function("is_none(a, /)", (a: Value) => a === null, "a is None");
  m.function("is_not_none(a, /)", (a: Value) => a !== null, "a is not None");
  m.function("index(a, /)", toIndex, "The int that a stands for in a subscript.");
  m.function("contains(a, b, /)", contains, "b in a");
  m.function("getitem(a, b, /)", getItem, "a[b]");
  m.function("setitem(a, b, c, /)", setItem, "a[b] = c");
  m.function("delitem(a, b, /)", deleteItem, "del a[b]");
  m.function("concat(a, b, /)", (a: Value, b: Value) => binaryOp(checkSequence(a), b, Operator.Add), "a + b");
  m.function("iconcat(a, b, /)", (a: Value, b: Value) => inPlaceOp(checkSequence(a), b, Operator.Add), "a += b");
  m.function("countOf(a, b, /)", countOf, "How many items of a equal b.");
  m.function("indexOf(a, b, /)", indexOf, "The position of the first item of a that equals b.");
  m.function("length_hint(obj, default: size = 0, /)", lengthHint, "The length, an estimate of it, or the default.");
  m.function("call(obj, /, *args, **kwargs)", callWithDict, "obj(*args, **kwargs)");
  m.function("_compare_digest(a, b, /)", compareDigest, "a == b, in a time that does not depend on where they differ.");
}
