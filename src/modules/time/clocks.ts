/** The clocks of `time`, and `sleep`. */
import type { Clocks } from "../../host/host.ts";
import { valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromBigInt, PyFloat } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call, importFrom } from "../../objects/protocol/call.ts";
import { wait } from "../../objects/protocol/suspension.ts";
import { sleep } from "../../vm/threads/blocking.ts";
import { osError } from "../posix/errors.ts";
import { toDuration } from "./timestamp.ts";

interface Clock {
  name: string;
  resolution: number;
  seconds(): number;
  nanoseconds(): bigint;
}

/** By their numbers on Linux. Green threads share one real thread, so its processor time is the process's. */
function clocksOf(host: Clocks): Clock[] {
  const fromMs = (name: string, resolution: number, read: () => number): Clock => ({
    name,
    resolution,
    seconds: () => read() / 1000,
    nanoseconds: () => BigInt(Math.round(read() * 1e6)),
  });
  const processorMs = (): number => {
    const { user, system } = host.processorUs();
    return (user + system) / 1000;
  };
  return [
    {
      name: "REALTIME",
      resolution: 1e-9,
      seconds: () => Number(host.wallNs()) / 1e9,
      nanoseconds: () => host.wallNs(),
    },
    fromMs("MONOTONIC", 1e-9, () => host.monotonicMs()),
    fromMs("PROCESS_CPUTIME_ID", 1e-6, processorMs),
    fromMs("THREAD_CPUTIME_ID", 1e-6, processorMs),
    fromMs("MONOTONIC_RAW", 1e-9, () => host.monotonicMs()),
  ];
}

export function declareClocks(m: ModuleBuilder): void {
  const clocks = clocksOf(current.interpreter.host.clocks);
  const [wall, monotonic, process, thread] = clocks;
  const named = new Map([
    ["time", wall],
    ["monotonic", monotonic],
    ["perf_counter", monotonic],
    ["process_time", process],
    ["thread_time", thread],
  ]);
  for (const [name, clock] of named) {
    m.function(`${name}() -> float`, clock.seconds, "The clock's reading, in seconds.");
    m.function(`${name}_ns()`, () => fromBigInt(clock.nanoseconds()), "The clock's reading, in nanoseconds.");
  }
  m.function("get_clock_info(name: text, /)", (name: string) => {
    const clock = named.get(name);
    if (clock === undefined) throw valueError("unknown clock");
    return call(
      wait(importFrom("types", "SimpleNamespace")),
      [`clock_gettime(CLOCK_${clock.name})`, clock !== wall, clock === wall, new PyFloat(clock.resolution)],
      ["implementation", "monotonic", "adjustable", "resolution"],
    );
  });

  clocks.forEach((clock, id) => m.value(`CLOCK_${clock.name}`, id));
  const numbered = (id: number): Clock => {
    if (clocks[id] === undefined) throw osError("EINVAL");
    return clocks[id];
  };
  m.function("clock_gettime(clk_id: int32, /) -> float", (id: number) => numbered(id).seconds());
  m.function("clock_gettime_ns(clk_id: int32, /)", (id: number) => fromBigInt(numbered(id).nanoseconds()));
  m.function("clock_getres(clk_id: int32, /) -> float", (id: number) => numbered(id).resolution);

  m.function(
    "sleep(seconds, /)",
    (seconds: Value) => {
      const duration = wait(toDuration(seconds));
      if (duration < 0) throw valueError("sleep length must be non-negative");
      return sleep(duration);
    },
    "Wait for a number of seconds, while other threads run.",
  );
}
