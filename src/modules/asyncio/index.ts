/** `_asyncio`: futures and tasks that cost less than the library's own, and need no `__del__` or weak reference each. */
import "./members.ts";
import type { Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { filter } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newSet } from "../../objects/set/set.ts";
import { Future, futureType } from "./future.ts";
import { eventLoop, loopOf, runningLoop, tasksOf, thisThread } from "./loops.ts";
import { taskType } from "./task.ts";

function declareTaskRegistry(m: ModuleBuilder): Resumable<void> {
  // Tasks of other kinds, which say when they come and go.
  const scheduled = wait(call(wait(importFrom("_weakrefset", "WeakSet"))));
  const eager = newSet();
  for (const [kind, tasks] of Object.entries({ task: scheduled, eager_task: eager })) {
    m.function(`_register_${kind}(task)`, (task: Value) => callMethod(tasks, "add", [task]));
    m.function(`_unregister_${kind}(task)`, (task: Value) => callMethod(tasks, "discard", [task]));
  }
  m.function(
    "all_tasks(loop=None)",
    (given: Value) => {
      const loop = given ?? runningLoop();
      const others = wait(
        filter([...wait(toArray(eager)), ...wait(toArray(scheduled))], (task) => wait(loopOf(task)) === loop),
      );
      return newSet(
        wait(filter([...tasksOf(loop).unfinished, ...others], (task) => !wait(isTrue(wait(callMethod(task, "done")))))),
      );
    },
    "Return the set of a loop's unfinished tasks.",
  );
  m.function(
    "current_task(loop=None)",
    (loop: Value) => tasksOf(loop ?? runningLoop()).current,
    "Return the task that a loop is running, or None.",
  );
  m.function("_enter_task(loop, task)", (loop: Value, task: Value) => tasksOf(loop).enter(task));
  m.function("_leave_task(loop, task)", (loop: Value, task: Value) => tasksOf(loop).leave(task));
  m.function("_swap_current_task(loop, task)", (loop: Value, task: Value) => tasksOf(loop).swap(task));
}

export default function fill(m: ModuleBuilder): Resumable<void> {
  m.doc("The core of asyncio. Use it through that package.");
  m.types(futureType, taskType);
  m.function("get_running_loop()", runningLoop, "Return this thread's running event loop, or raise RuntimeError.");
  m.function("get_event_loop()", eventLoop, "Return the running event loop, or else the one set for this thread.");
  m.function("_get_running_loop()", () => thisThread().loop);
  m.function("_set_running_loop(loop, /)", (loop: Value) => void (thisThread().loop = loop));
  m.function("future_add_to_awaited_by(fut, waiter, /)", (future: Value, waiter: Value) => {
    if (future instanceof Future && waiter instanceof Future) (future.otherWaiters ??= new Set()).add(waiter);
  });
  m.function("future_discard_from_awaited_by(fut, waiter, /)", (future: Value, waiter: Value) => {
    if (future instanceof Future) future.otherWaiters?.delete(waiter);
  });
  return declareTaskRegistry(m);
}
