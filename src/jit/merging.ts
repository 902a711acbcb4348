/** Where paths meet, each moves its slots into the variables that the code beyond expects. */
import type { Emitter, State } from "./emitter.ts";
import { commonForm, FLOAT, type Form, hasForm, Operand, UNBOXED } from "./operand.ts";

/** A jump whose moves are yet to be written, at `place` in the output. */
export interface Edge extends State {
  readonly place: number;
}

export function edgeFrom(e: Emitter): Edge {
  return { slots: e.slots.slice(), isChecked: e.isChecked, place: e.emit("") };
}

/** Statements that bring one state into another's variables, all at once. */
export function moves(e: Emitter, from: readonly Operand[], to: readonly Operand[]): string {
  const assignments: [target: string, source: string][] = [];
  const written: Operand[] = [];
  let overlaps = false;
  to.forEach((target, i) => {
    const source = from[i];
    if (source.isHeldLike(target)) return;
    overlaps ||= written.some((other) => sharesVariable(other, source));
    written.push(target);
    if (target.isUnboxed) return void assignments.push([target.float, e.number(source)]);
    if (!source.isPlain) assignments.push([target.float, source.float]);
    assignments.push([target.code, source.isUnboxed ? e.ref(UNBOXED) : source.code]);
  });
  const needed = assignments.filter(([target, source]) => target !== source);
  if (!overlaps) return needed.map(([target, source]) => `${target}=${source};`).join("");
  const reads = needed.map(([, source], i) => `t${i}=${source}`).join(",");
  return `{const ${reads || "t"}${reads ? "" : "=0"};${needed.map(([target], i) => `${target}=t${i};`).join("")}}`;
}

function sharesVariable(a: Operand, b: Operand): boolean {
  return (a.variable >= 0 && a.variable === b.variable) || (!a.isPlain && a.floatVariable === b.floatVariable);
}

/** Variables of a form for one slot: those that a state has there if no other slot shares them, else new ones. */
export function variablesFor(e: Emitter, states: readonly State[], index: number, form: Form): Operand {
  const own = states
    .map(({ slots }) => slots[index].withShape(form.shape))
    .find(
      (operand) =>
        operand.constant === undefined &&
        (operand.variable >= 0 || !operand.isPlain) &&
        hasForm(operand, form) &&
        states.every(({ slots }) => slots.every((other, i) => i === index || !sharesVariable(operand, other))),
    );
  return own ?? e.allocate(form.hasValue, form.hasFloat, form.hasValue ? form.shape : FLOAT, states);
}

/** Goes on from where the edges meet. */
export function merge(e: Emitter, edges: readonly Edge[]): void {
  e.begin();
  e.isDead = edges.length === 0;
  if (e.isDead) return;
  e.isChecked = edges.every((edge) => edge.isChecked);
  e.slots = edges[0].slots.map((first, i) => {
    if (edges.every(({ slots }) => slots[i] === first)) return first;
    const operands = edges.map(({ slots }) => slots[i]);
    const form = commonForm(operands);
    if (operands.every((operand) => operand.isHeldLike(first))) return first.withShape(form.shape);
    return variablesFor(e, edges, i, form);
  });
  for (const { slots, place } of edges) e.out[place] = moves(e, slots, e.slots);
}
