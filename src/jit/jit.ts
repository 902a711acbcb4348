/** The JIT: decides what to compile, and makes functions of what the emitter writes. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import { Op } from "../bytecode/opcodes.ts";
import { dictType } from "../objects/dict/dict.ts";
import { debugging } from "../objects/model/errors.ts";
import { typeOf } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { type Frame, FrameState } from "../vm/frame.ts";
import { COLD, type Compiler, type Entry, type FrameEntry, type Routine } from "../vm/routine.ts";
import { Emitter } from "./emitter.ts";
import { checkFields } from "./fields.ts";
import { historyOf } from "./history.ts";
import { variablesOf } from "./layout.ts";
import { deoptimise, interpretCall } from "./deoptimise.ts";
import { InlinedFrame } from "./inlined-frame.ts";
import { type JitMode, THRESHOLDS } from "./modes.ts";
import { IN_FRAME, NO_VARIABLE, NULL, Operand } from "./operand.ts";
import { FUNCTION_ENTRY, Reason, Unit } from "./unit.ts";

/** Many functions grow hot at once, while the JIT itself is cold. A short program should not have to wait for them all. */
const REST_FACTOR = 3;
const LONGEST_REST_MS = 20;
/** In instructions and in characters. The engine would not optimise more, and the interpreter is then faster. */
const LARGEST_ROUTINE = 4000;
const LONGEST_SOURCE = 60_000;
const MOST_GENERATIONS = 40;
const UNITS_A_ROUND = 24;
const MOST_EXTRA_ROUNDS = 20;

/** The engine shares what it has learnt between functions of equal text. */
const serial = { last: 0 };

function isCompilable(routine: Routine): boolean {
  if (routine.isInspected) return false;
  return routine.decoded!.words.length <= LARGEST_ROUTINE && historyOf(routine).generation < MOST_GENERATIONS;
}

function usesNamespace(routine: Routine): boolean {
  return routine.decoded!.words.some((word) => (word & 0xff) === Op.LOAD_NAME || (word & 0xff) === Op.STORE_NAME);
}

const variables = (prefix: string, from: number, to: number): string[] =>
  Array.from({ length: to - from }, (_, i) => `${prefix}${from + i}`);

/** `parameters` are the first variables, unless it is a frame that is entered. */
function assemble(e: Emitter, parameters: string[], prologue: string, depth: string): unknown {
  const values = variables("v", 0, e.values.size);
  const floats = variables("f", 0, e.floats.size);
  const locals = [...values.filter((name) => !parameters.includes(name)), ...floats.map((name) => `${name}=0`)];
  const exit = e.call(deoptimise, e.ref(e.unit), "at", "thrown", depth, `[${values}]`, `[${floats}]`);
  const name = debugging.showsStacks ? e.unit.routine.code.name.replace(/\W/g, "") : "";
  const source = `"use strict";return(function py${++serial.last}_${name}(${parameters}){
let ${["at=0", "z=0", "thrown", ...locals]};${prologue}
x:try{
${e.out.filter(Boolean).join("\n")}
}catch(error){thrown=error}
return ${exit}})`;
  if (source.length > LONGEST_SOURCE) return undefined;
  if (debugging.showsStacks) checkFields(source);
  e.unit.held = [...e.constants.keys(), ...e.unit.exits.flatMap(({ slots }) => slots.map(({ constant }) => constant))];
  debugging.jitLog?.(
    `compiled ${name} at ${e.unit.entry}, generation ${historyOf(e.unit.routine).generation}\n${source}`,
  );
  return new Function(...e.constants.values(), source)(...e.constants.keys());
}

function compileFunction(unit: Unit): Entry | undefined {
  const { routine } = unit;
  const e = new Emitter(unit);
  const parameters = Array.from({ length: routine.parameterCount + 1 }, () => e.allocate(true, false, null));
  const unbound = Array.from({ length: routine.decoded!.localCount - routine.parameterCount }, () => NULL);
  e.slots = [...parameters, ...unbound];
  const outermost = (e.frame = new InlinedFrame(e, routine, 1, null));
  e.exit(Reason.Planned);
  outermost.translate();
  const state = e.ref(current);
  const names = parameters.map(({ code }) => code);
  if (!outermost.isOnStack) return assemble(e, names, "", `${state}.depth+1`) as Entry;
  const check = `if(d+${e.inlinedDepth}>${state}.checkDepth)return ${e.call(interpretCall, ...names)};`;
  return assemble(e, names, `const d=${state}.depth+1;${check}${state}.depth=d;`, "d") as Entry;
}

