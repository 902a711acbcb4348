/** `fsum`, `sumprod` and `prod`. */
import { decompose } from "../../objects/float/bits.ts";
import { productError, sumError } from "../../objects/float/error-free.ts";
import { divideToFloat, intAdd, intMultiply } from "../../objects/int/arithmetic.ts";
import { overflowError, valueError } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { floatType, PyFloat } from "../../objects/model/values.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { toFloat } from "../../objects/protocol/number.ts";
import { add, binaryOp, Operator } from "../../objects/protocol/operators.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { multiplyAdd } from "./exact.ts";

const isInt = (value: Value): value is Int => typeof value === "number" || typeof value === "bigint";
const isFloat = (value: Value): value is PyFloat => value instanceof PyFloat && value.shape.type === floatType;

/** Shewchuk's exact sum: doubles of rising size, no two of which overlap. */
class ExactSum {
  private readonly parts: number[] = [];
  private count = 0;
  private infinities = 0;
  private hasNaN = false;

  add(term: number): void {
    if (Number.isNaN(term)) this.hasNaN = true;
    else if (!Number.isFinite(term)) this.infinities += term;
    if (!Number.isFinite(term)) return void (this.count = 0);
    const { parts, count } = this;
    let kept = 0;
    let running = term;
    for (let i = 0; i < count; i++) {
      const part = parts[i];
      const sum = running + part;
      const lost = Math.abs(running) < Math.abs(part) ? running - (sum - part) : part - (sum - running);
      if (lost !== 0) parts[kept++] = lost;
      running = sum;
    }
    if (!Number.isFinite(running)) throw overflowError("intermediate overflow in fsum");
    if (running !== 0) parts[kept++] = running;
    this.count = kept;
  }

  rounded(): number {
    if (Number.isNaN(this.infinities)) throw valueError("-inf + inf in fsum");
    if (this.hasNaN) return NaN;
    if (this.infinities !== 0) return this.infinities;
    const parts = this.parts.slice(0, this.count);
    // One addition rounds correctly by itself.
    if (parts.length <= 2) return (parts[0] ?? 0) + (parts[1] ?? 0);
    const scale = Math.min(decompose(parts[0])[1], 0);
    let sum = 0n;
    for (const [digits, exponent] of parts.map(decompose)) sum += BigInt(digits) << BigInt(exponent - scale);
    const size = divideToFloat(sum < 0n ? -sum : sum, 1n << BigInt(-scale));
    if (size === Infinity) throw overflowError("intermediate overflow in fsum");
    return sum < 0n ? -size : size;
  }
}

export function fsum(iterable: Value): Resumable {
  const sum = new ExactSum();
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) sum.add(wait(toFloat(item)));
  return new PyFloat(sum.rounded());
}

function multiply(a: Value, b: Value): Resumable {
  if (isInt(a) && isInt(b)) return intMultiply(a, b);
  return isFloat(a) && isFloat(b) ? new PyFloat(a.value * b.value) : binaryOp(a, b, Operator.Multiply);
}

export function prod(iterable: Value, start: Value): Resumable {
  let product = start;
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) product = wait(multiply(product, item));
  return product;
}

/** A sum of products in three doubles (Ogita, Rump and Oishi's method). */
class DotProduct {
  isEmpty = true;
  private high = 0;
  private middle = 0;
  private low = 0;

  /** False, with nothing added, if the sum would not be finite. */
  add(x: number, y: number): boolean {
    const product = x * y;
    const high = this.high + product;
    if (!Number.isFinite(high)) return false;
    const split = productError(x, y, product);
    const error = Number.isFinite(split) ? split : multiplyAdd(x, y, -product);
    const carry = sumError(this.high, product, high);
    const partial = this.middle + error;
    const middle = partial + carry;
    this.low += sumError(this.middle, error, partial) + sumError(partial, carry, middle);
    this.middle = middle;
    this.high = high;
    this.isEmpty = false;
    return true;
  }

  addTo(total: Value): Resumable {
    if (this.isEmpty) return total;
    const sum = this.middle + this.high;
    return add(total, new PyFloat(this.low + sumError(this.middle, this.high, sum) + sum));
  }
}

const plainNumber = (value: Value): number =>
  isFloat(value) ? value.value : typeof value === "object" || typeof value === "string" ? NaN : Number(value);

export function sumprod(first: Value, second: Value): Resumable {
  const [ps, qs] = [wait(iterate(first)), wait(iterate(second))];
  let total: Value = 0;
  let floats: DotProduct | null = new DotProduct();
  for (;;) {
    const p = wait(ps.next());
    const q = wait(qs.next());
    if ((p === undefined) !== (q === undefined)) throw valueError("Inputs are not the same length");
    if (p === undefined || q === undefined) return floats === null ? total : floats.addTo(total);
    if (isInt(p) && isInt(q) && isInt(total) && (floats === null || floats.isEmpty)) {
      total = intAdd(total, intMultiply(p, q));
    } else if (floats === null || !(isFloat(p) || isFloat(q)) || !floats.add(plainNumber(p), plainNumber(q))) {
      if (floats !== null) total = wait(floats.addTo(total));
      floats = null;
      total = wait(add(total, wait(multiply(p, q))));
    }
  }
}
