/** Python functions that SQLite calls. It knows each by a number, which it passes back as the callback's user data. */
import { decodeUtf8, encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { PyException, typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import type { Str } from "../../objects/model/text.ts";
import type { PyTuple } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { toStr } from "../../objects/protocol/display.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { barrier, wait } from "../../objects/protocol/suspension.ts";
import { checkpoint } from "../../vm/threads/checkpoint.ts";
import type { Database } from "./database.ts";
import type { Engine } from "./engine.ts";
import { store, valueFrom } from "./values.ts";

const UTF8 = 1;
const TRACE_STATEMENTS = 1;
const DENY = 1;
/** How many of SQLite's instructions run between two looks for signals and limits. */
const PATIENCE = 20_000;

const registry = perInterpreter(() => ({
  last: 0,
  targets: new Map<number, Value>(),
  byDatabase: new WeakMap<Database, Map<string, number>>(),
}));

/** What was last registered under the same `role` is forgotten. None has the number 0. */
function register(database: Database, role: string, target: Value): number {
  const state = registry();
  const roles = state.byDatabase.get(database) ?? new Map<string, number>();
  state.byDatabase.set(database, roles);
  // A statement under way may still call the old one.
  if (database.running === 0 && !role.includes(":")) state.targets.delete(roles.get(role) ?? 0);
  if (target === null) return 0;
  state.targets.set(++state.last, target);
  roles.set(role.includes(":") ? `${role}${state.last}` : role, state.last);
  return state.last;
}

export function forgetCallbacks(database: Database): void {
  const { targets, byDatabase } = registry();
  for (const number of byDatabase.get(database)?.values() ?? []) targets.delete(number);
}

const targetOf = (number: number): Value => registry().targets.get(number) ?? null;

/**
 * Calls a method of an SQL function's handler. Those of an aggregate are first given a number for their group. The
 * handler's `explain` turns an exception into a code and a message.
 */
function runStage(engine: Engine, stage: string, context: number, count: number, values: number): void {
  const { api, memory } = engine;
  const handler = targetOf(api.user_data(context));
  try {
    const args = Array.from({ length: count }, (_, i) => valueFrom(engine, memory.word(values + 4 * i)));
    if (stage !== "call") args.unshift(api.aggregate_context(context, stage === "finalize" ? 0 : 1));
    const result = barrier(() => callMethod(handler, stage, args));
    if (stage === "step" || stage === "inverse") return;
    const status = store(engine, result, {
      null: () => api.result_null(context) ?? 0,
      int64: (value) => api.result_int64(context, value) ?? 0,
      double: (value) => api.result_double(context, value) ?? 0,
      text: (...given) => api.result_text(context, ...given) ?? 0,
      blob: (...given) => api.result_blob(context, ...given) ?? 0,
    });
    if (status === undefined)
      throw typeError(`User-defined functions cannot return '${typeName(result)}' values to SQLite`);
  } catch (thrown) {
    api.result_error_code(context, 1);
    if (!(thrown instanceof PyException)) throw thrown;
    const [code, message] = (barrier(() => callMethod(handler, "explain", [stage, thrown])) as PyTuple).items;
    engine.withText(
      barrier(() => encodeUtf8(wait(toStr(message)))),
      (address) => api.result_error(context, address, -1),
    );
    api.result_error_code(
      context,
      barrier(() => toSize(code)),
    );
  }
}

function stagePointer(engine: Engine, stage: string): number {
  const parameters = stage === "finalize" || stage === "value" ? 1 : 3;
  return engine.pointerTo(stage, parameters, null, (context, count = 0, values = 0) =>
    runStage(engine, stage, context, count, values),
  );
}

function createFunction(self: Database, name: Str, count: number, flags: number, kind: string, handler: Value): void {
  const { engine, handle } = self;
  const pointer = (stage: string, isWanted: boolean): number =>
    isWanted && handler !== null ? stagePointer(engine, stage) : 0;
  const [step, finalize] = ["step", "finalize"].map((stage) => pointer(stage, kind !== "scalar"));
  const number = register(self, "function:", handler);
  const status = engine.withText(name, (address) =>
    kind === "window"
      ? engine.api.create_window_function(
          handle,
          address,
          count,
          UTF8,
          number,
          step,
          finalize,
          pointer("value", true),
          pointer("inverse", true),
          0,
        )
      : engine.api.create_function_v2(
          handle,
          address,
          count,
          UTF8 | flags,
          number,
          pointer("call", kind === "scalar"),
          step,
          finalize,
          0,
        ),
  );
  self.check(status);
}

/** Whatever else it does, the progress handler lets signals and limits end a long query. */
export function setProgress(self: Database, handler: Value, every: number): void {
  const pointer = self.engine.pointerTo("progress", 1, 1, (number) => {
    void barrier(() => checkpoint());
    return number === 0 ? 0 : barrier(() => toSize(wait(call(targetOf(number)))));
  });
  self.engine.api.progress_handler(
    self.handle,
    handler === null ? PATIENCE : every,
    pointer,
    register(self, "progress", handler),
  );
}

/** The callables that are given here catch their own exceptions, and give ints. */
export function declareCallbacks(t: TypeBuilder): void {
  t.method("create_function(self, name: str, count: int32, flags: int32, kind: text, handler, /)", createFunction);
  t.method("set_progress(self, handler, every: int32, /)", setProgress);
  t.method("create_collation(self, name: str, compare, /)", (self: Database, name: Str, compare: Value) => {
    const { engine } = self;
    const pointer = engine.pointerTo("collation", 5, 0, (number, size, address, otherSize, otherAddress) => {
      const texts = [engine.memory.bytes(address, size), engine.memory.bytes(otherAddress, otherSize)];
      return barrier(() =>
        toSize(
          wait(
            call(
              targetOf(number),
              texts.map((bytes) => barrier(() => decodeUtf8(bytes, "replace"))),
            ),
          ),
        ),
      );
    });
    const number = register(self, "collation:", compare);
    self.check(
      engine.withText(name, (address) =>
        engine.api.create_collation_v2(self.handle, address, UTF8, number, number && pointer, 0),
      ),
    );
  });
  t.method("set_authorizer(self, authorizer, /)", (self: Database, authorizer: Value) => {
    const { engine } = self;
    const pointer = engine.pointerTo("authorizer", 6, DENY, (number, action, ...names) =>
      barrier(() => toSize(wait(call(targetOf(number), [action, ...names.map((address) => engine.textAt(address))])))),
    );
    const number = register(self, "authorizer", authorizer);
    self.check(engine.api.set_authorizer(self.handle, number && pointer, number));
  });
  t.method("set_trace(self, trace, /)", (self: Database, trace: Value) => {
    const { engine } = self;
    const pointer = engine.pointerTo("trace", 4, 0, (_event, number, statement, original) => {
      const expanded = engine.api.expanded_sql(statement);
      const text = engine.textAt(expanded || original);
      engine.api.free(expanded);
      barrier(() => call(targetOf(number), [text]));
      return 0;
    });
    const number = register(self, "trace", trace);
    engine.api.trace_v2(self.handle, number && TRACE_STATEMENTS, number && pointer, number);
  });
  t.method("set_busy(self, waits, /)", (self: Database, waits: Value) => {
    const pointer = self.engine.pointerTo("busy", 2, 0, (number, tries) =>
      barrier(() => toSize(wait(call(targetOf(number), [tries])))),
    );
    self.engine.api.busy_handler(self.handle, pointer, register(self, "busy", waits));
  });
}
