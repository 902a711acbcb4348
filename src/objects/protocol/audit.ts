/** Audit events (PEP 578). */
import type { Value } from "../model/object.ts";
import { perInterpreter } from "../model/state.ts";
import { newTuple } from "../model/values.ts";
import { call } from "./call.ts";
import { type Resumable, wait } from "./suspension.ts";

export const auditHooks = perInterpreter((): Value[] => []);

/** Tells the hooks of an event. A hook may raise, to refuse it. */
export function audit(event: Value, ...args: Value[]): Resumable<void> {
  for (const hook of auditHooks()) wait(call(hook, [event, newTuple(args)]));
}
