/** A double's sign, exponent and significand. */
const scratch = new DataView(new ArrayBuffer(8));

/** Whether the sign bit is set, as it may be in a zero or a NaN. */
export function isNegative(x: number): boolean {
  if (x > 0) return false;
  if (x < 0) return true;
  scratch.setFloat64(0, x);
  return scratch.getInt8(0) < 0;
}

export function copySign(magnitude: number, sign: number): number {
  if (!Number.isNaN(magnitude)) return isNegative(sign) ? -Math.abs(magnitude) : Math.abs(magnitude);
  return fromWords(isNegative(sign) ? 0xfff80000 : 0x7ff80000, 0);
}

function fromWords(high: number, low: number): number {
  scratch.setUint32(0, high);
  scratch.setUint32(4, low);
  return scratch.getFloat64(0);
}

/** Exact for -1022 to 1023. */
function powerOfTwo(exponent: number): number {
  return fromWords((exponent + 1023) << 20, 0);
}

/** The `e` for which a finite, non-zero `x` is `m * 2**e` with `0.5 <= abs(m) < 1`. */
export function exponentOf(x: number): number {
  scratch.setFloat64(0, x);
  const biased = (scratch.getUint16(0) >>> 4) & 0x7ff;
  return biased === 0 && x !== 0 ? exponentOf(x * 2 ** 64) - 64 : biased - 1022;
}

/** `x * 2**exponent`, rounded once. */
export function scaleByTwo(x: number, exponent: number): number {
  if (exponent >= -1022 && exponent <= 1023) return x * powerOfTwo(exponent);
  if (x === 0 || !Number.isFinite(x)) return x;
  if (exponent > 0) return scaleByTwo(x * powerOfTwo(1023), Math.min(exponent, 2200) - 1023);
  // A first step that stays 53 bits clear of the subnormals keeps the result from being rounded twice.
  return scaleByTwo(x * powerOfTwo(-969), Math.max(exponent, -2200) + 969);
}

/** A finite `x` as `significand * 2**exponent`, where the significand is a safe integer. */
export function decompose(x: number): [significand: number, exponent: number] {
  const exponent = Math.max(exponentOf(x) - 53, -1074);
  return [scaleByTwo(x, -exponent), exponent];
}

/** The bits of a double, as a signed integer. */
export function toBits(x: number): bigint {
  scratch.setFloat64(0, x);
  return scratch.getBigInt64(0);
}

export function fromBits(bits: bigint): number {
  scratch.setBigInt64(0, bits);
  return scratch.getFloat64(0);
}

/** To the nearest whole number, and halves to the even one. */
export function roundHalfEven(x: number): number {
  const rounded = Math.round(x);
  return rounded - x === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded;
}
