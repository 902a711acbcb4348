/**
 * Writes the JavaScript of one unit, while following what its slots hold. Slots name variables, so loading and storing
 * write nothing. An instruction leaves its operands in place until it has its result: any exit can then start it anew.
 *
 * In generated code, `v0`... hold values, `f0`... unboxed floats and `k0`... constants. `at` is the exit to take if
 * something throws, `d` the call's depth, and `break x` leaves. No name or text of the program is ever written out.
 */
import { addDependent, type Assumption } from "../objects/model/assumption.ts";
import { type PyType, Shape, type Value } from "../objects/model/object.ts";
import { PyFloat } from "../objects/model/values.ts";
import type { Anything, Resumable } from "../objects/protocol/suspension.ts";
import { primitiveShapes, shapeOf, type Site } from "../vm/feedback.ts";
import type { Routine } from "../vm/routine.ts";
import { CALL_SITE_MASK, callSites } from "../vm/stack.ts";
import { evidenceAt, historyOf, siteNumber } from "./history.ts";
import type { InlinedFrame } from "./inlined-frame.ts";
import { BOOL, FLOAT, INT, isStable, NO_VARIABLE, NONE, Operand, STR, UNBOXED } from "./operand.ts";
import { type Finish, type OpenCall, Reason, type Unit } from "./unit.ts";

/** What is known at a point of the code. */
export interface State {
  slots: Operand[];
  /** Nothing has run that could invalidate an assumption since they were last checked. */
  isChecked: boolean;
}

const TYPE_NAMES = new Map([
  [INT, "number"],
  [STR, "string"],
  [BOOL, "boolean"],
  [primitiveShapes.bigint, "bigint"],
]);

export function numberLiteral(value: number): string {
  if (Object.is(value, -0)) return "(-0)";
  return value < 0 ? `(${value})` : `${value}`;
}

const NO_PROPERTIES: Record<string, undefined> = Object.create(null);

/** The engine interns a string that is used as a key, for all who hold it, and then compares it by address. */
function intern(text: string): undefined {
  return NO_PROPERTIES[text];
}

/** Hands out the variables of one kind. */
class Pool {
  size = 0;
  /** Handed out for the present instruction. */
  readonly reserved: number[] = [];

  take(isUsed: boolean[]): number {
    for (const variable of this.reserved) isUsed[variable] = true;
    let free = 0;
    while (isUsed[free]) free++;
    this.size = Math.max(this.size, free + 1);
    this.reserved.push(free);
    return free;
  }
}

export class Emitter implements State {
  readonly out: string[] = [];
  readonly constants = new Map<unknown, string>();
  readonly values = new Pool();
  readonly floats = new Pool();
  slots: Operand[] = [];
  isChecked = true;
  /** No path leads here. */
  isDead = false;
  frame!: InlinedFrame;
  /** How many instructions have been inlined, and how deep. */
  inlinedSize = 0;
  inlinedDepth = 0;
  private labels = 0;
  private guardExit = -1;
  private readonly assumed = new Map<object, Set<string>>();

  private readonly dependent: Assumption;

  constructor(readonly unit: Unit) {
    this.dependent = unit.weakly(unit);
  }

  get routine(): Routine {
    return this.frame.routine;
  }

  get site(): Site {
    return this.frame.routine.sites[this.frame.pc];
  }

  /** The shape of the instruction's operand, where feedback has Seen.Other. */
  get seenShape(): Shape | null {
    return this.site instanceof Shape ? this.site : null;
  }

  get feedback(): number {
    return this.frame.routine.feedback[this.frame.pc];
  }

  /** The present instruction must not speculate. */
  get isGeneric(): boolean {
    return historyOf(this.frame.routine).generic.has(this.frame.pc);
  }

  /** Begins an instruction, or a part of one with other slots. */
  begin(): void {
    this.guardExit = -1;
    this.values.reserved.length = this.floats.reserved.length = 0;
  }

  /** Gives its place in `out`, where it can be rewritten. */
  emit(code: string): number {
    return this.out.push(code) - 1;
  }

  newLabel(): string {
    return `b${this.labels++}`;
  }

  /** The name under which generated code has any JavaScript value. */
  ref(value: unknown): string {
    let name = this.constants.get(value);
    if (name === undefined && typeof value === "string") intern(value);
    if (name === undefined) this.constants.set(value, (name = `k${this.constants.size}`));
    return name;
  }

  /** An expression that calls a function of ours. */
  call(callee: (...args: never[]) => Resumable<Anything>, ...args: (Operand | string | number)[]): string {
    return `${this.ref(callee)}(${args.map((arg) => (arg instanceof Operand ? this.boxed(arg) : arg)).join(",")})`;
  }

