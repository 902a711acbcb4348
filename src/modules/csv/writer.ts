// Writes records as lines.

import { isError, typeErrorType } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyComplex, type PyIterator } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { str } from "../../objects/protocol/display.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { csvError, type Dialect, Quoting } from "./dialect.ts";

function isNumber(value: Value): boolean {
  const type = typeOf(value);
  return (
    value instanceof PyComplex || ["__index__", "__int__", "__float__"].some((name) => lookup(type, name) !== undefined)
  );
}

export class Writer extends PyObject {
  /** Matches each character that cannot stand in a field as it is. */
  private readonly special: RegExp;

  constructor(
    private readonly write: Value,
    readonly dialect: Dialect,
  ) {
    super();
    const { delimiter, escapechar, quotechar, lineterminator } = dialect;
    const characters = Array.from(`\r\n${delimiter}${escapechar ?? ""}${quotechar ?? ""}${lineterminator}`);
    this.special = new RegExp(`[${characters.map((c) => `\\u{${c.codePointAt(0)!.toString(16)}}`).join("")}]`, "gu");
  }

  writeRow(row: Value): Resumable {
    let items: PyIterator;
    try {
      items = wait(iterate(row));
    } catch (error) {
      throw isError(error, typeErrorType) ? csvError(`iterable expected, not ${typeName(row)}`) : error;
    }
    const fields: string[] = [];
    let last: Value = null;
    for (let item; (item = wait(items.next())) !== undefined; last = item) fields.push(wait(this.formatField(item)));
    if (fields.length === 1 && fields[0] === "")
      fields[0] = this.quotedEmpty(last, "single empty field record must be quoted");
    return call(this.write, [fromJs(fields.join(this.dialect.delimiter) + this.dialect.lineterminator)]);
  }

  writeRows(rows: Value): Resumable<void> {
    const iterator = wait(iterate(rows));
    for (;;) {
      const row: Value | undefined = wait(iterator.next());
      if (row === undefined) return;
      wait(this.writeRow(row));
    }
  }

  private alwaysQuotes(value: Value): boolean {
    switch (this.dialect.quoting) {
      case Quoting.All:
        return true;
      case Quoting.NonNumeric:
        return !isNumber(value);
      case Quoting.Strings:
        return textValue(value) !== undefined;
      case Quoting.NotNull:
        return value !== null;
      default:
        return false;
    }
  }

  /** For an empty field that would not be read back without quotes. */
  private quotedEmpty(value: Value, complaint: string): string {
    const { quoting, quotechar } = this.dialect;
    const meansNone = value === null && (quoting === Quoting.Strings || quoting === Quoting.NotNull);
    if (quoting === Quoting.None || meansNone) throw csvError(complaint);
    return `${quotechar}${quotechar}`;
  }

  private formatField(value: Value): Resumable<string> {
    const { delimiter, doublequote, escapechar, quotechar, quoting, skipinitialspace } = this.dialect;
    const text = value === null ? "" : (textValue(value) ?? wait(str(value)));
    if (text === "" && delimiter === " " && skipinitialspace) {
      return this.quotedEmpty(value, "empty field must be quoted if delimiter is a space and skipinitialspace is true");
    }
    let quoted = this.alwaysQuotes(value);
    const body = text.replace(this.special, (c) => {
      if (quoting !== Quoting.None && c !== escapechar && (c !== quotechar || doublequote)) {
        quoted = true;
        return c === quotechar ? c + c : c;
      }
      if (escapechar === null) throw csvError("need to escape, but no escapechar set");
      return escapechar + c;
    });
    return quoted ? `${quotechar}${body}${quotechar}` : body;
  }
}

export const writerType = defineType("_csv.writer", Writer, { subclassable: true });

declareMembers(writerType, (t) => {
  t.doc("Writes records as CSV text.");
  t.method(
    "writerow(self, row, /)",
    (self: Writer, row: Value) => self.writeRow(row),
    "Write an iterable of fields as one record.",
  );
  t.method(
    "writerows(self, rows, /)",
    (self: Writer, rows: Value) => self.writeRows(rows),
    "Write each row of an iterable.",
  );
  t.member("dialect", (self: Writer) => self.dialect);
});
