/**
 * SQLite's calls to Python. There is one C function of each kind. Its user data is an index into the handlers of the
 * database that is at work, so nothing outside a database keeps its handlers alive.
 */
import { callback, textAt } from "../../host/node/libc/foreign.ts";
import { type Address, sqlite, withAddresses } from "../../host/node/sqlite-library.ts";
import { decodeUtf8 } from "../../objects/codecs/utf8.ts";
import { memoryErrorType, overflowErrorType, toPythonError, typeError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { call } from "../../objects/protocol/call.ts";
import { toIndex } from "../../objects/protocol/number.ts";
import { bytesAt, fromSqlite, toSqlite } from "./values.ts";

export const callbackState: { handlers: Value[]; showsTracebacks: boolean } = { handlers: [], showsTracebacks: false };

const DENY = 1;

function attempt<T>(action: () => T, onFailure: (error: Value) => T): T {
  try {
    return action();
  } catch (thrown) {
    const error = toPythonError(thrown);
    if (callbackState.showsTracebacks)
      current.interpreter.reportUnraisable(error, "Exception ignored on sqlite3 callback");
    return onFailure(error);
  }
}

function argumentsAt(count: number, array: Address): Value[] {
  const addresses = new BigUint64Array(bytesAt(array, 8 * count).buffer);
  return Array.from(addresses, (address) => fromSqlite(Number(address), decodeUtf8));
}

/** An aggregate's handler is told which method is due, and for which group. */
function compute(context: Address, method: string | null, count = 0, array = 0): void {
  const run = (): void => {
    const group = method === null ? [] : [method, sqlite.aggregate_context(context, 1)];
    const result = call(callbackState.handlers[sqlite.user_data(context)], [...group, ...argumentsAt(count, array)]);
    if (method !== "step" && method !== "inverse" && toSqlite("result", [context], result) === null)
      throw typeError(`User-defined functions cannot return '${typeName(result)}' values to SQLite`);
  };
  attempt(run, (error) => {
    const culprit = method === null ? "function raised exception" : `aggregate's '${method}' method raised error`;
    if (typeOf(error) === memoryErrorType) sqlite.result_error_nomem(context);
    else if (typeOf(error) === overflowErrorType) sqlite.result_error_toobig(context);
    else sqlite.result_error(context, `user-defined ${culprit}`, -1);
  });
}

function ask(handler: number, args: () => Value[], onFailure: number): number {
  return attempt(
    () => Number(toIndex(call(callbackState.handlers[handler], args()))),
    () => onFailure,
  );
}

function trace(_event: number, handler: number, statement: Address): number {
  const address = sqlite.expanded_sql(statement);
  const text = textAt(BigInt(address));
  sqlite.free(address);
  attempt(
    () => call(callbackState.handlers[handler], [fromJs(text)]),
    () => null,
  );
  return 0;
}

const KINDS = {
  function: [
    "void(P, int, P)",
    (context: Address, count: number, array: Address) => compute(context, null, count, array),
  ],
  step: [
    "void(P, int, P)",
    (context: Address, count: number, array: Address) => compute(context, "step", count, array),
  ],
  inverse: [
    "void(P, int, P)",
    (context: Address, count: number, array: Address) => compute(context, "inverse", count, array),
  ],
  value: ["void(P)", (context: Address) => compute(context, "value")],
  finalize: ["void(P)", (context: Address) => compute(context, "finalize")],
  compare: [
    "int(P, int, P, int, P)",
    (handler: number, leftSize: number, left: Address, rightSize: number, right: Address) =>
      Math.sign(ask(handler, () => [decodeUtf8(bytesAt(left, leftSize)), decodeUtf8(bytesAt(right, rightSize))], 0)),
  ],
  authorize: [
    "int(P, int, str, str, str, str)",
    (handler: number, action: number, ...names: (string | null)[]) =>
      ask(handler, () => [action, ...names.map((name) => name && fromJs(name))], DENY),
  ],
  progress: ["int(P)", (handler: number) => ask(handler, () => [], 1)],
  trace: ["int(int, P, P, P)", trace],
} as const;

const addresses = new Map<string, bigint>();

export function callbackFor(kind: keyof typeof KINDS): bigint {
  const [prototype, body] = KINDS[kind];
  if (!addresses.has(kind))
    addresses.set(kind, callback(withAddresses(prototype).replace("(", ` sqlite_${kind}(`), body));
  return addresses.get(kind)!;
}
