import type { CodeConstant } from "../bytecode/code-unit.ts";

/** The constants of one code object. Two share a slot only if nothing tells them apart: not 1 and 1.0, nor 0.0 and -0.0. */
export class ConstantPool {
  readonly values: CodeConstant[] = [];
  /** Keyed by the value itself where JavaScript compares it as needed. */
  private readonly simple = new Map<CodeConstant, number>();
  private readonly compound = new Map<string, number>();

  add(value: CodeConstant): number {
    const isSimple = typeof value === "object" ? value === null || "code" in value : typeof value !== "number";
    const table = isSimple ? this.simple : this.compound;
    const key = isSimple ? value : constantKey(value);
    let index = table.get(key as string);
    if (index === undefined) table.set(key as string, (index = this.values.push(value) - 1));
    return index;
  }
}

function floatKey(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

/** Equal for constants that are interchangeable. Not for code. */
export function constantKey(value: CodeConstant): string {
  if (typeof value === "string") return `s${value.length}:${value}`;
  if (typeof value === "number") return `f${floatKey(value)}`;
  if (typeof value === "bigint") return `i${value.toString(16)}`;
  if (typeof value === "boolean" || value === null) return String(value);
  if (value instanceof Uint8Array) return `b[${value.join()}]`;
  switch (value.kind) {
    case "complex":
      return `c${floatKey(value.real)}:${floatKey(value.imag)}`;
    case "codePoints":
      return `p[${value.points.join()}]`;
    case "tuple":
      return `(${value.items.map(constantKey).join()})`;
    case "frozenset":
      return `{${value.items.map(constantKey).sort().join()}}`;
    case "slice":
      return `<${[value.start, value.stop, value.step].map(constantKey).join()}>`;
    default:
      return value.kind;
  }
}
