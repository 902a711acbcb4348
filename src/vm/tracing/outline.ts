/** What tracing needs to know of a code object's instructions. */
import { Op } from "../../bytecode/opcodes.ts";
import type { PyCode } from "../../objects/code/code.ts";
import { type Decoded, isJump, VmOp } from "../decode.ts";

/** These finish what another instruction began, so no line begins with one. */
const CLOSING = new Set([Op.END_ASYNC_FOR, Op.END_SEND, Op.END_FOR, Op.POP_ITER, Op.RESUME]);
const GENERATOR_EXPRESSION_START = Op.RESUME | (4 << 8);

export class Outline {
  /** Each instruction's line, or -1. */
  readonly lines: Int32Array;
  /** Where a line event is due if control came from another line. */
  readonly beginsLine: Uint8Array;
  /** What comes before this sets the frame up, and has no events. */
  readonly firstTraced: number;
  /** To run in place of the instructions, so that the dispatch loop stops after its first. */
  readonly pauses: Int32Array;

  constructor(code: PyCode, decoded: Decoded) {
    const { words, offsets } = decoded;
    const lines = (this.lines = offsets.map((offset) => code.lineAt(offset)));
    const begins = (this.beginsLine = new Uint8Array(words.length));
    this.pauses = new Int32Array(words.length + 1).fill(VmOp.PAUSE);
    this.firstTraced = words.findIndex((word) => (word & 0xff) === Op.RESUME && word !== GENERATOR_EXPRESSION_START);
    const targets = decoded.handlers().map((handler) => handler.target);
    for (let pc = Math.max(this.firstTraced, 0), line = -1; pc < words.length - 1; pc++) {
      const op = words[pc] & 0xff;
      if (isJump(op)) targets.push((words[pc] >> 8) + (op === Op.SEND ? 1 : 0));
      if (CLOSING.has(op)) continue;
      if (lines[pc] !== line) begins[pc] = 1;
      line = lines[pc];
    }
    for (const pc of targets) if ((words[pc] & 0xff) !== Op.END_ASYNC_FOR) begins[pc] = 1;
    lines.forEach((line, pc) => line < 0 && (begins[pc] = 0));
  }
}

const outlines = new WeakMap<PyCode, Outline>();

export function outlineOf(code: PyCode, decoded: Decoded): Outline {
  let outline = outlines.get(code);
  if (outline === undefined) outlines.set(code, (outline = new Outline(code, decoded)));
  return outline;
}
