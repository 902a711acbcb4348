/**
 * Closing a generator as soon as its only holder drops it, as reference counts would:
 *
 *     for row in rows():
 *         break              # and the `with` in rows() releases its lock
 *
 * A generator is *temporary* if the place where it was made has a fate (fate.ts). Whoever may be that fate calls
 * `release` on what it drops. That does nothing unless a temporary is *open*: unfinished, with something to do on being
 * closed. The fate of any other generator matters only if it holds such a one, and is not worked out before.
 */
import { Op } from "../../bytecode/opcodes.ts";
import type { PyCode } from "../../objects/code/code.ts";
import { temporaries } from "../../objects/lifetime/temporaries.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyIterator } from "../../objects/model/values.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { type Frame, FrameState } from "../frame.ts";
import type { Routine } from "../routine.ts";
import { running } from "../stack.ts";
import { finalize } from "./abandonment.ts";
import { type Fate, fateOf, isReturnedAtOnce } from "./fate.ts";
import { BaseGenerator, PyCoroutine } from "./generator.ts";

/** Where a generator was made, while it may be temporary. Its twin (abandonment.ts) shares this. */
export class Birth {
  isOpen = false;

  constructor(
    readonly routine: Routine,
    readonly pc: number,
  ) {}
}

/** Whether a fate is what is happening now. */
type Occasion = (fate: Fate) => boolean;

/** Generators may hold each other. */
const DEEPEST_PIPELINE = 8;

function forgetBirth(generator: BaseGenerator): void {
  const { birth } = generator;
  generator.birth = null;
  if (birth === null || !birth.isOpen) return;
  birth.isOpen = false;
  temporaries.open--;
}

/** Call while the generator's function is still on the stack. */
export function noteBirth(generator: BaseGenerator): void {
  const isCoroutine = generator instanceof PyCoroutine;
  const hasCleanUp = !isCoroutine && generator.frame.routine.decoded!.hasProtectedYield;
  for (let depth = current.depth - 1; depth > 0; depth--) {
    const { routine, pc } = running.stack.placeAt(depth);
    if (hasCleanUp ? fateOf(routine, pc)?.kind === "returned" : isReturnedAtOnce(routine, pc)) continue;
    if (isCoroutine && (routine.decoded!.words[pc + 1] & 0xff) !== Op.POP_TOP) return;
    const opens = hasCleanUp || isCoroutine;
    if (opens && fateOf(routine, pc) === undefined) return;
    generator.birth = new Birth(routine, pc);
    generator.birth.isOpen = opens;
    if (opens) temporaries.open++;
    return;
  }
}

/** For a native that keeps what a call has returned. */
export function noteShared(value: Value): void {
  if (value instanceof BaseGenerator) forgetBirth(value);
  else if (value instanceof PyIterator) value.inputs().forEach(noteShared);
}

function leadsToOpen(value: Value | undefined, levels: number): boolean {
  if (!(value instanceof PyIterator) || levels === 0) return false;
  if (!(value instanceof BaseGenerator)) return value.inputs().some((input) => leadsToOpen(input, levels - 1));
  const { frame, birth } = value;
  if (birth === null || (frame.state !== FrameState.Suspended && frame.state !== FrameState.Created)) return false;
  return birth.isOpen || frame.slots.some((slot, i) => i < frame.sp && leadsToOpen(slot, levels - 1));
}

/** Adds the temporaries that die with the value, and need closing. */
function findDying(value: Value | undefined, isNow: Occasion, found: BaseGenerator[]): BaseGenerator[] {
  if (value instanceof BaseGenerator) {
    if (!leadsToOpen(value, DEEPEST_PIPELINE)) return found;
    const fate = fateOf(value.birth!.routine, value.birth!.pc);
    if (fate === undefined) forgetBirth(value);
    else if (isNow(fate)) found.push(value);
  } else if (value instanceof PyIterator)
    for (const input of value.inputs().toReversed()) findDying(input, isNow, found);
  return found;
}

function close(value: Value | undefined, isNow: Occasion): void {
  for (const generator of findDying(value, isNow, [])) {
    // An async generator lives on until its event loop has closed it.
    forgetBirth(generator);
    barrier(finalize, generator);
    // Or it would be warned of again when it is collected.
    if (generator instanceof PyCoroutine) generator.finish();
  }
}

function droppedAt(code: PyCode, pc: number): Occasion {
  return (fate) => (fate.kind === "consumed" || (fate.kind === "discarded" && fate.pc === pc)) && fate.code === code;
}

/** Whether `release` would close anything. */
export function needsRelease(value: Value | undefined, code: PyCode, pc: number): boolean {
  return value instanceof PyIterator && findDying(value, droppedAt(code, pc), []).length > 0;
}

/** The instruction at `pc` drops the value. */
export function release(value: Value | undefined, { routine, pc }: Pick<Frame, "routine" | "pc">): void {
  if (value instanceof PyIterator) close(value, droppedAt(routine.code, pc));
}

/** The frame drops all that it has on its stack above `depth`, for an exception or because it is being closed. */
export function releaseStack(frame: Frame, depth: number, pc = frame.pc): void {
  const decoded = frame.routine.decoded!;
  for (let at = frame.slots.length - 1; at >= decoded.localCount + depth; at--) {
    // What lies above the top is left over from earlier instructions.
    if (frame.slots[at] instanceof PyIterator && at < decoded.localCount + decoded.depths()[pc])
      release(frame.slots[at], frame);
  }
}

function endOf(code: PyCode): Occasion {
  const holder = code.name === "<genexpr>" ? null : code;
  return (fate) => fate.kind === "held" && fate.code === holder;
}

/** Whether `releaseVariables` would close anything that this variable holds. */
export function needsReleaseAtEnd(value: Value | undefined, code: PyCode): boolean {
  return value instanceof PyIterator && findDying(value, endOf(code), []).length > 0;
}

/** The call has ended. Its variables die, unless `locals()` or a debugger has seen them. */
export function releaseVariables({ routine, slots, observation }: Frame): void {
  if (observation?.hasShownVariables) return;
  for (let i = 0; i < routine.decoded!.localCount; i++)
    if (slots[i] instanceof PyIterator) close(slots[i], endOf(routine.code));
}

export function noteEnd(generator: BaseGenerator): void {
  forgetBirth(generator);
  releaseVariables(generator.frame);
}

temporaries.release = (iterator) => {
  if (current.depth > 0) release(iterator, running.stack.placeAt(current.depth));
};
