/** `_background_threads`, for `lib/_embedding`: threads that go on between the host's calls, and that nobody joins. */
import type { Value } from "../objects/model/object.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { call } from "../objects/protocol/call.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";

export default function fill(m: ModuleBuilder): void {
  m.function("start(function, /)", (callee: Value) => {
    const scheduler = currentScheduler();
    const thread = scheduler.start(
      scheduler.newIdentity(),
      () => call(callee, []),
      () => {},
    );
    thread.isDaemon = scheduler.ownsProcess;
  });
}
