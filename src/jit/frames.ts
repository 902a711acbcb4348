/** How compiled code ends: returning, yielding, and making a generator. */
import { current } from "../objects/model/state.ts";
import { Frame, FrameState } from "../vm/frame.ts";
import { variablesOnlyConsumed } from "../vm/generators/fate.ts";
import { newGenerator } from "../vm/generators/generator.ts";
import type { Emitter } from "./emitter.ts";
import { variablesOf } from "./layout.ts";
import { isObserved } from "./deoptimise.ts";
import { edgeFrom } from "./merging.ts";
import { BOOL, FLOAT, IN_FRAME, INT, LIST, NONE, type Operand, STR, TUPLE } from "./operand.ts";
import { FUNCTION_ENTRY, Reason } from "./unit.ts";
import { Op } from "../bytecode/opcodes.ts";
import { needsRelease, needsReleaseAtEnd } from "../vm/generators/temporaries.ts";
import { temporaries } from "../objects/lifetime/temporaries.ts";

/** An exhausted iterator, and what was sent to a generator or awaited. */
const NEVER_TEMPORARY_AFTER = new Set([Op.END_FOR, Op.RESUME, Op.RETURN_GENERATOR, Op.END_SEND]);
const PLAIN_SHAPES: unknown[] = [BOOL, INT, LIST, NONE, STR, TUPLE];

/** The interpreter closes a generator that dies with the function's variables. */
export function leaveIfHoldingGenerator(e: Emitter): void {
  const { base, caller, routine } = e.frame;
  const isEntered = caller === null && e.unit.entry !== FUNCTION_ENTRY;
  const tests = variablesOnlyConsumed(routine).flatMap((i) => {
    const variable = e.slots[base + i];
    if (isEntered && variable === IN_FRAME) return ["true"];
    return mayBeGenerator(variable) ? [e.call(needsReleaseAtEnd, variable.code, e.ref(routine.code))] : [];
  });
  if (tests.length > 0)
    e.emit(`if(${e.ref(temporaries)}.open>0&&(${tests.join("||")}))${e.leaving(e.exit(Reason.Planned))}`);
}

function mayBeGenerator({ isPlain, constant, bounds, shape }: Operand): boolean {
  return isPlain && constant === undefined && bounds === undefined && !PLAIN_SHAPES.includes(shape);
}

export function returnValue(e: Emitter, value: Operand): void {
  const { frame } = e;
  const leaving = e.leaving(e.exit(Reason.Planned));
  if (frame.caller === null && e.unit.entry !== FUNCTION_ENTRY) {
    e.emit(`if(frame.observation!==null)${leaving}frame.state=${FrameState.Finished};return ${e.boxed(value)};`);
  } else {
    const depth = frame.depth === 0 ? "d" : `d+${frame.depth}`;
    const check = `if(${e.ref(current)}.observedDepth>=${depth}&&${e.call(isObserved, depth)})${leaving}`;
    frame.ifOnStack.push([e.emit(""), frame.caller === null ? `${check}${e.ref(current)}.depth=d-1;` : check]);
    if (frame.caller === null) e.emit(`return ${e.boxed(value)};`);
    else {
      e.replace(e.slots.length - frame.base + 1, value);
      frame.returns.push(edgeFrom(e));
      e.emit(`break ${frame.label};`);
    }
  }
  e.isDead = true;
}

export function yieldValue(e: Emitter): void {
  const { base, pc, routine, steps, passesYields } = e.frame;
  const { localCount } = routine.decoded!;
  const { assigned } = variablesOf(routine.decoded!, steps);
  const slots = e.slots.slice(base, -1);
  const item = e.plain(e.peek());
  const isPlain = item.shape === FLOAT ? "true" : e.test(item, INT);
  const fits = `batch!==void 0&&batch.items.length<batch.limit&&(${isPlain}||batch.takesObjects)`;
  if (passesYields) e.emit(`if(${fits})batch.items.push(${item.code});else{`);
  slots.forEach((operand, i) => {
    if (i >= localCount || assigned.has(i)) e.emit(`slots[${i}]=${e.boxed(operand)};`);
  });
  for (let i = slots.length; i < routine.decoded!.emptySlots.length - 1; i++) e.emit(`slots[${i}]=void 0;`);
  e.emit(`frame.pc=${pc + 1};frame.sp=${slots.length};frame.state=${FrameState.Suspended};`);
  e.emit(`return ${item.code};${passesYields ? "}" : ""}`);
  if (passesYields) e.replace(1, e.constant(null));
  else e.isDead = true;
}

/** For the instructions that drop values. The interpreter closes a generator that dies with the deepest of them. */
export function drop(e: Emitter, count: number): void {
  const { routine, pc } = e.frame;
  const { words } = routine.decoded!;
  const value = e.peek(count - 1);
  if (mayBeGenerator(value) && !NEVER_TEMPORARY_AFTER.has(words[pc - 1] & 0xff)) {
    const needs = e.call(needsRelease, value.code, e.ref(routine.code), pc);
    e.emit(`if(${e.ref(temporaries)}.open>0&&${needs})${e.leaving(e.exit(Reason.Planned))}`);
  }
  e.replace(count);
}

export function returnGenerator(e: Emitter): void {
  const { base, pc, routine } = e.frame;
  const slots = e.slots.slice(base);
  const spare = ",void 0".repeat(routine.decoded!.emptySlots.length - slots.length);
  const all = `[${(e.list(slots) + spare).replace(/^,/, "")}]`;
  const made = e.compute(`new ${e.ref(Frame)}(${e.ref(routine)},${e.slots[base - 1].code},${all})`);
  e.emit(`${made.code}.pc=${pc};${made.code}.sp=${slots.length};`);
  // It looks at the stack to learn where it is being made.
  returnValue(e, e.compute(e.reentrant(e.call(newGenerator, made))));
}
