/** `PyArg_Parse` and its kin. */
import { byteStringContents } from "../../objects/bytes/kind.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { deprecationWarningType, systemError, typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, strValue, textValue } from "../../objects/model/text.ts";
import { PyList, PyTuple } from "../../objects/model/values.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, getItem, importFrom, length } from "../../objects/protocol/plain.ts";
import { isSequence } from "../api/sequences.ts";
import { badCall, type Variadic } from "../declare.ts";
import { Family, isOfFamily, sizeFieldOf } from "../heap.ts";
import { tupleItemAt } from "../layouts/tuples.ts";
import { borrow, lend, optionalValueAt, valueAt } from "../links.ts";
import { entriesAt, readText, readWord, WORD } from "../memory.ts";
import type { Address } from "../native.ts";
import { converterFor, Mismatch, mismatch, outputsOf, type Parsing } from "./units.ts";

interface Unit {
  readonly convert: (value: Value, parsing: Parser) => void;
  readonly outputs: number;
  /** It gives C a pointer that the argument owns. */
  readonly borrows: boolean;
  /** It needs only the pointer, so Python need not see the object. */
  readonly isOpaque?: boolean;
}

interface Format {
  readonly units: Unit[];
  required: number;
  positional: number;
  name: string | undefined;
  /** Takes the place of the usual complaints. */
  message: string | undefined;
}

const TOKEN = /[:;].*|e[st]#?|[szy][#*]?|O[!&]?|w\*|./gs;
const formats = new Map<string, Format>();
const MOST_FORMATS = 2048;

function group(units: Unit[]): Unit {
  const borrows = units.some((unit) => unit.borrows);
  const convert = (value: Value, parser: Parser): void => {
    const count = units.length;
    if (!(value instanceof PyTuple)) {
      if (!isSequence(value) || strValue(value) !== undefined || byteStringContents(value) !== undefined)
        throw mismatch(`${count}-item tuple`, value);
      if (borrows)
        barrier(() =>
          current.interpreter.warn(
            deprecationWarningType,
            `argument must be ${count}-item tuple, not ${typeName(value)}`,
          ),
        );
    }
    const kind = value instanceof PyTuple ? "tuple" : "sequence";
    if (length(value) !== count) throw new Mismatch(`must be ${kind} of length ${count}, not ${length(value)}`);
    const owner = value instanceof PyTuple ? parser.pointer() : 0;
    units.forEach((unit, i) => {
      try {
        parser.convert(
          unit,
          value instanceof PyTuple ? value.items[i] : getItem(value, i),
          owner,
          owner === 0 ? -1 : i,
        );
      } catch (thrown) {
        if (thrown instanceof Mismatch) thrown.path.unshift(i);
        throw thrown;
      }
    });
  };
  return { convert, borrows, outputs: units.reduce((sum, unit) => sum + unit.outputs, 0) };
}

