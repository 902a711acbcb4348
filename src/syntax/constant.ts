// Compile-time values, in a form that needs no runtime.

export type EllipsisConstant = { kind: "ellipsis" };
export type ComplexConstant = { kind: "complex"; real: number; imag: number };
/** Text that holds a surrogate code point, which a JavaScript string would confuse with half a pair. */
export type CodePointsConstant = { kind: "codePoints"; points: number[] };
export type CollectionConstant = { kind: "tuple" | "frozenset"; items: Constant[] };

/**
 * `null` is None, a `bigint` is an int and a `number` is a float. A `string` spells an astral
 * character as a surrogate pair, and never holds a lone surrogate.
 */
export type Constant =
  | null
  | boolean
  | bigint
  | number
  | string
  | Uint8Array
  | EllipsisConstant
  | ComplexConstant
  | CodePointsConstant
  | CollectionConstant;

export type TextConstant = string | CodePointsConstant;

export const ELLIPSIS: EllipsisConstant = { kind: "ellipsis" };

export function isText(value: Constant): value is TextConstant {
  if (typeof value === "string") return true;
  return typeof value === "object" && value !== null && "kind" in value && value.kind === "codePoints";
}

export function codePointsOf(text: TextConstant): number[] {
  if (typeof text !== "string") return text.points;
  return Array.from(text, (character) => character.codePointAt(0)!);
}

/** The one form that this text has. */
export function textFromCodePoints(points: number[]): TextConstant {
  let text = "";
  for (const point of points) {
    if (point >= 0xd800 && point <= 0xdfff) return { kind: "codePoints", points };
    text += String.fromCodePoint(point);
  }
  return text;
}

export function joinText(pieces: TextConstant[]): TextConstant {
  if (pieces.every((piece) => typeof piece === "string")) return pieces.join("");
  return { kind: "codePoints", points: pieces.flatMap(codePointsOf) };
}
