/** `resource`: what processes may use, and have used. */
import { overflowError, osErrorType, valueError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromBigInt, PyTuple } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { mapEach } from "../objects/protocol/each.ts";
import { toArray } from "../objects/protocol/iteration.ts";
import { toIndex } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { defineStructSequence } from "../objects/tuple/struct-sequence.ts";
import { newUsage } from "./posix/children.ts";
import { isHostError, toOsError } from "./posix/errors.ts";
import { constants, integerCall, system, systemCall } from "./posix/system.ts";

const FIELDS =
  "utime stime maxrss ixrss idrss isrss minflt majflt nswap inblock oublock msgsnd msgrcv nsignals nvcsw nivcsw";
const usageType = defineStructSequence(
  "resource.struct_rusage",
  FIELDS.split(" ").map((name) => `ru_${name}`),
);
const RESOURCE_COUNT = 16;
const SC_PAGESIZE = 30;
const UNLIMITED = 2n ** 64n - 1n;

function toLimits(given: Value): Resumable<bigint[]> {
  const limits = wait(toArray(given));
  if (limits.length !== 2) throw valueError("expected a tuple of 2 integers");
  return mapEach(limits, (item) => {
    const limit = BigInt(wait(toIndex(item)));
    if (limit < -1n) throw valueError("Cannot convert negative int");
    if (limit > UNLIMITED) throw overflowError("Python int too large to convert to C rlim_t");
    return BigInt.asIntN(64, limit);
  });
}

function exchangeLimits(pid: number, resource: number, given: Value | undefined): Resumable {
  if (resource < 0 || resource >= RESOURCE_COUNT) throw valueError("invalid resource specified");
  try {
    const previous = system().processes.exchangeLimits(
      pid,
      resource,
      given === undefined ? undefined : wait(toLimits(given)),
    );
    return new PyTuple(previous.map((limit) => fromBigInt(BigInt.asUintN(64, limit))));
  } catch (thrown) {
    if (isHostError(thrown, "EINVAL")) throw valueError("current limit exceeds maximum limit");
    throw pid === 0 && isHostError(thrown, "EPERM")
      ? valueError("not allowed to raise maximum limit")
      : toOsError(thrown);
  }
}

export default function fill(m: ModuleBuilder): void {
  m.types(usageType);
  m.values({ error: osErrorType, RLIM_INFINITY: UNLIMITED, RLIM_SAVED_CUR: UNLIMITED, RLIM_SAVED_MAX: UNLIMITED });
  m.values(constants("RUSAGE_", "SELF=0 CHILDREN=-1 THREAD=1"));
  m.values(constants("RLIMIT_", "CPU=0 FSIZE=1 DATA=2 STACK=3 CORE=4 RSS=5 NPROC=6 NOFILE=7 OFILE=7 MEMLOCK=8 AS=9"));
  m.values(constants("RLIMIT_", "SIGPENDING=11 MSGQUEUE=12 NICE=13 RTPRIO=14 RTTIME=15"));
  m.function("getrusage(who: int32, /)", (who: number) => {
    if (Math.abs(who) > 1) throw valueError("invalid who parameter");
    return newUsage(
      usageType,
      systemCall(({ processes }) => processes.usage(who)),
    );
  });
  m.function("getrlimit(resource: int32, /)", (resource: number) => exchangeLimits(0, resource, undefined));
  m.function(
    "setrlimit(resource: int32, limits, /)",
    (resource: number, limits: Value) => void wait(exchangeLimits(0, resource, limits)),
  );
  m.function("prlimit(pid: int32, resource: int32, limits=None, /)", (pid: number, resource: number, limits: Value) =>
    exchangeLimits(pid, resource, limits ?? undefined),
  );
  m.function("getpagesize()", () => integerCall("sysconf", SC_PAGESIZE));
}
