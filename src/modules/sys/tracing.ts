/** `sys.settrace` and `sys.setprofile`. */
import type { Value } from "../../objects/model/object.ts";
import type { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { call } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type CallStack, running } from "../../vm/stack.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { currentTracer } from "../../vm/tracing/tracer.ts";

/** Lets a callback have a call of its own traced, as a debugger does to debug an expression. */
function callTracing(callee: Value, args: PyTuple): Resumable {
  const thread = currentTracer().thread();
  const { event } = thread;
  thread.event = 0;
  try {
    return wait(call(callee, args.items));
  } finally {
    thread.event = event;
  }
}

export function declareTracing(m: ModuleBuilder): void {
  for (const kind of ["trace", "profile"] as const) {
    const field = `${kind}Function` as const;
    const install = (callback: Value, stacks: CallStack[]): Resumable<null> => {
      wait(audit(`sys.set${kind}`));
      const tracer = currentTracer();
      const threads = stacks.map((stack) => tracer.thread(stack)).filter((thread) => thread[field] !== callback);
      for (const thread of threads) thread[field] = callback;
      return threads.length === 0 ? null : tracer.changed();
    };
    m.function(`get${kind}()`, () => currentTracer().thread()[field]);
    m.function(`set${kind}(function, /)`, (callback: Value) => install(callback, [running.stack]));
    m.function(`_set${kind}allthreads(function, /)`, (callback: Value) =>
      install(callback, [running.stack, ...currentScheduler().threads.map((thread) => thread.stack)]),
    );
  }
  m.function("call_tracing(func, args: tuple, /)", (callee: Value, args: PyTuple) => callTracing(callee, args));
}