  constant(value: Value): Operand {
    const shape = shapeOf(value);
    const isLiteral = typeof value === "boolean" || value === null;
    const code = typeof value === "number" ? numberLiteral(value) : isLiteral ? `${value}` : this.ref(value);
    return new Operand(code, isStable(shape) ? shape : null, value);
  }

  // The stack

  peek(below = 0): Operand {
    return this.slots[this.slots.length - 1 - below];
  }

  top(count: number): Operand[] {
    return this.slots.slice(this.slots.length - count);
  }

  /** Ends an instruction: drops its operands and pushes its results. */
  replace(count: number, ...results: Operand[]): void {
    this.slots.splice(this.slots.length - count, count, ...results);
  }

  // Variables

  /** Variables that none of the states uses. */
  allocate(hasValue: boolean, hasFloat: boolean, shape: Shape | null, states: readonly State[] = [this]): Operand {
    const values: boolean[] = [];
    const floats: boolean[] = [];
    for (const { slots } of states) {
      for (const { variable, floatVariable } of slots) {
        if (variable !== NO_VARIABLE) values[variable] = true;
        if (floatVariable !== NO_VARIABLE) floats[floatVariable] = true;
      }
    }
    const variable = hasValue ? this.values.take(values) : NO_VARIABLE;
    return Operand.inVariables(variable, hasFloat ? this.floats.take(floats) : NO_VARIABLE, shape);
  }

  /** Keeps the variables of an operand that is in no slot, until the next instruction. */
  reserve({ variable, floatVariable }: Operand): void {
    if (variable !== NO_VARIABLE) this.values.reserved.push(variable);
    if (floatVariable !== NO_VARIABLE) this.floats.reserved.push(floatVariable);
  }

  /** Evaluates an expression now. */
  compute(expression: string, shape: Shape | null = null): Operand {
    const result = this.allocate(true, false, shape);
    this.emit(`${result.code}=${expression};`);
    return result;
  }

  computeFloat(expression: string): Operand {
    const result = this.allocate(false, true, FLOAT);
    this.emit(`${result.float}=${expression};`);
    return result;
  }

  /** An expression for the operand as a Value. */
  boxed(operand: Operand): string {
    if (operand.isPlain) return operand.code;
    const box = `new ${this.ref(PyFloat)}(${operand.float})`;
    return operand.isUnboxed ? box : `(${operand.code}===${this.ref(UNBOXED)}?${box}:${operand.code})`;
  }

  plain(operand: Operand): Operand {
    return operand.isPlain ? operand : this.compute(this.boxed(operand), operand.shape);
  }

  /**
   * For an operand that is about to get a name, and so may be boxed many times. Equal floats count as one object,
   * but a NaN equals nothing, so it must have its one box by then.
   */
  named(operand: Operand): Operand {
    if (operand.isPlain || this.slots.filter((slot) => slot.isHeldLike(operand)).length > 1) return operand;
    if (this.isGeneric) return this.plain(operand);
    const isNumber = `${operand.float}===${operand.float}`;
    this.guard(operand.isUnboxed ? isNumber : `${operand.code}!==${this.ref(UNBOXED)}||${isNumber}`);
    return operand;
  }

  list(operands: readonly Operand[]): string {
    return operands.map((operand) => this.boxed(operand)).join(",");
  }

  /** An expression for the number of an operand that is known to be an int or a float. */
  number(operand: Operand): string {
    if (operand.constant instanceof PyFloat) return numberLiteral(operand.constant.value);
    if (operand.shape === INT) return operand.code;
    return operand.isUnboxed ? operand.float : `${operand.code}.value`;
  }

  // Guards and exits

  exit(reason: Reason): number {
    const places: OpenCall[] = [];
    for (let frame: InlinedFrame | null = this.frame; frame !== null; frame = frame.caller)
      places.unshift({ routine: frame.routine, pc: frame.pc, base: frame.base, finish: frame.finish });
    const evidence = evidenceAt(this.routine, this.frame.pc);
    return this.unit.exits.push({ reason, places, slots: this.slots.slice(), evidence, taken: 0 }) - 1;
  }

  /** A statement that leaves. The engine compiles an addition that has never run as a deoptimisation, not a branch. */
  leaving(exit = this.sharedExit()): string {
    return `{at=z+${exit};break x}`;
  }

  deoptimise(reason: Reason): void {
    this.emit(this.leaving(this.exit(reason)));
    this.isDead = true;
  }

  /** Leaves if the interpreter has never run the instruction, and says so. */
  isUnreached(hasRun: boolean): boolean {
    if (hasRun || this.isGeneric) return false;
    this.deoptimise(Reason.Unreached);
    return true;
  }

  guard(condition: string): void {
    if (condition !== "true") this.emit(`if(!(${condition}))${this.leaving()}`);
  }

