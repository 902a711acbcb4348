/** Reaching the parts of the operating system that a host may lack. */
import { ERRNO } from "../../host/errno.ts";
import { HostError } from "../../host/host.ts";
import type { IntegerCall, Posix } from "../../host/posix.ts";
import { overflowError, typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { hasIndex, toIndex } from "../../objects/protocol/number.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { toOsError } from "./errors.ts";

export function system(): Posix {
  const { posix } = current.interpreter.host;
  if (posix !== undefined) return posix;
  throw toOsError(new HostError(ERRNO.ENOSYS, "this interpreter has no access to processes, sockets or terminals"));
}

/** Runs a call of the host's, and turns its failure into an OSError. */
export function systemCall<T>(action: (posix: Posix) => T, filename?: Value): T {
  try {
    return action(system());
  } catch (thrown) {
    throw toOsError(thrown, filename);
  }
}

export function integerCall(name: IntegerCall, ...args: number[]): number {
  return systemCall(({ processes }) => processes.integerCall(name, ...args));
}

/** A user's or a group's number, or -1. */
export function toId(value: Value, kind: "uid" | "gid"): number {
  if (!hasIndex(value)) throw typeError(`${kind} should be integer, not ${typeName(value)}`);
  const id = barrier(() => toIndex(value));
  if (id < -1) throw overflowError(`${kind} is less than minimum`);
  if (id >= 0xffffffff) throw overflowError(`${kind} is greater than maximum`);
  return id as number;
}

/** Module constants from text such as "A=1 B=0x2", each name with `prefix` before it. */
export function constants(prefix: string, list: string): Record<string, number> {
  const pairs = list.split(" ").map((pair) => pair.split("="));
  return Object.fromEntries(pairs.map(([name, value]) => [prefix + name, Number(value)]));
}
