// `_csv`: reading and writing delimited text.

import type { PyDict } from "../../objects/dict/dict.ts";
import { typeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { PyList } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { isCallable } from "../../objects/protocol/call.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { csvError, csvErrorType, csvState, dialectType, makeDialect, Quoting, registeredDialect } from "./dialect.ts";
import { Reader, readerType } from "./reader.ts";
import { Writer, writerType } from "./writer.ts";

function openReader(lines: Value, dialect: Value | undefined, parameters: PyDict | null): Resumable<Reader> {
  return new Reader(wait(iterate(lines)), wait(makeDialect(dialect, parameters)));
}

function openWriter(file: Value, dialect: Value | undefined, parameters: PyDict | null): Resumable<Writer> {
  const write = wait(findAttr(file, "write"));
  if (write === undefined || !isCallable(write)) throw typeError('argument 1 must have a "write" method');
  return new Writer(write, wait(makeDialect(dialect, parameters)));
}

function registerDialect(name: Value, dialect: Value | undefined, parameters: PyDict | null): Resumable<void> {
  if (strValue(name) === undefined) throw typeError("dialect name must be a string");
  csvState().dialects.set(name, wait(makeDialect(dialect, parameters)));
}

function unregisterDialect(name: Value): void {
  if (csvState().dialects.delete(name) === undefined) throw csvError("unknown dialect");
}

function fieldSizeLimit(limit: Value | undefined): Resumable {
  const state = csvState();
  const old = state.fieldLimit;
  if (limit === undefined) return old;
  if (typeof limit !== "number" && typeof limit !== "bigint") throw typeError("limit must be an integer");
  // Refuses a limit beyond 64 bits.
  wait(toSize(limit));
  state.fieldLimit = limit;
  return old;
}

export default function fill(m: ModuleBuilder): void {
  m.doc("CSV parsing and writing.");
  m.types(dialectType, csvErrorType);
  m.values({
    Reader: readerType,
    Writer: writerType,
    _dialects: csvState().dialects,
    QUOTE_MINIMAL: Quoting.Minimal,
    QUOTE_ALL: Quoting.All,
    QUOTE_NONNUMERIC: Quoting.NonNumeric,
    QUOTE_NONE: Quoting.None,
    QUOTE_STRINGS: Quoting.Strings,
    QUOTE_NOTNULL: Quoting.NotNull,
  });
  m.function(
    "reader(iterable, /, dialect=?, **fmtparams)",
    openReader,
    "Return an iterator over the records in an iterable of lines.",
  );
  m.function(
    "writer(fileobj, /, dialect=?, **fmtparams)",
    openWriter,
    "Return an object that writes records to a file.",
  );
  m.function("register_dialect(name, /, dialect=?, **fmtparams)", registerDialect, "Give a dialect a name.");
  m.function("unregister_dialect(name)", unregisterDialect, "Forget a named dialect.");
  m.function("get_dialect(name)", registeredDialect, "Return the dialect of that name.");
  m.function("list_dialects()", () => new PyList(csvState().dialects.keys()), "Return the names of all dialects.");
  m.function(
    "field_size_limit(new_limit=?)",
    fieldSizeLimit,
    "Return the size limit of a field, and optionally set a new one.",
  );
}
