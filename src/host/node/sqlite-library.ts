// The system's SQLite. Addresses are passed as numbers, which is faster than as pointers.

import { loaded, tryLoad } from "./libc/foreign.ts";

export type Address = number;
type Argument = number | bigint | string | ArrayBufferView | null;

const PROTOTYPES = {
  libversion: "str()",
  threadsafe: "int()",
  complete: "int(void*)",
  keyword_count: "int()",
  keyword_name: "int(int, void*, void*)",
  malloc64: "P(uint64_t)",
  free: "void(P)",
  errstr: "str(int)",
  open_v2: "int(void*, void*, int, P)",
  close_v2: "int(P)",
  errmsg: "str(P)",
  extended_errcode: "int(P)",
  get_autocommit: "int(P)",
  changes: "int(P)",
  total_changes: "int(P)",
  last_insert_rowid: "int64_t(P)",
  interrupt: "void(P)",
  limit: "int(P, int, int)",
  db_config: "int(P, int, int, void*)",
  serialize: "P(P, str, void*, int)",
  deserialize: "int(P, str, P, int64_t, int64_t, int)",
  backup_init: "P(P, str, P, str)",
  backup_step: "int(P, int)",
  backup_remaining: "int(P)",
  backup_pagecount: "int(P)",
  backup_finish: "int(P)",
  prepare_v2: "int(P, P, int, void*, void*)",
  next_stmt: "P(P, P)",
  finalize: "int(P)",
  reset: "int(P)",
  step: "int(P)",
  expanded_sql: "P(P)",
  bind_parameter_count: "int(P)",
  bind_parameter_name: "str(P, int)",
  bind_null: "int(P, int)",
  bind_int64: "int(P, int, int64_t)",
  bind_double: "int(P, int, double)",
  bind_text: "int(P, int, void*, int, intptr_t)",
  bind_blob: "int(P, int, void*, int, intptr_t)",
  column_count: "int(P)",
  column_name: "str(P, int)",
  column_decltype: "str(P, int)",
  column_value: "P(P, int)",
  value_type: "int(P)",
  value_int64: "int64_t(P)",
  value_double: "double(P)",
  value_text: "P(P)",
  value_blob: "P(P)",
  value_bytes: "int(P)",
  create_function_v2: "int(P, str, int, int, P, P, P, P, P)",
  create_window_function: "int(P, str, int, int, P, P, P, P, P, P)",
  create_collation_v2: "int(P, str, int, P, P, P)",
  set_authorizer: "int(P, P, P)",
  progress_handler: "void(P, int, P, P)",
  trace_v2: "int(P, int, P, P)",
  user_data: "P(P)",
  aggregate_context: "P(P, int)",
  result_null: "void(P)",
  result_int64: "void(P, int64_t)",
  result_double: "void(P, double)",
  result_text: "void(P, void*, int, intptr_t)",
  result_blob: "void(P, void*, int, intptr_t)",
  result_error: "void(P, str, int)",
  result_error_toobig: "void(P)",
  result_error_nomem: "void(P)",
} as const;

type Result<Prototype> = Prototype extends `str(${string}`
  ? string | null
  : Prototype extends `int64_t(${string}`
    ? number | bigint
    : number;

/** Filled by `loadSqlite`. */
export const sqlite = {} as {
  -readonly [Name in keyof typeof PROTOTYPES]: (...args: Argument[]) => Result<(typeof PROTOTYPES)[Name]>;
};

export function withAddresses(prototype: string): string {
  return prototype.replace(/\bP\b/g, "uintptr_t");
}

/** Says whether there is a library that has every function. */
export function loadSqlite(): boolean {
  if (!tryLoad()) return false;
  try {
    const library = loaded().koffi.load("libsqlite3.so.0");
    for (const [name, prototype] of Object.entries(PROTOTYPES))
      Object.assign(sqlite, { [name]: library.func(withAddresses(prototype).replace("(", ` sqlite3_${name}(`)) });
    return true;
  } catch {
    return false;
  }
}
