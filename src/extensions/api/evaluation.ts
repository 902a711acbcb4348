/** Hooks on the evaluation of frames (PEP 523). A `_PyInterpreterFrame *` is the address of the frame's object. */
import type { Value } from "../../objects/model/object.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { interpret } from "../../vm/dispatch.ts";
import type { Frame } from "../../vm/frame.ts";
import { currentTracer } from "../../vm/tracing/tracer.ts";
import { Callback, crossing, Returns } from "../calls.ts";
import { api, inFullApi } from "../declare.ts";
import { newReference, valueAt } from "../links.ts";
import type { Address } from "../native.ts";
import { symbol } from "../types/classes.ts";

const installed = { hook: 0 as Address };

const frameAt = (address: Address): Frame => valueAt(address) as Frame;

function setHook(hook: Address): void {
  installed.hook = hook === symbol("_PyEval_EvalFrameDefault") ? 0 : hook;
  const callback = new Callback(hook, 0b10, Returns.Object, () => "the frame evaluation function");
  const evaluate = (frame: Frame): Value => {
    crossing.selectThread();
    return callback.call(crossing.thread, frame, Number(frame.pending !== undefined))!;
  };
  barrier(() => currentTracer().setEvaluator(installed.hook === 0 ? null : evaluate));
}

const ONLY_OWN = 'if (a != here) _Py_FatalErrorFunc(__func__, "the interpreter must be the current one");';

inFullApi(() => {
  api(
    "void _PyInterpreterState_SetEvalFrameFunc(PyInterpreterState *, _PyFrameEvalFunction)",
    (_: Address, hook: Address) => setHook(hook),
    ONLY_OWN,
  );
  api(
    "_PyFrameEvalFunction _PyInterpreterState_GetEvalFrameFunc(PyInterpreterState *)",
    () => installed.hook || symbol("_PyEval_EvalFrameDefault"),
    ONLY_OWN,
  );
  api("new _PyEval_EvalFrameDefault(PyThreadState *, _PyInterpreterFrame *, int)", (_: Address, frame: Address) =>
    barrier(() => interpret(frameAt(frame))),
  );
  api("raw PyUnstable_InterpreterFrame_GetCode(_PyInterpreterFrame *)", (frame: Address) =>
    newReference(frameAt(frame).routine.code),
  );
  api("int PyUnstable_InterpreterFrame_GetLasti(_PyInterpreterFrame *)", (frame: Address) => 2 * frameAt(frame).offset);
  api("int PyUnstable_InterpreterFrame_GetLine(_PyInterpreterFrame *)", (frame: Address) => frameAt(frame).line);
});
