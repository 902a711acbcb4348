/** How compiled code ends: returning, yielding, and making a generator. */
import { current } from "../objects/model/state.ts";
import { Frame, FrameState } from "../vm/frame.ts";
import { newGenerator } from "../vm/generators/generator.ts";
import type { Emitter } from "./emitter.ts";
import { variablesOf } from "./layout.ts";
import { isObserved } from "./leave.ts";
import { edgeFrom } from "./merging.ts";
import { FLOAT, INT, type Operand } from "./operand.ts";
import { FUNCTION_ENTRY, Reason } from "./unit.ts";
import { CodeFlag } from "../bytecode/code-unit.ts";
import { running } from "../vm/stack.ts";

export function returnValue(e: Emitter, value: Operand): void {
  const { level } = e;
  const leaving = e.leaving(e.exit(Reason.Planned));
  if (level.caller === null && e.unit.entry !== FUNCTION_ENTRY) {
    e.emit(`if(frame.observation!==null)${leaving}frame.state=${FrameState.Finished};return ${e.boxed(value)};`);
  } else {
    const depth = level.depth === 0 ? "d" : `d+${level.depth}`;
    const check = `if(${e.ref(current)}.observedDepth>=${depth}&&${e.call(isObserved, depth)})${leaving}`;
    level.ifOnStack.push([e.emit(""), level.caller === null ? `${check}${e.ref(current)}.depth=d-1;` : check]);
    if (level.caller === null) e.emit(`return ${e.boxed(value)};`);
    else {
      e.replace(e.slots.length - level.base + 1, value);
      level.returns.push(edgeFrom(e));
      e.emit(`break ${level.label};`);
    }
  }
  e.isDead = true;
}

export function yieldValue(e: Emitter): void {
  const { base, pc, routine, steps, passesYields } = e.level;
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
  e.emit(`frame.pc=${pc + 1};frame.sp=${slots.length};frame.state=${FrameState.Suspended};`);
  e.emit(`return ${item.code};${passesYields ? "}" : ""}`);
  if (passesYields) e.replace(1, e.constant(null));
  else e.isDead = true;
}

export function returnGenerator(e: Emitter): void {
  const { base, pc, routine } = e.level;
  // `cr_origin` is read from the stack, where this call has left no trace.
  if (routine.code.flags & CodeFlag.Coroutine)
    e.emit(`if(${e.ref(running)}.stack.originDepth!==0)${e.leaving(e.exit(Reason.Planned))}`);
  const slots = e.slots.slice(base);
  const spare = ",void 0".repeat(routine.decoded!.emptySlots.length - slots.length);
  const all = `[${(e.list(slots) + spare).replace(/^,/, "")}]`;
  const frame = e.compute(`new ${e.ref(Frame)}(${e.ref(routine)},${e.slots[base - 1].code},${all})`);
  e.emit(`${frame.code}.pc=${pc};${frame.code}.sp=${slots.length};`);
  returnValue(e, e.compute(e.call(newGenerator, frame)));
}