  /** A condition that holds if the operand has a shape. */
  test(operand: Operand, shape: Shape): string {
    if (operand.shape !== null) return `${operand.shape === shape}`;
    if (shape === NONE) return `${operand.code}===null`;
    if (TYPE_NAMES.has(shape)) return `typeof ${operand.code}==="${TYPE_NAMES.get(shape)}"`;
    return `${operand.code}?.shape===${this.ref(shape)}`;
  }

  /** Guards that the operand has a shape, and gives it as such. */
  expect(operand: Operand, shape: Shape): Operand {
    if (operand.shape === shape) return operand;
    if (shape === FLOAT && operand.isSplit) {
      const unboxed = this.allocate(false, true, FLOAT);
      // A NaN keeps its box.
      const fromBox = `if(!(${this.test(operand, FLOAT)}&&(${unboxed.float}=${operand.code}.value)===${unboxed.float}))${this.leaving()}`;
      this.emit(`if(${operand.code}===${this.ref(UNBOXED)})${unboxed.float}=${operand.float};else ${fromBox}`);
      return this.learn(operand, unboxed);
    }
    this.guard(this.test(operand, shape));
    if (operand.shape !== null) return new Operand("(void 0)", shape);
    return this.learn(operand, new Operand(operand.code, shape, operand.constant, operand.variable));
  }

  /** Guards that the operand is one object. */
  expectValue(operand: Operand, value: Value): Operand {
    const constant = this.constant(value);
    if (operand.constant === value) return operand;
    this.guard(`${this.boxed(operand)}===${constant.code}`);
    return operand.constant === undefined ? this.learn(operand, constant) : constant;
  }

  /** Has each slot that holds `old` hold `known` in its place. */
  learn(old: Operand, known: Operand): Operand {
    const { slots } = this;
    // The instruction's exit still reads the old variables.
    this.reserve(old);
    for (let i = 0; i < slots.length; i++) if (slots[i].isHeldLike(old)) slots[i] = known;
    return known;
  }

  /** Forgets one shape of instances, or all. */
  forgetShapes(only?: Shape): void {
    const { slots } = this;
    for (let i = 0; i < slots.length; i++) {
      const { shape } = slots[i];
      if (shape !== null && !isStable(shape) && (only ?? shape) === shape) slots[i] = slots[i].withShape(null);
    }
  }

  /** For an expression that may raise, but runs no Python code. */
  raising(expression: string): string {
    return `(at=${this.sharedExit()},${expression})`;
  }

  /** For an expression that may do anything. */
  reentrant(expression: string, notesSite = true): string {
    const exit = this.frame.finish === null ? this.sharedExit() : this.exit(Reason.Guard);
    for (let frame: InlinedFrame | null = this.frame; frame !== null; frame = frame.caller) frame.isOnStack = true;
    this.forgetShapes();
    this.isChecked = false;
    return `(at=${exit},${notesSite ? `${this.noteSite(this.frame)},` : ""}${expression})`;
  }

  /** `reentrant`, where what follows in generated code must also be done if it is set aside. */
  reentrantThen(expression: string, finish: Finish | null): string {
    this.frame.finish = finish;
    const code = this.reentrant(expression);
    this.frame.finish = null;
    return code;
  }

  /** An expression that tells callees where a frame is. */
  noteSite({ depth, routine, pc }: InlinedFrame): string {
    return `${this.ref(callSites)}[${depth === 0 ? "d" : `d+${depth}`}&${CALL_SITE_MASK}]=${siteNumber(routine, pc)}`;
  }

  // Assumptions

  /** Relies, from here on, on a fact whose dependents these are. */
  assume(dependents: Assumption[], assumption = this.dependent): void {
    addDependent(dependents, assumption);
    if (!this.isChecked) this.guard(`${this.ref(this.unit.assumptions)}.hold`);
    this.isChecked = true;
  }

  /** Relies on what a type's MRO has under some names. */
  assumeLookups(type: PyType, ...names: string[]): void {
    if (!type.isHeap) return;
    const { unit, routine } = this;
    const { pc } = this.frame;
    const invalidate = (): void => {
      const { invalidatedOnce, generic } = historyOf(routine);
      if (unit.assumptions.hold) (invalidatedOnce.has(pc) ? generic : invalidatedOnce).add(pc);
      unit.invalidate();
    };
    const assumption = unit.weakly({ invalidate });
    const known = this.assumed.get(type) ?? new Set();
    this.assumed.set(type, known);
    const dependents = (type.dependents ??= new Map<string, Assumption[]>());
    for (const name of names) {
      if (!dependents.has(name)) dependents.set(name, []);
      this.assume(known.has(name) ? [] : dependents.get(name)!, assumption);
      known.add(name);
    }
  }

  /** The exit that starts the present instruction anew. */
  sharedExit(): number {
    return this.guardExit >= 0 ? this.guardExit : (this.guardExit = this.exit(Reason.Guard));
  }
}
