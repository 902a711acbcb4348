/** Reads JSON text. */
import { checkItemCount } from "../../objects/list/arrays.ts";
import { hexDigitValue } from "../../objects/bytes/hex.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { type PyException, stopIteration } from "../../objects/model/errors.ts";
import { intType, type Value } from "../../objects/model/object.ts";
import {
  fromCodePoint,
  fromCodePoints,
  isWidePoint,
  type PyWideStr,
  type Str,
  substring,
} from "../../objects/model/text.ts";
import { floatType, PyFloat, PyList, PyTuple } from "../../objects/model/values.ts";
import { call, call1, importFrom } from "../../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { concatenatePair } from "../../objects/str/concatenate.ts";
import { type KeySequence, noKeys } from "./keys.ts";

/** The settings of a `JSONDecoder`. A hook that is not set is null. */
export interface Hooks {
  readonly isStrict: boolean;
  readonly object: Value;
  readonly pairs: Value;
  readonly array: Value;
  readonly float: Value;
  readonly int: Value;
  readonly constant: Value;
}

const enum Char {
  Quote = 0x22,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  LowerE = 0x65,
  LowerF = 0x66,
  LowerN = 0x6e,
  LowerT = 0x74,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

const ESCAPES = new Map(
  Object.entries({ '"': '"', "\\": "\\", "/": "/", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" }),
);
const CONSTANTS = ["NaN", "Infinity", "-Infinity"];
/** This many digits always make a safe integer. */
const SAFE_DIGITS = 15;

const standIns = new WeakMap<PyWideStr, string>();

/** A plain string with the same syntax at the same positions as wide text. */
function standIn(source: PyWideStr): string {
  let text = standIns.get(source);
  if (text === undefined) {
    text = fromCodePoints(source.points.map((point) => (isWidePoint(point) ? 0xfffd : point))) as string;
    standIns.set(source, text);
  }
  return text;
}

function isDigit(unit: number): boolean {
  return unit >= Char.Zero && unit <= Char.Nine;
}

export class Scanner {
  private readonly text: string;

  constructor(
    private readonly source: Str,
    public at: number,
    private readonly hooks: Hooks,
  ) {
    this.text = typeof source === "string" ? source : standIn(source);
  }

  value(): Resumable {
    switch (this.unitAt(this.at)) {
      case Char.Quote:
        this.at++;
        return this.string();
      case Char.OpenBrace:
        return this.object();
      case Char.OpenBracket:
        return this.array();
      case Char.LowerN:
        return this.keyword("null", null);
      case Char.LowerT:
        return this.keyword("true", true);
      case Char.LowerF:
        return this.keyword("false", false);
      default:
        return this.number();
    }
  }

  /** From just after the opening quote. */
  string(): Str {
    const { text, source } = this;
    const opening = this.at - 1;
    let result: Str = "";
    for (;;) {
      const start = this.at;
      let end = start;
      let unit = 0;
      while (end < text.length && (unit = text.charCodeAt(end)) !== Char.Quote && unit !== Char.Backslash) {
        if (unit < 0x20 && this.hooks.isStrict) throw this.error("Invalid control character at", end);
        end++;
      }
      if (end >= text.length || (unit === Char.Backslash && end + 1 === text.length)) {
        throw this.error("Unterminated string starting at", opening);
      }
      if (end > start)
        result = result === "" ? substring(source, start, end) : concatenatePair(result, substring(source, start, end));
      this.at = end + 1;
      if (unit === Char.Quote) return result;
      result = concatenatePair(result, this.escape());
    }
  }

  /** Reading past the end would make the engine drop its fast code. */
  private unitAt(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : -1;
  }

  private error(message: string, at: number): PyException {
    return barrier(() =>
      call(wait(importFrom("json.decoder", "JSONDecodeError")), [message, this.source, at]),
    ) as PyException;
  }

  /** The first unit that is not white space. */
  private skipSpace(): number {
    let unit: number;
    while ((unit = this.unitAt(this.at)) === 0x20 || unit === 10 || unit === 13 || unit === 9) this.at++;
    return unit;
  }

  /** `at` is the position of the `u`. */
  private hexUnit(at: number): number {
    let unit = 0;
    for (let i = 1; i <= 4; i++) unit = (unit << 4) | hexDigitValue(this.unitAt(at + i));
    if (unit < 0 || at + 5 >= this.text.length) throw this.error("Invalid \\uXXXX escape", at);
    return unit;
  }

  private escape(): Str {
    const { text, at } = this;
    if (text[at] !== "u") {
      const char = ESCAPES.get(text[this.at++]);
      if (char === undefined) throw this.error("Invalid \\escape", at - 1);
      return char;
    }
    const unit = this.hexUnit(at);
    this.at = at + 5;
    const low =
      unit >> 10 === 0x36 && at + 11 < text.length && text.startsWith("\\u", at + 5) ? this.hexUnit(at + 6) : 0;
    if (low >> 10 !== 0x37) return fromCodePoint(unit);
    this.at += 6;
    return fromCodePoint(((unit - 0xd7c0) << 10) | (low & 0x3ff));
  }

  /** From the opening quote: steps past the key if it is the one that last followed `keys`. */
  private predictedKey(keys: KeySequence): KeySequence | null {
    const { text } = this;
    const next = keys.likely;
    if (next === null) return null;
    const { key } = next;
    const start = this.at + 1;
    if (this.unitAt(start + key.length) !== Char.Quote) return null;
    for (let i = 0; i < key.length; i++) if (key.charCodeAt(i) !== text.charCodeAt(start + i)) return null;
    this.at = start + key.length + 1;
    return next;
  }

  private key(): Str {
    if (this.unitAt(this.at) !== Char.Quote)
      throw this.error("Expecting property name enclosed in double quotes", this.at);
    this.at++;
    return this.string();
  }

  private memberValue(): Resumable {
    if (this.skipSpace() !== Char.Colon) throw this.error("Expecting ':' delimiter", this.at);
    this.at++;
    this.skipSpace();
    return this.value();
  }

  private keyword(word: string, value: Value): Value {
    if (!this.text.startsWith(word, this.at)) throw stopIteration(this.at);
    this.at += word.length;
    return value;
  }

  private constant(): Resumable {
    const name = CONSTANTS.find((word) => this.text.startsWith(word, this.at));
    if (name === undefined) throw stopIteration(this.at);
    this.at += name.length;
    return call1(this.hooks.constant, name);
  }

  private skipDigits(at: number): number {
    while (isDigit(this.unitAt(at))) at++;
    return at;
  }

  private number(): Resumable {
    const start = this.at;
    const first = this.unitAt(start) === Char.Minus ? start + 1 : start;
    let unit = this.unitAt(first);
    if (!isDigit(unit)) return this.constant();
    let at = first + 1;
    let whole = unit - Char.Zero;
    if (whole !== 0) for (; isDigit((unit = this.unitAt(at))); at++) whole = whole * 10 + (unit - Char.Zero);
    const wholeEnd = at;
    if (this.unitAt(at) === Char.Dot && isDigit(this.unitAt(at + 1))) at = this.skipDigits(at + 2);
    if ((this.unitAt(at) | 0x20) === Char.LowerE) {
      const sign = this.unitAt(at + 1);
      const digits = sign === Char.Plus || sign === Char.Minus ? at + 2 : at + 1;
      if (isDigit(this.unitAt(digits))) at = this.skipDigits(digits);
    }
    this.at = at;
    const { hooks } = this;
    if (at === wholeEnd && at - first <= SAFE_DIGITS && hooks.int === intType) return first > start ? 0 - whole : whole;
    const numeral = this.text.slice(start, at);
    if (at === wholeEnd) return call1(hooks.int, numeral);
    return hooks.float === floatType ? new PyFloat(Number(numeral)) : call1(hooks.float, numeral);
  }

  /** After an item: whether another follows, or else steps past `closer`. */
  private continues(closer: Char): boolean {
    const unit = this.skipSpace();
    const at = this.at++;
    if (unit === closer) return false;
    if (unit !== Char.Comma) throw this.error("Expecting ',' delimiter", at);
    if (this.skipSpace() !== closer) return true;
    throw this.error(`Illegal trailing comma before end of ${closer === Char.CloseBrace ? "object" : "array"}`, at);
  }

  /** Steps past an opening bracket, and past `closer` too if that is next. */
  private opensEmpty(closer: Char): boolean {
    this.at++;
    if (this.skipSpace() !== closer) return false;
    this.at++;
    return true;
  }

  private object(): Resumable {
    const { pairs, object } = this.hooks;
    if (pairs !== null) return call1(pairs, wait(this.pairs()));
    return object === null ? this.dict() : call1(object, wait(this.dict()));
  }

  private pairs(): Resumable<PyList> {
    const pairs: Value[] = [];
    for (let more = !this.opensEmpty(Char.CloseBrace); more; more = this.continues(Char.CloseBrace)) {
      pairs.push(new PyTuple([this.key(), wait(this.memberValue())]));
    }
    return new PyList(pairs);
  }

  private dict(): Resumable<PyDict> {
    const entries: Value[] = [];
    let keys = noKeys();
    for (let more = !this.opensEmpty(Char.CloseBrace); more; more = this.continues(Char.CloseBrace)) {
      let next = this.unitAt(this.at) === Char.Quote ? this.predictedKey(keys) : null;
      if (next === null) {
        const key = this.key();
        next = keys.extended(key);
        if (next === null) return this.irregularDict(PyDict.withDistinctNames(entries), key);
      }
      keys = next;
      entries.push(next.key, wait(this.memberValue()));
    }
    return PyDict.withDistinctNames(entries);
  }

  /** The rest of an object, from the value of `key`. */
  private irregularDict(dict: PyDict, key: Str): Resumable<PyDict> {
    dict.set(key, wait(this.memberValue()));
    while (this.continues(Char.CloseBrace)) dict.set(this.key(), wait(this.memberValue()));
    return dict;
  }

  private array(): Resumable {
    const items: Value[] = [];
    for (let more = !this.opensEmpty(Char.CloseBracket); more; more = this.continues(Char.CloseBracket))
      checkItemCount(items.push(wait(this.value())));
    return this.hooks.array === null ? new PyList(items) : call1(this.hooks.array, new PyList(items));
  }
}
