/** Which processors a process runs on, and under which policy. */
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newSet } from "../../objects/set/set.ts";
import { constants, integerCall, systemCall } from "./system.ts";

function toProcessor(item: Value): Resumable<number> {
  const number = intValue(item);
  if (number === undefined)
    throw typeError(`expected an iterator of ints, but iterator yielded ${wait(repr(typeOf(item)))}`);
  if (number < 0) throw valueError("negative CPU number");
  if (number >= 0x7fffffff) throw overflowError("CPU number too large");
  return number as number;
}

export function declareScheduling(m: ModuleBuilder): void {
  m.values(constants("SCHED_", "OTHER=0 NORMAL=0 FIFO=1 RR=2 BATCH=3 IDLE=5 DEADLINE=6 RESET_ON_FORK=0x40000000"));
  m.function("sched_getaffinity(pid: int32, /)", (pid: number) =>
    newSet(systemCall(({ processes }) => processes.affinity(pid))),
  );
  m.function("sched_setaffinity(pid: int32, mask, /)", (pid: number, mask: Value) => {
    const processors = wait(mapEach(wait(toArray(mask)), toProcessor));
    systemCall(({ processes }) => processes.setAffinity(pid, processors));
  });
  m.function("sched_getscheduler(pid: int32, /)", (pid: number) => integerCall("sched_getscheduler", pid));
  for (const name of ["sched_get_priority_max", "sched_get_priority_min"] as const)
    m.function(`${name}(policy: int32)`, (policy: number) => integerCall(name, policy));
}
