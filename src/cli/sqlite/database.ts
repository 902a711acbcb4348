/** An open database. No method can be made to use a handle that has been freed. */
import { cString, memoryAt } from "../../host/node/libc/foreign.ts";
import { type Address, sqlite } from "../../host/node/sqlite-library.ts";
import { memoryError, type PyException } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { callbackFor, callbackState } from "./callbacks.ts";
import { bytesAt, exactInt } from "./values.ts";

export const [OK, ERROR, BUSY, LOCKED, ROW, DONE] = [0, 1, 5, 6, 100, 101];
/** No code of SQLite's: a mistake of the caller's. */
export const MISUSE = -1;
const [UTF8, TRACE_STATEMENTS, OWNED_AND_RESIZABLE] = [1, 1, 3];

function dispose(handle: Address): void {
  for (let statement; (statement = sqlite.next_stmt(handle, 0)) !== 0;) sqlite.finalize(statement);
  sqlite.close_v2(handle);
}

const closing = new FinalizationRegistry<Address>((handle) => {
  // Its handlers are gone, and an unfinished aggregate must not reach another database's.
  const { handlers } = callbackState;
  callbackState.handlers = [];
  dispose(handle);
  callbackState.handlers = handlers;
});

export class Database extends PyObject {
  address: Address = 0;
  readonly handlers: Value[] = [];
  private callsUnderWay = 0;

  /** `makeError` takes a code and a message. */
  constructor(private readonly makeError: Value) {
    super();
  }

  get handle(): Address {
    if (this.address === 0) throw this.error(MISUSE, "Cannot operate on a closed database.");
    return this.address;
  }

  error(code = sqlite.extended_errcode(this.address), message = sqlite.errmsg(this.address)!): PyException {
    return call(this.makeError, [code, fromJs(message)]) as PyException;
  }

  check(status: number): void {
    if (status !== OK) throw this.error();
  }

  open(path: Uint8Array, flags: number): void {
    const out = new BigUint64Array(1);
    const status = sqlite.open_v2(cString(path), out, flags, 0);
    this.address = Number(out[0]);
    closing.register(this, this.address, this);
    this.check(status);
  }

  close(): void {
    if (this.callsUnderWay > 0) throw this.error(MISUSE, "Cannot close a database from within one of its callbacks.");
    this.withCallbacks(dispose);
    closing.unregister(this);
    this.address = 0;
  }

  withCallbacks<T>(action: (handle: Address) => T): T {
    const { handlers } = callbackState;
    callbackState.handlers = this.handlers;
    this.callsUnderWay++;
    try {
      return action(this.handle);
    } finally {
      this.callsUnderWay--;
      callbackState.handlers = handlers;
    }
  }

  /** The user data and the C functions for a handler, which are all null for None. */
  wire(handler: Value, ...kinds: Parameters<typeof callbackFor>[0][]): (number | bigint)[] {
    if (handler === null) return [0, ...kinds.map(() => 0)];
    return [this.handlers.push(handler) - 1, ...kinds.map(callbackFor)];
  }
}

function serialize(self: Database, name: string): Value {
  const size = new BigInt64Array(1);
  const address = self.withCallbacks((handle) => sqlite.serialize(handle, name, size, 0));
  if (size[0] < 0n || (address === 0 && size[0] > 0n)) throw self.error(ERROR, `unable to serialize '${name}'`);
  const data = bytesAt(address, Number(size[0]));
  sqlite.free(address);
  return new PyBytes(data);
}

function deserialize(self: Database, name: string, data: Uint8Array): void {
  const { handle } = self;
  const address = sqlite.malloc64(data.length + 1);
  if (address === 0) throw memoryError();
  new Uint8Array(memoryAt(BigInt(address), data.length + 1)).set(data);
  self.check(
    self.withCallbacks(() => sqlite.deserialize(handle, name, address, data.length, data.length, OWNED_AND_RESIZABLE)),
  );
}

function backUp(self: Database, name: string, target: Database, pages: number, afterStep: Value): void {
  const backup = sqlite.backup_init(target.handle, "main", self.handle, name);
  if (backup === 0) throw target.error();
  try {
    for (let status = OK; status === OK || status === BUSY || status === LOCKED;) {
      status = sqlite.backup_step(backup, pages);
      call(afterStep, [status, sqlite.backup_remaining(backup), sqlite.backup_pagecount(backup)]);
    }
  } catch (thrown) {
    sqlite.backup_finish(backup);
    throw thrown;
  }
  target.check(sqlite.backup_finish(backup));
}

export const databaseType = defineType("_sqlite.Database", Database);

declareMembers(databaseType, (t) => {
  t.method("close(self, /)", (self: Database) => self.close());
  t.method("in_transaction(self, /)", (self: Database) => sqlite.get_autocommit(self.handle) === 0);
  t.method("changes(self, /)", (self: Database) => sqlite.changes(self.handle));
  t.method("total_changes(self, /)", (self: Database) => sqlite.total_changes(self.handle));
  t.method("last_row_id(self, /)", (self: Database) => exactInt(sqlite.last_insert_rowid(self.handle)));
  t.method("interrupt(self, /)", (self: Database) => void sqlite.interrupt(self.handle));
  t.method("limit(self, category: int32, limit: int32, /)", (self: Database, category: number, limit: number) =>
    sqlite.limit(self.handle, category, limit),
  );
  t.method("configure(self, option: int32, setting: int32, /)", (self: Database, option: number, setting: number) => {
    const out = new Int32Array(1);
    self.check(sqlite.db_config(self.handle, option, setting, out));
    return out[0] !== 0;
  });
  t.method("serialize(self, name: text, /)", serialize);
  t.method("deserialize(self, name: text, data: buffer, /)", deserialize);
  t.method(
    "back_up(self, name: text, target, pages: int32, after_step, /)",
    (self: Database, name: string, target: Database, pages: number, afterStep: Value) =>
      self.withCallbacks(() => target.withCallbacks(() => backUp(self, name, target, pages, afterStep))),
  );
  t.method(
    "define(self, kind: text, name: text, count: int32, flags: int32, handler, /)",
    (self: Database, kind: string, name: string, count: number, flags: number, handler: Value) => {
      const [data, scalar, step, finalize, value, inverse] = self.wire(
        handler,
        "function",
        "step",
        "finalize",
        "value",
        "inverse",
      );
      const common = [self.handle, name, count, UTF8 | flags, data];
      if (kind === "window") self.check(sqlite.create_window_function(...common, step, finalize, value, inverse, 0));
      else if (kind === "aggregate") self.check(sqlite.create_function_v2(...common, 0, step, finalize, 0));
      else self.check(sqlite.create_function_v2(...common, scalar, 0, 0, 0));
    },
  );
  t.method("set_collation(self, name: text, handler, /)", (self: Database, name: string, handler: Value) =>
    self.check(sqlite.create_collation_v2(self.handle, name, UTF8, ...self.wire(handler, "compare"), 0)),
  );
  t.method("set_authorizer(self, handler, /)", (self: Database, handler: Value) =>
    self.check(sqlite.set_authorizer(self.handle, ...self.wire(handler, "authorize").toReversed())),
  );
  t.method("set_progress(self, handler, period: int32, /)", (self: Database, handler: Value, period: number) => {
    sqlite.progress_handler(self.handle, period, ...self.wire(handler, "progress").toReversed());
  });
  t.method("set_trace(self, handler, /)", (self: Database, handler: Value) =>
    self.check(sqlite.trace_v2(self.handle, TRACE_STATEMENTS, ...self.wire(handler, "trace").toReversed())),
  );
});
