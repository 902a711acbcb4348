/**
 * A native's Python signature: `split(self: str, /, sep=None, maxsplit: size = -1) -> list`.
 *
 * - An annotation names a converter (converters.ts); `name | None` lets None through as null.
 * - A default is a literal, which is converted like an argument, or `?`, which arrives as undefined.
 * - `*args` arrives as a new array, and `**kwargs` as a new dict or null.
 * - `-> float` boxes a returned number and `-> str` takes any JavaScript string. Returning nothing is None.
 */
import type { Value } from "../model/object.ts";
import { fromJs } from "../model/text.ts";
import { emptyTuple, PyBytes, PyFloat } from "../model/values.ts";
import { type Converter, converterNamed } from "./converters.ts";
import { barrier } from "../protocol/suspension.ts";

export interface Parameter {
  readonly name: string;
  /** How an error message refers to it: "split() argument 'sep'". */
  label: string;
  readonly annotation: string;
  readonly convert: Converter | null;
  /** The default as written; undefined if it is required. */
  readonly defaultText: string | undefined;
  /** The default as the body receives it. */
  fallback: unknown;
}

export interface Signature {
  /** The positional parameters, and then the keyword-only ones. */
  readonly parameters: Parameter[];
  positionalOnly: number;
  positional: number;
  /** How many positional parameters have no default. */
  required: number;
  varargs: string | null;
  kwargs: string | null;
  readonly returns: string;
}

const PARAMETER = /\s*(\*{0,2}\w+|\*|\/)(?:\s*:\s*([\w |]*\w))?(?:\s*=\s*(b?'[^']*'|\(\)|[^,]+))?\s*(?:,|$)/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", "0": "\0" };

function literal(text: string): Value {
  if (text === "None") return null;
  if (text === "True" || text === "False") return text === "True";
  if (text === "()") return emptyTuple;
  if (text.endsWith("'")) {
    const content = text.slice(text.indexOf("'") + 1, -1).replace(/\\(.)/g, (_, char: string) => ESCAPES[char] ?? char);
    return text[0] === "b" ? new PyBytes(Uint8Array.from(content, (char) => char.charCodeAt(0))) : content;
  }
  if (text === "sys.maxsize") return 2n ** 63n - 1n;
  if (Number.isNaN(Number(text))) throw new Error(`bad default in a signature: ${text}`);
  return /^-?\d+[.e]/.test(text) ? new PyFloat(Number(text)) : Number(text);
}

/** `skipped` is 1 if the first parameter is `self` or `cls`, which error messages do not count. */
export function parseSignature(text: string, displayName: string, skipped: number): Signature {
  const close = text.lastIndexOf(")");
  const list = text.slice(text.indexOf("(") + 1, close);
  const returns = text
    .slice(close + 1)
    .replace("->", "")
    .trim();
  const parameters: Parameter[] = [];
  const signature: Signature = {
    parameters,
    positionalOnly: skipped,
    positional: -1,
    required: 0,
    varargs: null,
    kwargs: null,
    returns,
  };
  for (let at = 0; at < list.length; at = PARAMETER.lastIndex) {
    PARAMETER.lastIndex = at;
    const match = PARAMETER.exec(list);
    if (match === null) throw new Error(`bad signature: ${text}`);
    const [, name, annotation = "", defaultText] = match;
    if (name === "/") signature.positionalOnly = parameters.length;
    else if (name.startsWith("**")) signature.kwargs = name.slice(2);
    else if (name.startsWith("*")) {
      signature.positional = parameters.length;
      signature.varargs = name.slice(1) || null;
    } else {
      if (defaultText === undefined && signature.positional < 0) signature.required++;
      const convert = annotation ? converterNamed(annotation) : null;
      parameters.push({ name, label: "", annotation, convert, defaultText, fallback: undefined });
    }
  }
  if (signature.positional < 0) signature.positional = parameters.length;
  parameters.forEach((parameter, i) => {
    const number = parameters.length - skipped === 1 && signature.required > skipped ? "" : ` ${i + 1 - skipped}`;
    parameter.label = `${displayName}() argument${i < signature.positionalOnly ? number : ` '${parameter.name}'`}`;
    if (parameter.defaultText === undefined || parameter.defaultText === "?") return;
    const value = literal(parameter.defaultText);
    parameter.fallback = parameter.convert ? barrier(parameter.convert, value, parameter.label) : value;
  });
  return signature;
}

/** The value for what a body returned. */
export function wrapResult(signature: Signature, result: unknown): Value {
  if (signature.returns === "float" && typeof result === "number") return new PyFloat(result);
  if (signature.returns === "str" && typeof result === "string") return fromJs(result);
  return (result ?? null) as Value;
}

/** `__text_signature__`, from which `inspect.signature` works. `receiver` names an implicit first parameter. */
export function textSignature(signature: Signature, skipped: number, receiver: string | null): string {
  const words = signature.parameters.map(({ name, defaultText }, i) => {
    if (i < skipped) return name === "cls" ? "$type" : `$${name}`;
    return defaultText === undefined ? name : `${name}=${defaultText === "?" ? "<unrepresentable>" : defaultText}`;
  });
  if (signature.varargs || signature.positional < words.length)
    words.splice(signature.positional, 0, `*${signature.varargs ?? ""}`);
  if (signature.positionalOnly > 0 || receiver) words.splice(signature.positionalOnly, 0, "/");
  if (signature.kwargs) words.push(`**${signature.kwargs}`);
  if (receiver) words.unshift(receiver);
  return `(${words.join(", ")})`;
}