function compileFormat(text: string): Format {
  const format: Format = { units: [], required: -1, positional: -1, name: undefined, message: undefined };
  const open = [format.units];
  for (const token of text.match(TOKEN) ?? []) {
    if (token[0] === ":") format.name = token.slice(1);
    else if (token[0] === ";") format.message = token.slice(1);
    else if (token === "|" || token === "$") {
      const field = token === "|" ? "required" : "positional";
      if (format[field] >= 0) throw systemError(`Invalid format string (${token} specified twice)`);
      if (format.positional >= 0) throw systemError("Invalid format string ($ before |)");
      format[field] = format.units.length;
    } else if (token === "(") open.push([]);
    else if (token !== ")")
      open.at(-1)!.push({
        convert: converterFor(token),
        outputs: outputsOf(token),
        borrows: /^([szy]#?|O!?|[SUY])$/.test(token),
        isOpaque: token === "O" || token === "O&",
      });
    else if (open.length === 1) throw systemError("excess ')' in getargs format");
    else open.at(-2)!.push(group(open.pop()!));
  }
  if (open.length > 1) throw systemError("missing ')' in getargs format");
  if (format.required < 0) format.required = format.units.length;
  if (format.positional < 0) format.positional = format.units.length;
  if (formats.size === MOST_FORMATS) formats.clear();
  formats.set(text, format);
  return format;
}

const plural = (count: number): string => (count === 1 ? "" : "s");

class Parser implements Parsing {
  readonly cleanups: (() => void)[] = [];
  readonly format: Format;
  private value: Value = null;
  private owner: Address = 0;
  private position = -1;

  constructor(
    text: string,
    readonly out: Variadic,
  ) {
    this.format = formats.get(text) ?? compileFormat(text);
  }

  pointer(): Address {
    if (this.position >= 0) return tupleItemAt(this.owner, this.position);
    return this.owner === 0 ? borrow(this.value) : lend(this.owner, this.value);
  }

  /** `owner` holds the value: at `position` if it is a tuple. */
  convert(unit: Unit, value: Value, owner: Address, position: number): void {
    this.value = value;
    this.owner = owner;
    this.position = position;
    unit.convert(value, this);
  }

  /** `number` counts from 1, and is 0 for the only argument of `PyArg_Parse`. */
  argument(number: number, value: Value, owner: Address, position: number): void {
    try {
      this.convert(this.format.units[Math.max(number - 1, 0)], value, owner, position);
    } catch (thrown) {
      throw this.failed(thrown instanceof Mismatch ? this.complaint(thrown, number) : thrown);
    }
  }

  /** The item of the tuple of arguments. */
  positional(args: Address, index: number): void {
    const value = this.format.units[index].isOpaque ? null : valueAt(tupleItemAt(args, index));
    this.argument(index + 1, value, args, index);
  }

  failed(error: unknown): unknown {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
    return error;
  }

  get subject(): string {
    return this.format.name === undefined ? "function" : `${this.format.name}()`;
  }

  private complaint({ complaint, path }: Mismatch, number: number): unknown {
    const { name, message } = this.format;
    // To `PyArg_Parse`, the items of its one argument are the arguments.
    const [first, ...rest] = number > 0 || path.length === 0 ? [number, ...path] : [path[0] + 1, ...path.slice(1)];
    const place = first === 0 ? "" : ` ${first}${rest.map((item) => `, item ${item}`).join("")}`;
    const text = message ?? `${name === undefined ? "" : `${name}() `}argument${place} ${complaint}`;
    return complaint.startsWith("(") ? systemError(text) : typeError(text);
  }

  checkCount(count: number): void {
    const { units, required, message } = this.format;
    if (count >= required && count <= units.length) return;
    const wanted = count < required ? required : units.length;
    const bound = required === units.length ? "exactly" : count < required ? "at least" : "at most";
    throw typeError(message ?? `${this.subject} takes ${bound} ${wanted} argument${plural(wanted)} (${count} given)`);
  }
}

export function parseObject(value: Value | undefined, format: string, out: Variadic): 1 {
  const parser = new Parser(format, out);
  const { units, required } = parser.format;
  if (units.length > 1 || required !== units.length) throw systemError("old style getargs format uses new features");
  if ((units.length === 0) !== (value === undefined))
    throw typeError(`${parser.subject} takes ${units.length === 0 ? "no arguments" : "at least one argument"}`);
  if (value !== undefined) parser.argument(0, value, 0, -1);
  return 1;
}

export function parseTuple(args: Address, format: string, out: Variadic): 1 {
  if (!isOfFamily(args, Family.Tuple)) throw systemError("new style getargs format but argument is not a tuple");
  const parser = new Parser(format, out);
  parser.checkCount(sizeFieldOf(args));
  for (let i = 0; i < sizeFieldOf(args); i++) parser.positional(args, i);
  return 1;
}

function checkNames(names: readonly string[], { units, positional }: Format): number {
  const unnamed = names.lastIndexOf("") + 1;
  if (names.slice(0, unnamed).some((name) => name !== "")) throw systemError("Empty keyword parameter name");
  if (positional < unnamed) throw systemError("Empty parameter name after $");
  if (names.length > units.length)
    throw systemError(`More keyword list entries (${names.length}) than format specifiers (${units.length})`);
  return unnamed;
}

function positionalCountError(parser: Parser, bound: string, wanted: number, given: number): unknown {
  if (wanted === 0) return typeError(`${parser.subject} takes no positional arguments`);
  return typeError(`${parser.subject} takes ${bound} ${wanted} positional argument${plural(wanted)} (${given} given)`);
}

function unusedKeywordError(parser: Parser, keywords: PyDict, names: readonly string[], given: number): unknown {
  const repeated = names.findIndex((name, i) => i < given && name !== "" && keywords.has(fromJs(name)));
  if (repeated >= 0)
    return typeError(
      `argument for ${parser.subject} given by name ('${names[repeated]}') and position (${repeated + 1})`,
    );
  const known = names.filter((name) => name !== "");
  const stray = keywords.keys().find((key) => !known.includes(textValue(key)!))!;
  if (textValue(stray) === undefined) return typeError("keywords must be strings");
  const guess = call(importFrom("_suggestions", "_generate_suggestions"), [
    new PyList(known.map(fromJs)),
    strValue(stray)!,
  ]);
  const subject = parser.format.name === undefined ? "this function" : parser.subject;
  return typeError(
    `${subject} got an unexpected keyword argument '${textValue(stray)}'${guess === null ? "" : `. Did you mean '${textValue(guess)}'?`}`,
  );
}

export function parseWithKeywords(args: Address, kwargs: Address, format: string, list: Address, out: Variadic): 1 {
  const keywords = optionalValueAt(kwargs);
  if (!isOfFamily(args, Family.Tuple) || !(keywords === undefined || keywords instanceof PyDict) || list === 0)
    throw badCall();
  const parser = new Parser(format, out);
  const { units, required, positional } = parser.format;
  const names = entriesAt(list, WORD).map((entry) => readText(readWord(entry)));
  const unnamed = checkNames(names, parser.format);
  const given = sizeFieldOf(args);
  let unused = keywords?.size ?? 0;
  if (given + unused > names.length) {
    const noun = `${given === 0 ? "keyword " : ""}argument${plural(names.length)}`;
    throw typeError(`${parser.subject} takes at most ${names.length} ${noun} (${given + unused} given)`);
  }
  for (let i = 0; i < names.length; i++) {
    if (i === positional && given > i)
      throw parser.failed(positionalCountError(parser, required <= i ? "at most" : "exactly", i, given));
    const named = i >= given && i >= unnamed && unused > 0 ? keywords!.get(fromJs(names[i])) : undefined;
    if (i < given) parser.positional(args, i);
    else if (named !== undefined) {
      unused--;
      parser.argument(i + 1, named, kwargs, -1);
    } else if (i < required) {
      const fewest = Math.min(unnamed, required);
      if (i < unnamed)
        throw parser.failed(positionalCountError(parser, fewest < positional ? "at least" : "exactly", fewest, given));
      throw parser.failed(typeError(`${parser.subject} missing required argument '${names[i]}' (pos ${i + 1})`));
    } else if (unused === 0) return 1;
    else for (let skipped = 0; skipped < units[i].outputs; skipped++) out.word();
  }
  if (names.length < required) throw parser.failed(systemError("more argument specifiers than keyword list entries"));
  if (unused > 0) throw parser.failed(unusedKeywordError(parser, keywords!, names, given));
  return 1;
}
