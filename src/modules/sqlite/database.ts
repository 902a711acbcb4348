/** An open database, and a statement prepared for it. */
import { decodeValidUtf8 } from "../../objects/codecs/utf8.ts";
import { type PyException, valueError } from "../../objects/model/errors.ts";
import { PyObject, type Value } from "../../objects/model/object.ts";
import { newTuple, type PyTuple } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Engine } from "./engine.ts";
import { bytesFrom, copiedBytes, type Destination, Kind, store, valueFrom } from "./values.ts";

export const enum Status {
  Ok = 0,
  Row = 100,
  Done = 101,
}

export class Database extends PyObject {
  readonly statements = new Set<Statement>();
  /** How many of its statements are inside SQLite now. */
  running = 0;

  constructor(
    readonly engine: Engine,
    private address: number,
    /** Makes the exception for an extended code and a message. */
    private readonly errorFor: Value,
  ) {
    super();
  }

  get handle(): number {
    if (this.address === 0) throw valueError("the database is closed");
    return this.address;
  }

  failure(status: number): PyException {
    const { engine, handle } = this;
    const code = engine.api.extended_errcode(handle);
    const isOwn = (code & 0xff) === (status & 0xff);
    const message = engine.textAt(isOwn ? engine.api.errmsg(handle) : engine.api.errstr(status));
    return barrier(() => call(this.errorFor, [isOwn ? code : status, message])) as PyException;
  }

  check(status: number): number {
    this.engine.throwPending();
    if (status !== Status.Ok && status !== Status.Row && status !== Status.Done) throw this.failure(status);
    return status;
  }

  /** For a call that may call back. Nothing that it is using can be freed meanwhile. */
  whileRunning(action: () => Resumable<number>): Resumable<number> {
    this.running++;
    try {
      return wait(action());
    } finally {
      this.running--;
    }
  }

  close(): void {
    if (this.address === 0) return;
    for (const statement of this.statements) statement.finalize();
    this.engine.api.close_v2(this.handle);
    this.address = 0;
  }
}

export class Statement extends PyObject implements Destination {
  private parameter = 0;

  constructor(
    readonly database: Database,
    private address: number,
  ) {
    super();
    database.statements.add(this);
  }

  get handle(): number {
    if (this.address === 0) throw valueError("the statement is finalized");
    return this.address;
  }

  get api(): Engine["api"] {
    return this.database.engine.api;
  }

  null(): number {
    return this.api.bind_null(this.handle, this.parameter);
  }

  int64(value: bigint): number {
    return this.api.bind_int64(this.handle, this.parameter, value);
  }

  double(value: number): number {
    return this.api.bind_double(this.handle, this.parameter, value);
  }

  text(address: number, size: number, destructor: number): number {
    return this.api.bind_text(this.handle, this.parameter, address, size, destructor);
  }

  blob(address: number, size: number, destructor: number): number {
    return this.api.bind_blob(this.handle, this.parameter, address, size, destructor);
  }

  /** The position, from 1, of the first value that SQLite cannot hold, or 0. */
  bind(values: readonly Value[]): number {
    for (this.parameter = 1; this.parameter <= values.length; this.parameter++) {
      const status = store(this.database.engine, values[this.parameter - 1], this);
      if (status === undefined) return this.parameter;
      this.database.check(status);
    }
    return 0;
  }

  /** Whether there is a row. If not, it has been reset. */
  step(): Resumable<boolean> {
    const { database, api, handle } = this;
    const status = wait(database.whileRunning(() => api.step(handle)));
    if (status === Status.Row && !database.engine.hasPending) return true;
    try {
      database.check(status);
    } finally {
      api.reset(handle);
    }
    return false;
  }

  /** The present row, or null if some text in it is not UTF-8. */
  row(): PyTuple | null {
    const { api, handle } = this;
    const { engine } = this.database;
    const row: Value[] = [];
    for (let i = 0, count = api.data_count(handle); i < count; i++) {
      const value = api.column_value(handle, i);
      const item =
        api.value_type(value) === Kind.Text ? decodeValidUtf8(bytesFrom(engine, value)) : valueFrom(engine, value);
      if (item === undefined) return null;
      row.push(item);
    }
    return newTuple(row);
  }

  /** A column's value, which is given as bytes if it is text or if `asBytes`, and whether it is text. */
  column(index: number, asBytes: boolean): PyTuple {
    const { engine } = this.database;
    const value = this.api.column_value(this.handle, index);
    const kind = this.api.value_type(value) as Kind;
    const isRaw = kind === Kind.Text || (asBytes && kind !== Kind.Null);
    return newTuple([isRaw ? copiedBytes(bytesFrom(engine, value)) : valueFrom(engine, value), kind === Kind.Text]);
  }

  finalize(): void {
    if (this.database.statements.delete(this)) this.api.finalize(this.address);
    this.address = 0;
  }
}
