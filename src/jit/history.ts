/** What the JIT remembers about a routine from one compilation to the next. */
import { AttributeSite } from "../vm/attribute-cache.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import type { Place } from "../vm/places.ts";
import type { Routine } from "../vm/routine.ts";

export class History {
  /** How often its compiled code has been thrown away. */
  generation = 0;
  /** Instructions whose guards failed for a reason that feedback does not show. */
  readonly generic = new Set<number>();
  /** Instructions for whose first exit code was thrown away at once. */
  readonly deoptimisedOnce = new Set<number>();
  /** Calls whose callee kept leaving compiled code. */
  readonly neverInlined = new Set<number>();
  /** Instructions that relied on a class attribute which then changed. */
  readonly invalidatedOnce = new Set<number>();
  /** How often the interpreter has been at each place where compiled code could take over. */
  readonly visits = new Map<number, number>();
  readonly places = new Map<number, { place: Place; number: number }>();
}

export function historyOf(routine: Routine): History {
  return (routine.history ??= new History()) as History;
}

/** The number that compiled code writes into `callSites` for an instruction. */
export function siteNumber(routine: Routine, pc: number): number {
  const { places } = historyOf(routine);
  if (!places.has(pc)) {
    const place = { routine, pc };
    places.set(pc, { place, number: currentInterpreter().places.add(place) });
  }
  return places.get(pc)!.number;
}

/** A number that changes when the interpreter learns something new about an instruction. */
export function evidenceAt(routine: Routine, pc: number): number {
  const site = routine.sites[pc];
  const shapes = site instanceof AttributeSite ? site.accesses.length + Number(site.isMegamorphic) : 0;
  return routine.feedback[pc] + shapes * 2 ** 24;
}
