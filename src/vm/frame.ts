/** A running, suspended or finished call. It is also Python's frame object. */
import { LocalKind } from "../bytecode/code-unit.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import type { PyException } from "../objects/model/errors.ts";
import { defineType, PyObject, type Value } from "../objects/model/object.ts";
import { PyCell } from "../objects/model/values.ts";
import type { PyFunction } from "./function.ts";
import type { Routine } from "./routine.ts";
import type { CallStack } from "./stack.ts";

export const enum FrameState {
  Running,
  /** A generator that has not started. */
  Created,
  Suspended,
  Finished,
  /** Stands in for a call of compiled code, whose variables it cannot see until that is set aside. */
  Shadow,
}

/** What a frame has only once Python code holds it. */
export class Observation {
  /** The stack that it is on, while it is. */
  stack: CallStack | null = null;
  /** Its caller, once it has finished. */
  back: Frame | null = null;
  /** What was stored through `f_locals` under a name that is not a variable. */
  extraLocals: PyDict | null = null;
  /** Python code has a view of its variables, so they must stay in `slots`. */
  isExposed = false;
  /** Python code has had its variables' values, so it may still hold any of them. */
  hasShownVariables = false;
  /** `f_trace`, `f_trace_lines` and `f_trace_opcodes`. */
  trace: Value = null;
  tracesLines = true;
  tracesOpcodes = false;
}

export class Frame extends PyObject {
  /** The instruction being run, or the one to go on with. */
  pc = 0;
  /** The top of the stack in `slots`. The interpreter keeps it up to date only when it leaves the frame. */
  sp: number;
  /** Its place on the call stack. */
  depth = 0;
  state = FrameState.Running;
  /** The namespace of a module or class body. */
  locals: Value | undefined = undefined;
  /** The exception that an `except` block of this frame is handling. */
  handled: PyException | null = null;
  /** Something thrown at `pc` that the interpreter has yet to deal with. */
  pending: unknown = undefined;
  generator: PyObject | null = null;
  /** While it is suspended: the frame of the generator that it delegates to, once that has been looked up. */
  delegate: Frame | null = null;
  observation: Observation | null = null;

  constructor(
    readonly routine: Routine,
    public fn: PyFunction | null,
    /** Variables, cells, and then the stack. */
    public slots: (Value | undefined)[],
  ) {
    super();
    this.sp = routine.decoded!.localCount;
  }

  get isRunning(): boolean {
    return this.state === FrameState.Running || this.state === FrameState.Shadow;
  }

  /** The offset of the last instruction run, in 16-bit units. */
  get offset(): number {
    return this.routine.decoded!.offsets[this.state === FrameState.Suspended ? this.pc - 1 : this.pc];
  }

  get line(): number {
    return this.routine.code.lineAt(this.offset);
  }

  /** A variable's value, through its cell if it has one by now. */
  variable(index: number): Value | undefined {
    const cell = this.cellOf(index);
    return cell === undefined ? this.slots[index] : cell.value;
  }

  cellOf(index: number): PyCell | undefined {
    const slot = this.slots[index];
    const kind = this.routine.code.localsPlusKinds[index];
    return kind & (LocalKind.Cell | LocalKind.Free) && slot instanceof PyCell ? slot : undefined;
  }
}
export const frameType = defineType("frame", Frame);