function compileFrame(unit: Unit, frame: Frame): FrameEntry | undefined {
  const { routine } = unit;
  const { localCount } = routine.decoded!;
  const e = new Emitter(unit);
  const outermost = (e.frame = new InlinedFrame(e, routine, 1, null, frame.pc));
  const { used } = variablesOf(routine.decoded!, outermost.steps);
  const { slots } = e;
  let loads = "";
  slots.push(NULL);
  for (let i = 0; i < frame.sp; i++) {
    const isLoaded = i >= localCount || used.has(i);
    slots.push(isLoaded ? Operand.inVariables(e.values.size++, NO_VARIABLE, null) : IN_FRAME);
    if (i >= localCount) slots[i + 1].orEmpty();
    if (isLoaded) loads += `${slots[i + 1].code}=slots[${i}];`;
  }
  e.exit(Reason.Planned);
  outermost.translate();
  const isGlobal = usesNamespace(routine) ? `if(frame.locals!==${e.ref(routine.globals)})return;` : "";
  const isDeep = e.inlinedDepth > 0 ? `if(d+${e.inlinedDepth}>${e.ref(current)}.checkDepth)return;` : "";
  const enter = outermost.isOnStack
    ? `${e.noteSite(Object.assign(outermost, { pc: frame.pc }))};frame.state=${FrameState.Shadow};`
    : "";
  return assemble(
    e,
    ["frame", "batch"],
    `const d=frame.depth,slots=frame.slots;${isGlobal}${isDeep}${enter}${loads}`,
    "d",
  ) as FrameEntry;
}

class Jit implements Compiler {
  /** A routine keeps its own compiled code alive, and nothing else should. */
  private readonly units = new Set<WeakRef<Unit>>();

  /** No compiling before this time. */
  private restsUntil = 0;
  private hasDiscarded = false;

  constructor(
    readonly threshold: number,
    /** How many times as long as a compilation took the program runs before the next. */
    private readonly restFactor: number,
  ) {}

  compileEntry(routine: Routine): void {
    if (performance.now() < this.restsUntil) return void (routine.heat = -this.threshold >> 2);
    if (this.mustWaitLonger(routine)) return void (routine.heat = -this.threshold);
    const isFunction = (routine.code.flags & CodeFlag.Optimized) !== 0 && !usesNamespace(routine);
    const entry = isFunction && this.compile(routine, FUNCTION_ENTRY, compileFunction);
    if (entry) routine.entry = entry;
    else routine.heat = COLD;
  }

  compileFrameEntry(frame: Frame): void {
    const { routine, pc } = frame;
    const { visits, generation } = historyOf(routine);
    visits.set(pc, (visits.get(pc) ?? 0) + 1);
    if (visits.get(pc)! < (this.threshold >> 4) * (generation + 1) + this.threshold * this.extraRounds) return;
    if (performance.now() < this.restsUntil) return void visits.set(pc, 0);
    const hasNames = !usesNamespace(routine) || (frame.locals === routine.globals && typeOf(frame.locals) === dictType);
    const entry = hasNames && this.compile(routine, pc, (unit) => compileFrame(unit, frame));
    if (entry) (routine.frameEntries ??= routine.sites.map(() => undefined))[pc] = entry;
    else routine.heat = COLD;
  }

  discardAll(): void {
    for (const unit of this.liveUnits()) unit.invalidate();
  }

  discardUnless(mayHold: (held: unknown) => boolean): boolean {
    for (const unit of this.liveUnits()) if (!unit.held.every(mayHold)) unit.release();
    const { hasDiscarded } = this;
    this.hasDiscarded = false;
    return hasDiscarded;
  }

  private liveUnits(): Unit[] {
    for (const link of this.units) if (link.deref() === undefined) this.units.delete(link);
    return Array.from(this.units, (link) => link.deref()!);
  }

  /**
   * New code is slower than the interpreter until the engine has optimised it, and waits in line for that. So the
   * more is compiled already, the more often a routine must reach the threshold.
   */
  private get extraRounds(): number {
    return this.restFactor === 0 ? 0 : Math.min(Math.floor(this.units.size / UNITS_A_ROUND), MOST_EXTRA_ROUNDS);
  }

  private mustWaitLonger(routine: Routine): boolean {
    if (this.extraRounds === 0) return false;
    const { visits } = historyOf(routine);
    visits.set(FUNCTION_ENTRY, (visits.get(FUNCTION_ENTRY) ?? 0) + 1);
    return visits.get(FUNCTION_ENTRY)! <= this.extraRounds;
  }

  private compile<T>(routine: Routine, entry: number, translate: (unit: Unit) => T): T | undefined {
    if (!isCompilable(routine)) return undefined;
    const unit = new Unit(routine, entry, this.threshold, () => (this.hasDiscarded = this.units.delete(link)));
    const link: WeakRef<Unit> = new WeakRef(unit);
    try {
      const start = performance.now();
      const compiled = translate(unit);
      const end = performance.now();
      this.restsUntil = end + Math.min((end - start) * this.restFactor, LONGEST_REST_MS);
      if (compiled !== undefined && this.units.add(link).size % UNITS_A_ROUND === 0) this.liveUnits();
      return compiled;
    } catch (error) {
      // Hand-made bytecode, a full stack or a ban on `eval`: the interpreter can do without.
      if (debugging.showsStacks && !(error instanceof RangeError)) throw error;
      return undefined;
    }
  }
}

/** One for each interpreter. */
export function createJit(mode: JitMode): Compiler | null {
  return mode === "off" ? null : new Jit(THRESHOLDS[mode], mode === "eager" ? 0 : REST_FACTOR);
}
