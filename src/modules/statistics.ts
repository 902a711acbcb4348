/** `_statistics`: the quantiles of the normal distribution, by Wichura's algorithm AS 241 and its published constants. */
import { log } from "../objects/float/exponential.ts";
import { valueError } from "../objects/model/errors.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";

/** A numerator and a denominator, each from its constant term up. */
type Ratio = readonly [readonly number[], readonly number[]];

const CENTRE: Ratio = [
  [
    3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946, 45921.95393154987, 67265.7709270087,
    33430.57558358813, 2509.0809287301227,
  ],
  [
    1, 42.31333070160091, 687.1870074920579, 5394.196021424751, 21213.794301586597, 39307.89580009271,
    28729.085735721943, 5226.495278852854,
  ],
];
const NEAR_TAIL: Ratio = [
  [
    1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045, 1.2704582524523684,
    0.2417807251774506, 0.022723844989269184, 0.0007745450142783414,
  ],
  [
    1, 2.053191626637759, 1.6763848301838038, 0.6897673349851, 0.14810397642748008, 0.015198666563616457,
    0.0005475938084995345, 1.0507500716444169e-9,
  ],
];
const FAR_TAIL: Ratio = [
  [
    6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487, 0.026532189526576124,
    0.0012426609473880784, 2.7115555687434876e-5, 2.0103343992922881e-7,
  ],
  [
    1, 0.599832206555888, 0.1369298809227358, 0.014875361290850615, 0.0007868691311456133, 1.8463183175100548e-5,
    1.421511758316446e-7, 2.0442631033899397e-15,
  ],
];

function evaluate(ratio: Ratio, x: number, factor: number): number {
  const [above, below] = ratio.map((terms) => terms.reduceRight((sum, coefficient) => sum * x + coefficient));
  return (above * factor) / below;
}

function standardQuantile(p: number): number {
  const offset = p - 0.5;
  if (Math.abs(offset) <= 0.425) return evaluate(CENTRE, 0.180625 - offset * offset, offset);
  const depth = Math.sqrt(-log(Math.min(p, 1 - p)));
  return depth <= 5
    ? evaluate(NEAR_TAIL, depth - 1.6, Math.sign(offset))
    : evaluate(FAR_TAIL, depth - 5, Math.sign(offset));
}

export default function fill(m: ModuleBuilder): void {
  m.function(
    "_normal_dist_inv_cdf(p: float, mu: float, sigma: float, /) -> float",
    (p: number, mean: number, deviation: number) => {
      if (p <= 0 || p >= 1) throw valueError("inv_cdf undefined for these parameters");
      return mean + standardQuantile(p) * deviation;
    },
  );
}
