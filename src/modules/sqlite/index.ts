/** `_sqlite`: SQLite's own interface, on its WebAssembly build. lib/_sqlite3 makes the DB-API of it. */
import { decodeUtf8 } from "../../objects/codecs/utf8.ts";
import { importErrorType, memoryError, newError, PyException } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import type { Str } from "../../objects/model/text.ts";
import { newTuple, type PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call } from "../../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { declareCallbacks, forgetCallbacks, setProgress } from "./callbacks.ts";
import { Database, Statement, Status } from "./database.ts";
import { Engine } from "./engine.ts";
import { copiedBytes, wideInt } from "./values.ts";
import { collector } from "../../objects/lifetime/collector.ts";

const [READ_WRITE_CREATE, URI] = [6, 0x40];
const FREE_ON_CLOSE_AND_RESIZE = 3;
const [BUSY, LOCKED] = [5, 6];

/** The statement, or None if there is only a comment, and the text that is left. */
function prepare(self: Database, sql: Str): PyTuple {
  const { engine } = self;
  const { api, memory, results } = engine;
  return engine.withText(sql, (address) => {
    self.check(barrier(() => self.whileRunning(() => api.prepare_v2(self.handle, address, -1, results, results + 4))));
    const statement = memory.word(results);
    return newTuple([
      statement === 0 ? null : new Statement(self, statement),
      barrier(() => decodeUtf8(memory.terminated(memory.word(results + 4)))),
    ]);
  });
}

function serialize(self: Database, name: Str): Value {
  const { api, memory, results } = self.engine;
  const address = self.engine.withText(name, (schema) => api.serialize(self.handle, schema, results, 0));
  const size = memory.word(results);
  const data = address === 0 && size !== 0 ? null : copiedBytes(memory.bytes(address, size));
  api.free(address);
  return data;
}

/** `between` is called after each step, with its status and how many pages are left of how many. */
function backUp(self: Database, target: Database, name: Str, pages: number, between: Value): Resumable<void> {
  const { engine } = self;
  const { api } = engine;
  const backup = engine.withText("main", (to) =>
    engine.withText(name, (from) => api.backup_init(target.handle, to, self.handle, from)),
  );
  if (backup === 0) throw target.failure(api.extended_errcode(target.handle));
  let status: number;
  try {
    const step = (): Resumable<number> => {
      status = api.backup_step(backup, pages);
      engine.throwPending();
      wait(call(between, [status, api.backup_remaining(backup), api.backup_pagecount(backup)]));
      return status;
    };
    while ([Status.Ok, BUSY, LOCKED].includes(wait(self.whileRunning(() => target.whileRunning(step)))));
  } finally {
    status = api.backup_finish(backup);
  }
  target.check(status);
}

declareMembers(defineType("_sqlite.Database", Database), (t) => {
  t.method("prepare(self, sql: str, /)", prepare);
  t.method("run_script(self, sql: str, /)", (self: Database, sql: Str) => {
    const { engine } = self;
    self.check(
      engine.withText(sql, (address) =>
        barrier(() => self.whileRunning(() => engine.api.exec(self.handle, address, 0, 0, 0))),
      ),
    );
  });
  t.method("close(self, /)", (self: Database) => {
    self.close();
    forgetCallbacks(self);
  });
  t.method("interrupt(self, /)", (self: Database) => self.engine.api.interrupt(self.handle));
  t.method("limit(self, category: int32, value: int32, /)", (self: Database, category: number, value: number) =>
    self.engine.api.limit(self.handle, category, value),
  );
  t.method("configure(self, option: int32, value: int32, /)", (self: Database, option: number, value: number) => {
    const { api, memory, results } = self.engine;
    self.check(api["_wasm_db_config_ip"](self.handle, option, value, results));
    return memory.word(results) !== 0;
  });
  t.method("serialize(self, name: str, /)", serialize);
  t.method("deserialize(self, data: buffer, name: str, /)", (self: Database, data: Uint8Array, name: Str) => {
    const { engine, handle } = self;
    const size = BigInt(data.length);
    self.check(
      engine.withText(name, (schema) =>
        engine.api.deserialize(handle, schema, engine.copyIn(data), size, size, FREE_ON_CLOSE_AND_RESIZE),
      ),
    );
  });
  t.method(
    "back_up(self, target, name: str, pages: int32, between, /)",
    (self: Database, target: Value, name: Str, pages: number, between: Value) => {
      if (target instanceof Database) wait(backUp(self, target, name, pages, between));
    },
  );
  t.property("is_running", (self: Database) => self.running > 0);
  t.property("in_transaction", (self: Database) => self.engine.api.get_autocommit(self.handle) === 0);
  for (const name of ["changes64", "total_changes64", "last_insert_rowid"])
    t.property(name.replace("64", ""), (self: Database) => wideInt(self.engine.api[name](self.handle)));
  declareCallbacks(t);
});

