/** Delivering an event: to the trace function, the profile function, and then the tools of `sys.monitoring`. */
import type { PyException } from "../../objects/model/errors.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import { newTuple } from "../../objects/model/values.ts";
import { builtinFunctionType, methodDescriptorType, type PyBuiltin } from "../../objects/native/builtin.ts";
import { call } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { running } from "../stack.ts";
import { BRANCH_EVENTS, ENTRY_EVENTS, Events, EXIT_EVENTS, markers, NATIVE_EXIT_EVENTS } from "./events.ts";
import type { Stepper } from "./stepper.ts";
import type { Tool } from "./tracer.ts";

/** What a trace or profile function is told: the name of the event, and its argument. */
type Report = [string, Value];

function frameReport(event: number, args: Value[]): Report | null {
  if (event & ENTRY_EVENTS) return ["call", null];
  return event & EXIT_EVENTS ? ["return", event === Events.PY_UNWIND ? null : args[1]] : null;
}

function traceReport(stepper: Stepper, event: number, args: Value[]): Report | null {
  if (event & ENTRY_EVENTS) return frameReport(event, args);
  const { observation, pc, routine } = stepper.frame;
  if (observation === null || observation.trace === null) return null;
  switch (event) {
    case Events.LINE:
      return observation.tracesLines ? ["line", null] : null;
    case Events.JUMP: {
      // A loop that stays on one line enters it again on each turn.
      const { lines } = stepper.outline;
      const target = routine.decoded!.words[pc] >> 8;
      return target <= pc && lines[target] === lines[pc] && observation.tracesLines ? ["line", null] : null;
    }
    case Events.INSTRUCTION:
      return observation.tracesOpcodes ? ["opcode", null] : null;
    case Events.RAISE:
    case Events.STOP_ITERATION:
      return ["exception", newTuple([typeOf(args[1]), args[1], (args[1] as PyException).traceback])];
    default:
      return frameReport(event, args);
  }
}

function profileReport(event: number, args: Value[]): Report | null {
  if (!(event & (Events.CALL | NATIVE_EXIT_EVENTS))) return frameReport(event, args);
  const name = event === Events.CALL ? "c_call" : event === Events.C_RETURN ? "c_return" : "c_exception";
  const [, callee, self] = args;
  if (typeOf(callee) === builtinFunctionType) return [name, callee];
  if (typeOf(callee) !== methodDescriptorType || self === markers().missing) return null;
  return [name, (callee as PyBuiltin).get(self, typeOf(self))];
}

/** A function that raises is removed. */
function callTraceFunction({ thread, frame, tracer }: Stepper, report: Report): Resumable<void> {
  const observation = running.stack.frameAt(frame.depth)!.observation!;
  const callback = report[0] === "call" ? thread.traceFunction : observation.trace;
  try {
    observation.trace = wait(call(callback, [frame, ...report])) ?? observation.trace;
  } catch (thrown) {
    thread.traceFunction = observation.trace = null;
    wait(tracer.changed());
    throw thrown;
  }
}

function callProfileFunction({ thread, frame, tracer }: Stepper, report: Report): Resumable<void> {
  try {
    wait(call(thread.profileFunction, [running.stack.frameAt(frame.depth), ...report]));
  } catch (thrown) {
    thread.profileFunction = null;
    wait(tracer.changed());
    throw thrown;
  }
}

function governingEvent(event: number): number {
  return event & NATIVE_EXIT_EVENTS ? Events.CALL : event;
}

function callTool(tool: Tool, { frame }: Stepper, event: number, args: Value[]): Resumable<void> {
  const { code } = frame.routine;
  const governing = governingEvent(event);
  const place = governing <= Events.STOP_ITERATION ? frame.pc : -1;
  const disabled = tool.disabled.get(code)?.get(place) ?? 0;
  if (!(tool.eventsFor(code) & governing & ~disabled)) return;
  if (wait(call(tool.callbacks.get(event)!, [code, ...args])) !== markers().disable) return;
  const isBothWays = event & BRANCH_EVENTS && tool.callbacks.get(Events.BRANCH) === tool.callbacks.get(event);
  tool.disabled.set(
    code,
    (tool.disabled.get(code) ?? new Map<number, number>()).set(
      place,
      disabled | (isBothWays ? BRANCH_EVENTS : governing),
    ),
  );
}

/** `args` are what a tool's callback takes after the code object. */
export function announce(stepper: Stepper, event: number, args: Value[]): Resumable<void> {
  const { thread, tracer } = stepper;
  const outer = thread.stepper;
  thread.event = event;
  thread.stepper = stepper;
  try {
    const traced = thread.traceFunction === null ? null : traceReport(stepper, event, args);
    if (traced !== null) wait(callTraceFunction(stepper, traced));
    const profiled = thread.profileFunction === null ? null : profileReport(event, args);
    if (profiled !== null) wait(callProfileFunction(stepper, profiled));
    for (let id = tracer.tools.length - 1; id >= 0; id--) {
      const tool = tracer.tools[id];
      if (tool.listener !== null && tool.events & governingEvent(event))
        wait(tool.listener(event, stepper.frame.routine.code, args));
      if (tool.callbacks.size > 0 && tool.callbacks.has(event)) wait(callTool(tool, stepper, event, args));
    }
  } finally {
    thread.event = 0;
    thread.stepper = outer;
  }
}
