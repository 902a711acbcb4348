/** Where a census of the current interpreter starts. */
import type { Roots } from "../objects/lifetime/census.ts";
import { currentInterpreter } from "./interpreter.ts";
import { currentScheduler } from "./threads/scheduler.ts";

/** `outside` is what the interpreter's state holds of its host's. */
export function interpreterRoots(outside: object[] = []): Roots {
  const interpreter = currentInterpreter();
  const scheduler = currentScheduler();
  const { modules, sys, builtins, state, host, heapWatchers } = interpreter;
  const { threads, main } = scheduler;
  return {
    held: [modules, sys, builtins, state, threads],
    outside: [interpreter, scheduler, host, host.files, ...heapWatchers, ...outside],
    sideTables: [...new Set([main, ...threads.map(({ identity }) => identity)])].map((identity) => identity.state),
  };
}
