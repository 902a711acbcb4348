/** Writes values as JSON text. */
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { dictContents, PyFrozenDict } from "../../objects/dict/frozen-dict.ts";
import { addNote } from "../../objects/exceptions/notes.ts";
import { floatRepr } from "../../objects/float/text.ts";
import { intText } from "../../objects/int/text.ts";
import { sortItems } from "../../objects/list/sort.ts";
import { PyException, recursionError, typeError, valueError } from "../../objects/model/errors.ts";
import { PyIntObject, type PyObject, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { fromJs, type Str, strValue, textValue } from "../../objects/model/text.ts";
import { PyFloat, PyList, PyTuple } from "../../objects/model/values.ts";
import { call1, callMethod } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { quote, quoteAscii } from "./quoting.ts";

/** The settings of a `JSONEncoder`. Its strings are JavaScript strings. */
export interface Settings {
  readonly checksCycles: boolean;
  readonly fallback: Value;
  /** Which of our own functions `quoter` is, if either. */
  readonly quoting: "ascii" | "unicode" | "custom";
  readonly quoter: Value;
  readonly indent: string | null;
  readonly keySeparator: string;
  readonly itemSeparator: string;
  readonly sortsKeys: boolean;
  readonly skipsKeys: boolean;
  readonly allowsNan: boolean;
}

/** Keeps the search for cycles, and the notes on an error, from growing without end. */
const DEEPEST = 5000;

function annotated(thrown: unknown, container: Value, place: () => string): unknown {
  if (thrown instanceof PyException) addNote(thrown, fromJs(`when serializing ${typeName(container)} ${place()}`));
  return thrown;
}

/** Key, value, key, value... as a dict keeps them. */
function entriesOf(mapping: PyDict | PyFrozenDict, isSorted: boolean): readonly (Value | undefined)[] {
  if (!isSorted && typeOf(mapping) === dictType) return (mapping as PyDict).entries;
  const pairs = toArray(callMethod(mapping, "items"));
  if (isSorted) sortItems(pairs, null, false);
  const entries: Value[] = [];
  for (const pair of pairs) {
    if (!(pair instanceof PyTuple) || pair.items.length !== 2) throw valueError("items must return 2-tuples");
    entries.push(pair.items[0], pair.items[1]);
  }
  return entries;
}

export class Encoder {
  /** The containers that are being written. */
  private readonly open: Value[] = [];

  constructor(private readonly settings: Settings) {}

  /** `newline` starts a line at the value's own level, and is "" if there is no indentation. */
  value(value: Value, newline: string): string {
    if (typeof value === "string") return this.string(value, value);
    if (typeof value === "number") return `${value}`;
    if (value instanceof PyDict || value instanceof PyFrozenDict) return this.object(value, newline);
    if (value instanceof PyList || value instanceof PyTuple) return this.array(value, newline);
    const text = strValue(value);
    if (text !== undefined) return this.string(text, value);
    return this.scalar(value) ?? this.converted(value as PyObject, newline);
  }

  private string(text: Str, holder: Value): string {
    const { quoting, quoter } = this.settings;
    if (quoting === "ascii") return quoteAscii(text);

    if (quoting === "unicode") return quote(text);
    const result = call1(quoter, holder);
    const quoted = textValue(result);
    if (quoted === undefined) throw typeError(`encoder() must return a string, not ${typeName(result)}`);
    return quoted;
  }

  private scalar(value: Value): string | undefined {
    if (value === null) return "null";
    if (typeof value === "boolean") return value ? "true" : "false";
    if (typeof value === "number" || typeof value === "bigint") return intText(value);
    if (!(value instanceof PyFloat)) return value instanceof PyIntObject ? intText(value.value) : undefined;
    if (Number.isFinite(value.value)) return floatRepr(value.value);
    if (!this.settings.allowsNan) throw valueError(`Out of range float values are not JSON compliant: ${repr(value)}`);
    return `${value.value}`;
  }

  private enter(container: Value): void {
    const { open } = this;
    if (this.settings.checksCycles) {
      for (let i = 0; i < open.length; i++) if (open[i] === container) throw valueError("Circular reference detected");
    }
    if (open.push(container) > DEEPEST)
      throw recursionError("maximum recursion depth exceeded while encoding a JSON object");
  }

  private converted(object: PyObject, newline: string): string {
    this.enter(object);
    const replacement = call1(this.settings.fallback, object);
    try {
      const text = this.value(replacement, newline);
      this.open.pop();
      return text;
    } catch (thrown) {
      throw annotated(thrown, object, () => "object");
    }
  }

  private array(sequence: PyList | PyTuple, newline: string): string {
    if (sequence.items.length === 0) return "[]";
    this.enter(sequence);
    const { indent, itemSeparator } = this.settings;
    const inner = indent === null ? "" : newline + indent;
    const separator = itemSeparator + inner;
    let text = "[" + inner;
    for (let i = 0; i < sequence.items.length; i++) {
      if (i > 0) text += separator;
      try {
        text += this.value(sequence.items[i], inner);
      } catch (thrown) {
        throw this.atItem(thrown, sequence, i);
      }
    }
    this.open.pop();
    return text + newline + "]";
  }

  private atItem(thrown: unknown, container: Value, key: Value): unknown {
    return annotated(thrown, container, () => `item ${repr(key)}`);
  }

  /** Undefined if the member is to be skipped. */
  private key(key: Value): string | undefined {
    const text = strValue(key);
    if (text !== undefined) return this.string(text, key);
    const spelled = this.scalar(key);
    if (spelled !== undefined) return this.string(spelled, spelled);
    if (this.settings.skipsKeys) return undefined;
    throw typeError(`keys must be str, int, float, bool or None, not ${typeOf(key).name}`);
  }

  private object(mapping: PyDict | PyFrozenDict, newline: string): string {
    if (dictContents(mapping)!.size === 0) return "{}";
    this.enter(mapping);
    const { indent, itemSeparator, keySeparator, sortsKeys } = this.settings;
    const entries = entriesOf(mapping, sortsKeys);
    const inner = indent === null ? "" : newline + indent;
    const separator = itemSeparator + inner;
    let text = "";
    for (let at = 0; at < entries.length; at += 2) {
      const key = entries[at];
      const member = entries[at + 1] as Value;
      const name = key === undefined ? undefined : this.key(key);
      if (name === undefined) continue;
      text += (text === "" ? "{" + inner : separator) + name + keySeparator;
      try {
        text += this.value(member, inner);
      } catch (thrown) {
        throw this.atItem(thrown, mapping, key as Value);
      }
    }
    this.open.pop();
    return text === "" ? "{}" : text + newline + "}";
  }
}
