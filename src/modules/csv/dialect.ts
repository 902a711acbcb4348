// The formatting parameters of a CSV file, and the registry of named sets of them.

import { PyDict } from "../../objects/dict/dict.ts";
import {
  defineException,
  exceptionType,
  newError,
  type PyException,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  type Int,
  PyObject,
  type PyType,
  typeName,
  typeOf,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { fromJs, strValue, textValue } from "../../objects/model/text.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

export const enum Quoting {
  Minimal,
  All,
  NonNumeric,
  None,
  Strings,
  NotNull,
}

export const csvErrorType = defineException("_csv.Error", exceptionType);
export const csvError = (message: string): PyException => newError(csvErrorType, message);

export const csvState = perInterpreter(() => ({ dialects: new PyDict(), fieldLimit: (128 * 1024) as Int }));

const PARAMETERS = [
  "delimiter",
  "doublequote",
  "escapechar",
  "lineterminator",
  "quotechar",
  "quoting",
  "skipinitialspace",
  "strict",
] as const;
type Parameter = (typeof PARAMETERS)[number];
type Settings = Partial<Record<Parameter, Value>>;

/** A character is one code point, so it may be two UTF-16 code units. */
export class Dialect extends PyObject {
  readonly delimiter: string;
  readonly doublequote: boolean;
  readonly escapechar: string | null;
  readonly lineterminator: string;
  readonly quotechar: string | null;
  readonly quoting: Quoting;
  readonly skipinitialspace: boolean;
  readonly strict: boolean;

  constructor(settings: Settings) {
    super();
    const {
      delimiter = ",",
      doublequote = true,
      escapechar = null,
      lineterminator = "\r\n",
      quotechar = '"',
    } = settings;
    const {
      quoting = quotechar === null ? Quoting.None : Quoting.Minimal,
      skipinitialspace = false,
      strict = false,
    } = settings;
    this.delimiter = character("delimiter", delimiter, "");
    this.doublequote = doublequote === true;
    this.escapechar = escapechar === null ? null : character("escapechar", escapechar, " or None");
    const terminator = textValue(lineterminator);
    if (terminator === undefined) throw typeError(`"lineterminator" must be a string, not ${typeName(lineterminator)}`);
    this.lineterminator = terminator;
    this.quotechar = quotechar === null ? null : character("quotechar", quotechar, " or None");
    if (typeof quoting !== "number" && typeof quoting !== "bigint")
      throw typeError(`"quoting" must be an integer, not ${typeName(quoting)}`);
    if (quoting < Quoting.Minimal || quoting > Quoting.NotNull) throw typeError('bad "quoting" value');
    this.quoting = Number(quoting);
    this.skipinitialspace = skipinitialspace === true;
    this.strict = strict === true;
    if (quotechar === null && this.quoting !== Quoting.None)
      throw typeError("quotechar must be set if quoting enabled");
    this.checkCharactersDiffer();
  }

  private checkCharactersDiffer(): void {
    const names = (["delimiter", "escapechar", "quotechar"] as const).filter((name) => this[name] !== null);
    for (const name of names) {
      const value = this[name]!;
      const isSkipped = value === " " && name !== "delimiter" && this.skipinitialspace;
      if (value === "\r" || value === "\n" || isSkipped) throw valueError(`bad ${name} value`);
      if (this.lineterminator.includes(value)) throw valueError(`bad ${name} or lineterminator value`);
    }
    for (const name of names) {
      const other = names.findLast((candidate) => this[candidate] === this[name]);
      if (other !== name) throw valueError(`bad ${name} or ${other} value`);
    }
  }
}

function character(name: string, value: Value, alternative: string): string {
  const text = textValue(value);
  const length = text === undefined ? 0 : Array.from(text).length;
  if (text !== undefined && length === 1) return text;
  const actual = text === undefined ? typeName(value) : `a string of length ${length}`;
  throw typeError(`"${name}" must be a unicode character${alternative}, not ${actual}`);
}

export function registeredDialect(name: Value): Dialect {
  const dialect = csvState().dialects.get(name);
  if (!(dialect instanceof Dialect)) throw csvError("unknown dialect");
  return dialect;
}

/** `base` is a registered name, or any object with some of the parameters as attributes. */
export function makeDialect(base: Value | undefined, keywords: PyDict | null): Resumable<Dialect> {
  const settings: Settings = {};
  keywords?.forEach((name, value) => {
    if (name === "dialect" && base === undefined) base = value;
    else if (PARAMETERS.includes(name as Parameter)) settings[name as Parameter] = value;
    else throw typeError(`this function got an unexpected keyword argument '${textValue(name)}'`);
  });
  if (base !== undefined) {
    if (strValue(base) !== undefined) base = registeredDialect(base);
    if (base instanceof Dialect && Object.keys(settings).length === 0) return base;
    for (const name of PARAMETERS) if (settings[name] === undefined) settings[name] = wait(findAttr(base, name));
  }
  for (const flag of ["doublequote", "skipinitialspace", "strict"] as const)
    if (settings[flag] !== undefined) settings[flag] = wait(isTrue(settings[flag]));
  return new Dialect(settings);
}

export const dialectType = defineType("_csv.Dialect", Dialect, { subclassable: true });

declareMembers(dialectType, (t) => {
  t.doc("The conventions that a CSV file follows.");
  t.classMethod(
    "__new__(cls, dialect=?, **parameters)",
    (cls: PyType, base: Value | undefined, keywords: PyDict | null) => {
      const dialect = wait(makeDialect(base, keywords));
      return dialect === base || (strValue(base) !== undefined && keywords === null) ? dialect : withType(dialect, cls);
    },
  );
  for (const name of PARAMETERS) {
    t.property(name, (self: Dialect) => {
      const value = self[name];
      return typeof value === "string" ? fromJs(value) : value;
    });
  }
  for (const name of ["__reduce__", "__reduce_ex__"]) {
    t.method(`${name}(self, /, *args)`, (self: Dialect) => {
      throw typeError(`cannot pickle '${typeOf(self).name}' instances`);
    });
  }
});
