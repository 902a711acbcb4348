/** Code and frame objects. Cython makes an empty one of each for every line of a traceback. */
import { PyCode } from "../../objects/code/code.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { PyTraceback } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import type { PyTuple } from "../../objects/model/values.ts";
import { getAttr } from "../../objects/protocol/plain.ts";
import { Frame, FrameState } from "../../vm/frame.ts";
import { Routine } from "../../vm/routine.ts";
import { currentFrame } from "../../vm/stack.ts";
import { setError, takeError } from "../calls.ts";
import { api, inC, inFullApi } from "../declare.ts";
import { borrow, newReference, valueAt } from "../links.ts";
import { readInt } from "../memory.ts";
import type { Address } from "../native.ts";
import { callBuiltin } from "./imports.ts";

/** Where Cython writes the line of a frame that it has made. */
const FRAME_LINE = 40;
const LOCAL = 0x20;

const template = { code: null as PyCode | null };

/** Code that describes a function of C's, and does nothing if it is run. */
function describingCode(fields: Partial<PyCode>): PyCode {
  const { code, consts, names, localsPlusNames, localsPlusKinds, lineTable, exceptionTable, stackSize } =
    (template.code ??= callBuiltin("compile", "None", "", "eval") as PyCode);
  return new PyCode({
    ...{ code, consts, names, localsPlusNames, localsPlusKinds, lineTable, exceptionTable, stackSize },
    ...{
      argCount: 0,
      posOnlyArgCount: 0,
      kwOnlyArgCount: 0,
      flags: 0,
      filename: "",
      name: "",
      qualname: "",
      firstLineNumber: 0,
    },
    ...fields,
  });
}

const emptyCode = (filename: string, name: string, firstLineNumber: number): PyCode =>
  describingCode({ filename, name, qualname: name, firstLineNumber });

function newFrame(code: PyCode, globals: PyDict): Frame {
  const routine = Routine.of(code, globals);
  return Object.assign(new Frame(routine, null, routine.newSlots()), { state: FrameState.Finished });
}

function addTraceback(frame: Frame, line: number): void {
  const error = takeError();
  if (error === null) return;
  // With no offset, a traceback shows the line and marks no part of it.
  error.traceback = frame.isRunning
    ? new PyTraceback(error.traceback, frame, frame.offset * 2, undefined)
    : new PyTraceback(error.traceback, frame, -1, line || frame.routine.code.firstLineNumber);
  setError(error);
}

const frame = (): Value | undefined => currentFrame() ?? undefined;
const attribute =
  (name: string) =>
  (object: Address): Address =>
    newReference(getAttr(valueAt(object), name) ?? undefined);

api("PyFrameObject *PyEval_GetFrame()", () => borrow(frame()));
api("PyFrameObject *PyThreadState_GetFrame(PyThreadState *)", () => newReference(frame()));
api("PyCodeObject *PyFrame_GetCode(PyFrameObject *)", attribute("f_code"));
api("int PyFrame_GetLineNumber(PyFrameObject *)", (given: Address) => getAttr(valueAt(given), "f_lineno") ?? -1);
api("int PyTraceBack_Here(PyFrameObject *)", (given: Address) =>
  addTraceback(valueAt(given) as Frame, readInt(given + FRAME_LINE)),
);

inFullApi(() => {
  api("PyFrameObject *PyFrame_GetBack(PyFrameObject *)", attribute("f_back"));
  for (const name of ["Globals", "Locals", "Builtins"])
    api(`raw PyFrame_Get${name}(PyFrameObject *)`, attribute(`f_${name.toLowerCase()}`));
  api("int PyFrame_GetLasti(PyFrameObject *)", (given: Address) => getAttr(valueAt(given), "f_lasti"));
  api(
    "PyFrameObject *PyFrame_New(PyThreadState *, PyCodeObject *, object, raw)",
    (_state: Address, code: Address, globals: PyDict) => newReference(newFrame(valueAt(code) as PyCode, globals)),
  );
  api("void _PyTraceback_Add(text, text, int)", (name: string, filename: string, line: number) =>
    addTraceback(newFrame(emptyCode(filename, name, line), new PyDict()), line),
  );
  api("PyCodeObject *PyGen_GetCode(raw)", attribute("gi_code"));
  for (const name of ["Code", "Varnames", "Cellvars", "Freevars"])
    api(`raw PyCode_Get${name}(PyCodeObject *)`, attribute(`co_${name.toLowerCase()}`));
  api("int PyCode_Addr2Line(PyCodeObject *, int)", (code: Address, offset: number) =>
    offset < 0 ? (valueAt(code) as PyCode).firstLineNumber : (valueAt(code) as PyCode).lineAt(offset / 2),
  );
  api("PyCodeObject *PyCode_NewEmpty(text, text, int)", (...args: Parameters<typeof emptyCode>) =>
    newReference(emptyCode(...args)),
  );
  api(
    "PyCodeObject *_Py_DescribeCode(int, int, int, int, object, object, object, object, int)",
    (
      argCount: number,
      posOnlyArgCount: number,
      kwOnlyArgCount: number,
      flags: number,
      variables: PyTuple,
      ...rest: Value[]
    ) => {
      const [filename, name, qualname] = rest.map(textValue);
      const localsPlusNames = variables.items.map((variable) => textValue(variable)!);
      const localsPlusKinds = new Uint8Array(localsPlusNames.length).fill(LOCAL);
      const counts = { argCount, posOnlyArgCount, kwOnlyArgCount, flags, firstLineNumber: rest[3] as number };
      return newReference(describingCode({ ...counts, filename, name, qualname, localsPlusNames, localsPlusKinds }));
    },
  );
  // Cython makes these for their signatures alone, so the bytecode is left out.
  inC(
    `PyCodeObject *PyUnstable_Code_NewWithPosOnlyArgs(${"int, ".repeat(6)}${"raw, ".repeat(9)}int, raw, raw)`,
    "return _Py_DescribeCode(a, b, c, f, j, m, n, o, p);",
  );
  inC(
    `PyCodeObject *PyUnstable_Code_New(${"int, ".repeat(5)}${"raw, ".repeat(9)}int, raw, raw)`,
    "return _Py_DescribeCode(a, 0, b, e, i, l, m, n, o);",
  );
});