function textsOf(self: Statement, count: number, textAt: (index: number) => number): PyTuple {
  return newTuple(Array.from({ length: count }, (_, i) => self.database.engine.textAt(textAt(i))));
}

declareMembers(defineType("_sqlite.Statement", Statement), (t) => {
  t.method("bind(self, values: tuple, /)", (self: Statement, values: PyTuple) => self.bind(values.items));
  t.method("step(self, /)", (self: Statement) => self.step());
  t.method("row(self, /)", (self: Statement) => self.row());
  t.method("column(self, index: int32, as_bytes: bool, /)", (self: Statement, index: number, asBytes: boolean) =>
    self.column(index, asBytes),
  );
  t.method("reset(self, /)", (self: Statement) => void self.api.reset(self.handle));
  t.method("finalize(self, /)", (self: Statement) => self.finalize());
  t.property("is_read_only", ({ api, handle }: Statement) => api.stmt_readonly(handle) !== 0);
  t.property("parameter_names", (self: Statement) =>
    textsOf(self, self.api.bind_parameter_count(self.handle), (i) => self.api.bind_parameter_name(self.handle, i + 1)),
  );
  t.property("column_names", (self: Statement) =>
    textsOf(self, self.api.column_count(self.handle), (i) => self.api.column_name(self.handle, i)),
  );
  t.property("column_types", (self: Statement) =>
    textsOf(self, self.api.column_count(self.handle), (i) => self.api.column_decltype(self.handle, i)),
  );
});

function open(engine: Engine, path: Uint8Array, isUri: boolean, errorFor: Value): Database {
  const { api, memory, results } = engine;
  const status = engine.withText(path, (address) =>
    api.open_v2(address, results, READ_WRITE_CREATE | (isUri ? URI : 0), 0),
  );
  if (memory.word(results) === 0) throw memoryError();
  const database = new Database(engine, memory.word(results), errorFor);
  try {
    database.check(status);
  } catch (thrown) {
    database.close();
    throw thrown;
  }
  setProgress(database, null, 0);
  return database;
}

export default function fill(m: ModuleBuilder): void {
  m.function(
    "start(code: buffer, /)",
    (code: Uint8Array) => {
      let engine: Engine;
      try {
        engine = new Engine(new WebAssembly.Module(code.slice()), current.interpreter.host);
      } catch {
        throw newError(importErrorType, "sqlite3 needs WebAssembly, which is not allowed here");
      }
      const { api } = engine;
      m.value("version", engine.textAt(api.libversion()));
      m.function(
        "open(path: buffer, is_uri: bool, error_for, /)",
        (path: Uint8Array, isUri: boolean, errorFor: Value) => open(engine, path, isUri, errorFor),
      );
      m.function("before_sharing(action, /)", (action: Value) => {
        collector().beforeSharing.push(() => void wait(call(action, [])));
      });
      m.function("is_complete(sql: str, /)", (sql: Str) => engine.withText(sql, api.complete) !== 0);
      m.function("report(error, message: text, /)", (error: Value, message: string) => {
        if (error instanceof PyException) wait(current.interpreter.reportUnraisable(error, message));
      });
    },
    "Gives this module its other functions, from SQLite's WebAssembly code.",
  );
}
