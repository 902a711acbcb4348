/** A prepared statement. Closing its database finalizes it. */
import { addressOf, cString } from "../../host/node/libc/foreign.ts";
import { type Address, sqlite } from "../../host/node/sqlite-library.ts";
import { decodeUtf8, decodeValidUtf8 } from "../../objects/codecs/utf8.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyBytes, type PyList, PyTuple } from "../../objects/model/values.ts";
import { type Database, DONE, ERROR, MISUSE, ROW } from "./database.ts";
import { fromSqlite, rawValue, toSqlite } from "./values.ts";

class Statement extends PyObject {
  constructor(
    readonly database: Database,
    public address: Address,
  ) {
    super();
  }

  get handle(): Address {
    if (this.database.handle && this.address === 0) throw this.database.error(MISUSE, "The statement is closed.");
    return this.address;
  }
}

/** The first statement, or None if there are only comments; and how many bytes it took. */
export function prepare(database: Database, sql: Uint8Array): Value {
  const [text, statement, rest] = [cString(sql), new BigUint64Array(1), new BigUint64Array(1)];
  const start = addressOf(text);
  database.check(database.withCallbacks((handle) => sqlite.prepare_v2(handle, start, text.length, statement, rest)));
  const length = Number(rest[0] - addressOf(text));
  return new PyTuple([statement[0] === 0n ? null : new Statement(database, Number(statement[0])), length]);
}

function bind({ database, handle }: Statement, values: PyList): void {
  values.items.forEach((value, i) => {
    const status = toSqlite("bind", [handle, i + 1], value);
    if (status === null)
      throw database.error(MISUSE, `Error binding parameter ${i + 1}: type '${typeName(value)}' is not supported`);
    database.check(status);
  });
}

function readRow({ database, handle }: Statement, isRaw: readonly Value[], wrapsText: boolean): Value {
  const row: Value[] = [];
  const decode = (data: Uint8Array): Value => {
    const text = wrapsText ? new PyTuple([new PyBytes(data)]) : decodeValidUtf8(data);
    if (text !== undefined) return text;
    const [name, shown] = [sqlite.column_name(handle, row.length), decodeUtf8(data, "replace")];
    throw database.error(
      ERROR,
      `Could not decode to UTF-8 column '${name}' with text '${typeof shown === "string" ? shown : ""}'`,
    );
  };
  for (let i = 0, count = sqlite.column_count(handle); i < count; i++) {
    const value = sqlite.column_value(handle, i);
    row.push(isRaw[i] === true ? rawValue(value) : fromSqlite(value, decode));
  }
  return new PyTuple(row);
}

/** Says whether it has come to a row. */
function step({ database, handle }: Statement): boolean {
  const status = database.withCallbacks(() => sqlite.step(handle));
  if (status !== ROW && status !== DONE) throw database.error();
  return status === ROW;
}

/**
 * Adds up to `limit` rows, from the one that it has come to, and says whether that was all. A column that `raw` marks
 * gives bytes. With `wrapsText`, text is a tuple that holds its bytes.
 */
function fetch(self: Statement, rows: PyList, limit: number, raw: PyTuple, wrapsText: boolean): boolean {
  for (let count = 0; count < limit; count++) {
    rows.items.push(readRow(self, raw.items, wrapsText));
    if (!step(self)) return true;
  }
  return false;
}

function texts(count: number, text: (index: number) => string | null): PyTuple {
  return new PyTuple(Array.from({ length: count }, (_, i) => text(i)).map((found) => found && fromJs(found)));
}

export const statementType = defineType("_sqlite.Statement", Statement);

declareMembers(statementType, (t) => {
  t.method("parameter_names(self, /)", ({ handle }: Statement) =>
    texts(sqlite.bind_parameter_count(handle), (i) => sqlite.bind_parameter_name(handle, i + 1)),
  );
  t.method("column_names(self, /)", ({ handle }: Statement) =>
    texts(sqlite.column_count(handle), (i) => sqlite.column_name(handle, i)),
  );
  t.method("declared_types(self, /)", ({ handle }: Statement) =>
    texts(sqlite.column_count(handle), (i) => sqlite.column_decltype(handle, i)),
  );
  t.method("bind(self, values: list, /)", bind);
  t.method("step(self, /)", step);
  t.method("fetch(self, rows: list, limit: size, raw: tuple, wraps_text: bool, /)", fetch);
  t.method("reset(self, /)", (self: Statement) => void self.database.withCallbacks(() => sqlite.reset(self.handle)));
  t.method("close(self, /)", (self: Statement) => {
    self.database.withCallbacks(() => sqlite.finalize(self.handle));
    self.address = 0;
  });
});
