// Reads records from lines. A quoted field, or an escaped line break, carries a record over to the next line.

import { sliceText } from "../../objects/model/slicing.ts";
import { declareMembers, defineType, typeName, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { floatType, PyIterator, PyList } from "../../objects/model/values.ts";
import { call1 } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { countCodePoints } from "../../syntax/characters.ts";
import { csvError, csvState, type Dialect, Quoting } from "./dialect.ts";

const enum State {
  RecordStart,
  FieldStart,
  Bare,
  BareEscape,
  /** A bare field that has just taken an escaped line break, and so outlives its line. */
  BareContinued,
  Quoted,
  QuotedEscape,
  /** After a quote in a quoted field, which either closes it or is the first of two. */
  AfterQuote,
  RecordEnd,
}

const NO_CHARACTER = -1;
const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;

export class Reader extends PyIterator {
  lineNumber = 0;
  private state = State.RecordStart;
  private fields: Value[] = [];
  private field = "";
  private wasQuoted = false;
  private readonly delimiter: number;
  private readonly quote: number;
  private readonly escape: number;
  private readonly settings = csvState();

  constructor(
    private readonly lines: PyIterator,
    readonly dialect: Dialect,
  ) {
    super();
    this.delimiter = dialect.delimiter.codePointAt(0)!;
    this.quote = dialect.quoting === Quoting.None ? NO_CHARACTER : dialect.quotechar!.codePointAt(0)!;
    this.escape = dialect.escapechar?.codePointAt(0) ?? NO_CHARACTER;
  }

  next(): Resumable<Value | undefined> {
    this.state = State.RecordStart;
    this.fields = [];
    this.field = "";
    for (;;) {
      const line = wait(this.lines.next());
      if (wait(this.feed(line))) return this.record(line);
    }
  }

  private record(lastLine: Value | undefined): Resumable<Value | undefined> {
    if (lastLine === undefined) {
      if (this.field === "" && this.state !== State.Quoted) return undefined;
      if (this.dialect.strict) throw csvError("unexpected end of data");
      wait(this.endField());
    }
    return new PyList(this.fields);
  }

  /** Returns whether the record needs no more lines. */
  private feed(line: Value | undefined): Resumable<boolean> {
    if (line === undefined) return true;
    const text = textValue(line);
    if (text === undefined) {
      throw csvError(`iterator should return strings, not ${typeName(line)} (the file should be opened in text mode)`);
    }
    this.lineNumber++;
    for (let index = 0; index < text.length;) index = wait(this.step(text, index));
    return this.endLine();
  }

  /** Takes one character, or a run of ordinary ones, and returns the index after them. */
  private step(text: string, index: number): Resumable<number> {
    const c = text.codePointAt(index)!;
    const after = index + (c > 0xffff ? 2 : 1);
    const isBreak = c === LINE_FEED || c === RETURN;
    switch (this.state) {
      case State.RecordStart:
        this.state = isBreak ? State.RecordEnd : State.FieldStart;
        return index;
      case State.FieldStart:
        this.wasQuoted = c === this.quote;
        if (c === SPACE && this.dialect.skipinitialspace) return after;
        this.state = this.wasQuoted ? State.Quoted : State.Bare;
        return this.wasQuoted ? after : index;
      case State.Bare:
      case State.BareContinued:
        if (c === this.escape) this.state = State.BareEscape;
        else if (isBreak || c === this.delimiter) wait(this.endField(isBreak));
        else return this.takeRun(text, index, after, this.delimiter);
        return after;
      case State.Quoted:
        if (c === this.escape) this.state = State.QuotedEscape;
        else if (c === this.quote) this.state = this.dialect.doublequote ? State.AfterQuote : State.Bare;
        else return this.takeRun(text, index, after, this.quote);
        return after;
      case State.BareEscape:
        this.state = isBreak ? State.BareContinued : State.Bare;
        break;
      case State.QuotedEscape:
        this.state = State.Quoted;
        break;
      case State.AfterQuote:
        if (isBreak || c === this.delimiter) {
          wait(this.endField(isBreak));
          return after;
        }
        if (c !== this.quote && this.dialect.strict)
          throw csvError(`'${this.dialect.delimiter}' expected after '${this.dialect.quotechar}'`);
        this.state = c === this.quote ? State.Quoted : State.Bare;
        break;
      case State.RecordEnd:
        if (isBreak) return after;
        throw csvError("new-line character seen in unquoted field - do you need to open the file with newline=''?");
    }
    this.append(text.slice(index, after));
    return after;
  }

  private takeRun(text: string, start: number, end: number, stop: number): number {
    for (const { escape } = this; end < text.length; end++) {
      const c = text.codePointAt(end);
      if (c === stop || c === escape || c === LINE_FEED || c === RETURN) break;
    }
    this.append(sliceText(text, start, end));
    return end;
  }

  private append(text: string): void {
    this.field += text;
    const limit = this.settings.fieldLimit;
    if (this.field.length > limit && countCodePoints(this.field) > limit)
      throw csvError(`field larger than field limit (${limit})`);
  }

  private endLine(): Resumable<boolean> {
    switch (this.state) {
      case State.Quoted:
      case State.BareContinued:
        return false;
      case State.BareEscape:
      case State.QuotedEscape:
        this.append("\n");
        this.state = this.state === State.BareEscape ? State.Bare : State.Quoted;
        return false;
      case State.RecordStart:
      case State.RecordEnd:
        return true;
      default:
        wait(this.endField());
        return true;
    }
  }

  private endField(endsRecord: boolean = true): Resumable<void> {
    const { quoting } = this.dialect;
    let value: Value = fromJs(this.field);
    if (!this.wasQuoted) {
      if (value === "") {
        if (quoting === Quoting.NotNull || quoting === Quoting.Strings) value = null;
      } else if (quoting === Quoting.NonNumeric || quoting === Quoting.Strings) value = wait(call1(floatType, value));
    }
    this.fields.push(value);
    this.field = "";
    this.wasQuoted = false;
    this.state = endsRecord ? State.RecordEnd : State.FieldStart;
  }
}

export const readerType = defineType("_csv.reader", Reader, { subclassable: true });

declareMembers(readerType, (t) => {
  t.doc("An iterator over the records of CSV text.");
  t.iterator();
  t.member("dialect", (self: Reader) => self.dialect);
  t.member("line_num", (self: Reader) => self.lineNumber);
});
