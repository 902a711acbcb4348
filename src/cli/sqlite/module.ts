/** `_sqlite`: the system's SQLite, beneath lib/_sqlite3. Only the command has it, as SQLite opens files by itself. */
import { cString } from "../../host/node/libc/foreign.ts";
import { loadSqlite, sqlite } from "../../host/node/sqlite-library.ts";
import { decodeUtf8 } from "../../objects/codecs/utf8.ts";
import { importErrorType, newError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { callbackState } from "./callbacks.ts";
import { Database, databaseType } from "./database.ts";
import { prepare, statementType } from "./statement.ts";
import { bytesAt } from "./values.ts";

function keyword(index: number): Value {
  const [address, size] = [new BigUint64Array(1), new Int32Array(1)];
  sqlite.keyword_name(index, address, size);
  return decodeUtf8(bytesAt(Number(address[0]), size[0]));
}

export default function fill(m: ModuleBuilder): void {
  if (!loadSqlite())
    throw newError(
      importErrorType,
      "sqlite3 needs 64-bit Linux, the optional package koffi, and libsqlite3 3.36 or later",
    );
  m.types(databaseType, statementType);
  m.values({
    version: sqlite.libversion(),
    thread_mode: sqlite.threadsafe(),
    keywords: new PyTuple(Array.from({ length: sqlite.keyword_count() }, (_, i) => keyword(i))),
  });
  m.function(
    "open_database(path: buffer, flags: int32, make_error, /)",
    (path: Uint8Array, flags: number, makeError: Value) => {
      const database = new Database(makeError);
      database.open(path, flags);
      return database;
    },
  );
  m.function("prepare(database, sql: buffer, /)", prepare);
  m.function("is_complete(sql: buffer, /)", (sql: Uint8Array) => sqlite.complete(cString(sql)) !== 0);
  m.function(
    "enable_callback_tracebacks(enable: bool, /)",
    (enable: boolean) => void (callbackState.showsTracebacks = enable),
  );
}
