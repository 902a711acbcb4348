/** What Python code sees of frames and tracebacks. */
import {
  attributeError,
  PyTraceback,
  runtimeError,
  tracebackType,
  typeError,
  valueError,
} from "../objects/model/errors.ts";
import { declareMembers, type PyType, typeName, type Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { PyList } from "../objects/model/values.ts";
import { wrongArgument } from "../objects/native/converters.ts";
import { repr } from "../objects/protocol/display.ts";
import { address } from "../objects/protocol/identity.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { localsView } from "./frame-locals.ts";
import { Frame, FrameState, frameType, Observation } from "./frame.ts";
import { finalize, generatorOf } from "./generators/abandonment.ts";
import type { BaseGenerator } from "./generators/generator.ts";
import { callerOf } from "./stack.ts";
import { jumpToLine } from "./tracing/jump.ts";
import { currentTracer } from "./tracing/tracer.ts";
import { visibleGlobals } from "./frozen-globals.ts";

function lineOrNone(line: number): Value {
  return line < 0 ? null : line;
}

/** A shadow frame learns where its call has got to only when asked. */
function upToDate(frame: Frame): Frame {
  if (frame.state === FrameState.Shadow) frame.observation?.stack?.frameAt(frame.depth);
  return frame;
}

function observed(frame: Frame): Observation {
  return (frame.observation ??= new Observation());
}

function traceSwitch(field: "tracesLines" | "tracesOpcodes"): (frame: Frame, value: Value) => void {
  return (frame, value) => {
    if (typeof value !== "boolean") throw typeError("attribute value type must be bool");
    observed(frame)[field] = value;
    currentTracer().version++;
  };
}

function clear(frame: Frame): Resumable<void> {
  if (frame.isRunning) throw runtimeError("cannot clear an executing frame");
  if (frame.state === FrameState.Suspended) throw runtimeError("cannot clear a suspended frame");
  if (frame.generator !== null) {
    wait(finalize(frame.generator as BaseGenerator));
    (frame.generator as BaseGenerator).finish();
  }
  frame.slots = frame.routine.newSlots();
  Object.assign(observed(frame), { extraLocals: null, trace: null });
}

declareMembers(frameType, (t) => {
  t.property("f_back", callerOf);
  t.property("f_code", (frame: Frame) => frame.routine.code);
  t.property("f_globals", (frame: Frame) => visibleGlobals(frame.routine.globals));
  t.property("f_builtins", (frame: Frame) => frame.routine.builtins);
  t.property("f_locals", localsView);
  t.property("f_lasti", (frame: Frame) => upToDate(frame).offset * 2);
  t.property(
    "f_lineno",
    (frame: Frame) => lineOrNone(upToDate(frame).line),
    jumpToLine,
    () => {
      throw attributeError("cannot delete attribute");
    },
  );
  t.property(
    "f_trace",
    (frame: Frame) => observed(frame).trace,
    (frame, trace) => (observed(frame).trace = trace),
    (frame) => (observed(frame).trace = null),
  );
  t.member("f_trace_lines", (frame: Frame) => observed(frame).tracesLines, traceSwitch("tracesLines"));
  t.property("f_trace_opcodes", (frame: Frame) => observed(frame).tracesOpcodes, traceSwitch("tracesOpcodes"));
  t.size((frame: Frame) => 136 + 8 * frame.slots.length);
  t.property("f_generator", generatorOf);
  t.method("clear(self, /)", clear);
  t.method("__repr__(self, /) -> str", (frame: Frame) => {
    const { filename, name } = frame.routine.code;
    return `<frame at ${address(frame)}, file ${wait(repr(fromJs(filename)))}, line ${upToDate(frame).line}, code ${name}>`;
  });
});

function nextEntry(next: Value): PyTraceback | null {
  if (next !== null && !(next instanceof PyTraceback))
    throw typeError(`expected traceback object or None, got '${typeName(next)}'`);
  return next;
}

declareMembers(tracebackType, (t) => {
  t.classMethod(
    "__new__(cls, tb_next, tb_frame, tb_lasti: int32, tb_lineno: int32)",
    (_cls: PyType, next: Value, frame: Value, lasti: number, line: number) => {
      if (!(frame instanceof Frame)) throw wrongArgument("traceback() argument 'tb_frame'", "frame", frame);
      return new PyTraceback(nextEntry(next), frame, lasti, line === -1 ? undefined : line);
    },
  );
  t.method("__dir__(self, /)", () => new PyList(["tb_frame", "tb_next", "tb_lasti", "tb_lineno"]));
  t.member("tb_frame", (entry: PyTraceback) => entry.frame);
  t.member("tb_lasti", (entry: PyTraceback) => entry.lasti);
  t.property(
    "tb_lineno",
    (entry: PyTraceback) => entry.lineno ?? lineOrNone((entry.frame as Frame).routine.code.lineAt(entry.lasti >> 1)),
  );
  t.property(
    "tb_next",
    (entry: PyTraceback) => entry.next,
    (entry, value) => {
      const next = nextEntry(value);
      for (let link = next; link !== null; link = link.next)
        if (link === entry) throw valueError("traceback loop detected");
      entry.next = next;
    },
  );
});
