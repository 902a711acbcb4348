/** The float operators that differ from JavaScript's. */
import { complexPower } from "../complex/arithmetic.ts";
import { overflowErrorType, PyException, zeroDivisionError } from "../model/errors.ts";
import { newTuple, PyComplex } from "../model/values.ts";
import { copySign } from "./bits.ts";
import { power } from "./exponential.ts";

const ERANGE = 34;

export function floatDivide(a: number, b: number): number {
  if (b === 0) throw zeroDivisionError("division by zero");
  return a / b;
}

/** Has the sign of `b`. */
export function floatRemainder(a: number, b: number): number {
  if (b === 0) throw zeroDivisionError("division by zero");
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 !== b < 0 ? rest + b : rest;
}

export function floatFloorDivide(a: number, b: number): number {
  if (b === 0) throw zeroDivisionError("division by zero");
  const rest = a % b;
  const quotient = (a - rest) / b - (rest !== 0 && rest < 0 !== b < 0 ? 1 : 0);
  if (quotient === 0) return copySign(0, a / b);
  // The quotient is whole but for the rounding of the division.
  const whole = Math.floor(quotient);
  return quotient - whole > 0.5 ? whole + 1 : whole;
}

/** Complex for a negative base and an exponent with a fraction. */
export function floatPower(base: number, exponent: number): number | PyComplex {
  const result = exponent === 2 ? base * base : power(base, exponent);
  if (Number.isFinite(result) || !Number.isFinite(base) || !Number.isFinite(exponent)) return result;
  if (base === 0) throw zeroDivisionError("zero to a negative power");
  if (Number.isNaN(result)) return complexPower(new PyComplex(base, 0), new PyComplex(exponent, 0));
  throw new PyException(overflowErrorType, newTuple([ERANGE, "Numerical result out of range"]));
}

/** A running sum that keeps what rounding drops (Neumaier's method). */
export class CompensatedSum {
  private lost = 0;

  constructor(private total: number) {}

  add(x: number): void {
    const { total } = this;
    const sum = total + x;
    this.lost += Math.abs(total) >= Math.abs(x) ? total - sum + x : x - sum + total;
    this.total = sum;
  }

  get value(): number {
    return this.lost !== 0 && Number.isFinite(this.lost) ? this.total + this.lost : this.total;
  }
}
