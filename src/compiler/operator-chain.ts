import type { BinOp } from "../syntax/ast.ts";
import { nestingError } from "./diagnostics.ts";

/** About what CPython's own stack has room for. */
const LONGEST_CHAIN = 20_000;

/**
 * The operations of `a + b - c + ...`, innermost first. Generated code has sums of thousands of terms, which nest more
 * deeply than the engine lets a pass recurse.
 */
export function operatorChain(last: BinOp): BinOp[] {
  const chain = [last];
  for (let { left } = last; left.kind === "BinOp"; left = left.left) chain.push(left);
  if (chain.length > LONGEST_CHAIN) throw nestingError();
  return chain.reverse();
}
