/** `Py_BuildValue`. */
import { newBytes } from "../../objects/bytes/builder.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { systemError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { fromCodePoint, type Str } from "../../objects/model/text.ts";
import { newTuple, PyComplex, PyFloat, PyList, PyTuple } from "../../objects/model/values.ts";
import { callRaw, failure } from "../calls.ts";
import type { Variadic } from "../declare.ts";
import { keepBriefly, takeValue, valueAt } from "../links.ts";
import { readReal, readStr, stringAt } from "../memory.ts";
import { readWideStr } from "../strings.ts";

const CLOSERS = new Map(Object.entries({ "(": ")", "[": "]", "{": "}" }));
const UNITS = new Set("bBhiHInlLkKpdfDcCszUyuOSN");

export function characterOf(point: number): Str {
  if (point < 0 || point > 0x10ffff) throw valueError("chr() arg not in range(0x110000)");
  return fromCodePoint(point);
}

class Builder {
  private at = 0;
  /** After an error the rest is still read, since `N` gives its reference away regardless. */
  readonly errors: unknown[] = [];

  constructor(
    private readonly format: string,
    private readonly args: Variadic,
  ) {}

  items(closer: string | undefined): Value[] {
    const values: Value[] = [];
    for (let code; (code = this.format[this.at++]) !== closer;) {
      if (UNITS.has(code)) values.push(this.attempt(code));
      else if (CLOSERS.has(code)) values.push(this.container(code, this.items(CLOSERS.get(code))));
      else if (code === undefined || ")]}".includes(code)) throw systemError("unmatched paren in format");
      else if (!" \t,:".includes(code)) throw systemError("bad format char passed to Py_BuildValue");
    }
    return values;
  }

  private container(opener: string, items: Value[]): Value {
    if (opener !== "{") return opener === "(" ? newTuple(items) : new PyList(items);
    const dict = new PyDict();
    try {
      if (items.length % 2 !== 0) throw systemError("Bad dict format");
      for (let i = 0; i < items.length; i += 2) dict.set(items[i], items[i + 1]);
    } catch (error) {
      this.errors.push(error);
    }
    return dict;
  }

  private attempt(code: string): Value {
    try {
      return this.item(code);
    } catch (error) {
      return this.errors.push(error);
    }
  }

  private takes(suffix: string): boolean {
    return this.format[this.at] === suffix && ++this.at > 0;
  }

  private item(code: string): Value {
    const { args } = this;
    switch (code) {
      case "b":
      case "B":
      case "h":
      case "i":
        return args.int();
      case "H":
      case "I":
        return args.int() >>> 0;
      case "n":
      case "l":
      case "L":
        return args.long();
      case "k":
      case "K":
        return args.unsignedLong();
      case "p":
        return args.int() !== 0;
      case "d":
      case "f":
        return new PyFloat(args.real());
      case "c":
        return newBytes(Uint8Array.of(args.int()));
      case "C":
        return characterOf(args.int());
      case "O":
      case "S":
      case "N":
        return this.object(code);
      default:
        return this.pointedTo(code, args.word());
    }
  }

  private pointedTo(code: string, address: number): Value {
    if (code === "D") return new PyComplex(readReal(address), readReal(address + 8));
    const length = this.takes("#") ? this.args.word() : -1;
    if (address === 0) return null;
    if (code === "y") return newBytes(stringAt(address, length).slice());
    return code === "u" ? readWideStr(address, length) : readStr(address, length < 0 ? undefined : length);
  }

  private object(code: string): Value {
    const address = this.args.word();
    if (this.takes("&")) {
      const [made, , error] = callRaw(address, this.args.long());
      if (made === 0) throw error ?? failure();
      return takeValue(made);
    }
    if (address === 0) throw failure("NULL object passed to Py_BuildValue");
    // C may go on using what it has given away, as it could while the result held that.
    return valueAt(code === "N" ? keepBriefly(address) : address);
  }
}

export function buildValues(format: string, args: Variadic): Value[] {
  const builder = new Builder(format, args);
  const values = builder.items(undefined);
  if (builder.errors.length > 0) throw builder.errors[0];
  return values;
}

export function buildValue(format: string, args: Variadic): Value {
  const values = buildValues(format, args);
  return values.length > 1 ? newTuple(values) : (values[0] ?? null);
}

/** The arguments of a call: a format that builds one tuple gives its items. */
export function buildArguments(format: string | undefined, args: Variadic): readonly Value[] {
  const values = buildValues(format ?? "", args);
  return values.length === 1 && values[0] instanceof PyTuple ? values[0].items : values;
}
