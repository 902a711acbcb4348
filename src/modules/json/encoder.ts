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
import { type Anything, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { Output } from "./output.ts";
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

function annotated(thrown: unknown, container: Value, place: () => Resumable<string>): Resumable<Anything> {
  if (thrown instanceof PyException)
    wait(addNote(thrown, fromJs(`when serializing ${typeName(container)} ${wait(place())}`)));
  return thrown;
}

/** Key, value, key, value... as a dict keeps them. */
function entriesOf(mapping: PyDict | PyFrozenDict, isSorted: boolean): Resumable<readonly (Value | undefined)[]> {
  if (!isSorted && typeOf(mapping) === dictType) return (mapping as PyDict).entries;
  const pairs = wait(toArray(wait(callMethod(mapping, "items"))));
  if (isSorted) wait(sortItems(pairs));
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
  private readonly output = new Output();

  constructor(private readonly settings: Settings) {}

  /** `newline` starts a line at the value's own level, and is "" if there is no indentation. */
  encode(value: Value, newline: string): Resumable<string> {
    wait(this.value(value, newline));
    return this.output.finish();
  }

  private value(value: Value, newline: string): Resumable<void> {
    if (typeof value === "string") return this.string(value, value);
    if (typeof value !== "object" || value === null) return this.output.add(wait(this.scalar(value))!);
    if (value instanceof PyDict || value instanceof PyFrozenDict) return this.object(value, newline);
    if (value instanceof PyList || value instanceof PyTuple) return this.array(value, newline);
    const text = strValue(value);
    if (text !== undefined) return this.string(text, value);
    const spelled = wait(this.scalar(value));
    return spelled === undefined ? this.converted(value, newline) : this.output.add(spelled);
  }

  private string(text: Str, holder: Value): Resumable<void> {
    const { quoting, quoter } = this.settings;
    if (quoting !== "custom") {
      if (typeof text === "string" && this.output.addQuoted(text)) return;
      return this.output.add(quoting === "ascii" ? quoteAscii(text) : quote(text));
    }
    const result = wait(call1(quoter, holder));
    const quoted = textValue(result);
    if (quoted === undefined) throw typeError(`encoder() must return a string, not ${typeName(result)}`);
    this.output.add(quoted);
  }

  private scalar(value: Value): Resumable<string | undefined> {
    if (value === null) return "null";
    if (typeof value === "boolean") return value ? "true" : "false";
    if (typeof value === "number" || typeof value === "bigint") return intText(value);
    if (!(value instanceof PyFloat)) return value instanceof PyIntObject ? intText(value.value) : undefined;
    if (Number.isFinite(value.value)) return floatRepr(value.value);
    if (!this.settings.allowsNan)
      throw valueError(`Out of range float values are not JSON compliant: ${wait(repr(value))}`);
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

  private converted(object: PyObject, newline: string): Resumable<void> {
    this.enter(object);
    const replacement = wait(call1(this.settings.fallback, object));
    try {
      wait(this.value(replacement, newline));
      this.open.pop();
    } catch (thrown) {
      throw wait(annotated(thrown, object, () => "object"));
    }
  }

  private array(sequence: PyList | PyTuple, newline: string): Resumable<void> {
    const { output } = this;
    if (sequence.items.length === 0) return output.add("[]");
    this.enter(sequence);
    const { indent, itemSeparator } = this.settings;
    const inner = indent === null ? "" : newline + indent;
    const separator = itemSeparator + inner;
    output.add("[" + inner);
    for (let i = 0; i < sequence.items.length; i++) {
      if (i > 0) output.add(separator);
      try {
        wait(this.value(sequence.items[i], inner));
      } catch (thrown) {
        throw wait(this.atItem(thrown, sequence, i));
      }
    }
    this.open.pop();
    output.add(newline + "]");
  }

  private atItem(thrown: unknown, container: Value, key: Value): Resumable<Anything> {
    return annotated(thrown, container, () => `item ${wait(repr(key))}`);
  }

  /** Undefined if the member is to be skipped. */
  private nameOf(key: Value): Resumable<Value | undefined> {
    const name = strValue(key) === undefined ? wait(this.scalar(key)) : key;
    if (name !== undefined || this.settings.skipsKeys) return name;
    throw typeError(`keys must be str, int, float, bool or None, not ${typeOf(key).name}`);
  }

  private object(mapping: PyDict | PyFrozenDict, newline: string): Resumable<void> {
    const { output } = this;
    if (dictContents(mapping)!.size === 0) return output.add("{}");
    this.enter(mapping);
    const { indent, itemSeparator, keySeparator, sortsKeys } = this.settings;
    const entries = wait(entriesOf(mapping, sortsKeys));
    const inner = indent === null ? "" : newline + indent;
    const separator = itemSeparator + inner;
    let isFirst = true;
    for (let at = 0; at < entries.length; at += 2) {
      const key = entries[at];
      const member = entries[at + 1] as Value;
      const name = key === undefined || typeof key === "string" ? key : wait(this.nameOf(key));
      if (name === undefined) continue;
      output.add(isFirst ? "{" + inner : separator);
      isFirst = false;
      wait(this.string(strValue(name)!, name));
      output.add(keySeparator);
      try {
        wait(this.value(member, inner));
      } catch (thrown) {
        throw wait(this.atItem(thrown, mapping, key as Value));
      }
    }
    this.open.pop();
    output.add(isFirst ? "{}" : newline + "}");
  }
}
