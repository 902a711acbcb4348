/**
 * Holding an interpreter to its limits. Time and output are allowed to each call. Depth, files and memory are the
 * interpreter's as a whole, so for those the strictest of the open calls decides. Threads that outlive every call go on
 * with what the latest one had left.
 */
import type { MemoryVolume } from "../host/memory/memory-volume.ts";
import { current } from "../objects/model/state.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import type { Scheduler } from "../vm/threads/scheduler.ts";
import type { Thread } from "../vm/threads/thread.ts";
import type { Limits } from "./api.ts";
import type { LimitError } from "./errors.ts";
import { MemoryMeter } from "./memory-meter.ts";
import type { Heap } from "./platform.ts";

/** What one call has left. */
export interface Allowance {
  limits: Limits;
  deadline: number;
  cpuMs: number;
  outputBytes: number;
  /** The thread that runs it, once that has started. */
  thread: Thread | null;
}

/** What the limits on memory and files need to know. */
export interface Surroundings {
  volume: MemoryVolume;
  heap: Heap | undefined;
  /** The size at which an isolated interpreter's process is killed. Only a stricter limit needs measuring here. */
  processMb: number | undefined;
  /** What the interpreter's state holds that leads to the host's objects. */
  outside: object[];
}

function timeFor({ timeMs, cpuMs = Infinity }: Limits): Pick<Allowance, "deadline" | "cpuMs"> {
  return { deadline: timeMs === undefined ? Infinity : performance.now() + timeMs, cpuMs };
}

export class Budget {
  /** Keeps `ranMs` right even where no limit needs it. Set it before `enforce`. */
  isAlwaysCounting = false;
  /** While a journal is replayed, it says where time ran out. */
  ignoresTime = false;
  /** The interpreter's own. */
  limits: Limits = {};
  private readonly interpreter = currentInterpreter();
  private surroundings: Surroundings | null = null;
  private meter: MemoryMeter | null = null;
  /** Of the open calls, oldest first; or only the latest call's, if none is open. */
  private allowances: Allowance[] = [];
  private isIdle = true;
  /** Some call in `allowances` has limits of its own. */
  private isCustom = false;
  private countsCpu = false;
  private charged: Thread | null = null;
  private chargedSince = 0;
  private totalMs = 0;
  /** The recursion limit from before the host's limit on depth. */
  private usualDepth = 0;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly exceed: (limit: LimitError["limit"]) => never,
  ) {}

  enforce(limits: Limits, surroundings: Surroundings): void {
    this.limits = limits;
    this.surroundings = surroundings;
    this.allowances = [];
    surroundings.volume.hostBytes = surroundings.volume.usedBytes;
    surroundings.volume.beforeGrowth = (bytes) => this.meter?.checkSize(bytes);
    this.scheduler.limits.onSwitch = (thread) => void this.switchTo(thread);
    this.apply();
  }

  /** How long Python has run in all. */
  get ranMs(): number {
    return this.totalMs + (this.charged === null ? 0 : performance.now() - this.chargedSince);
  }

  /** Gives the interpreter other limits. The open calls have their time and output afresh. */
  renew(limits: Limits): void {
    for (const allowance of this.allowances) {
      if (allowance.limits === this.limits) allowance.limits = limits;
      Object.assign(allowance, timeFor(allowance.limits), { outputBytes: allowance.limits.outputBytes ?? Infinity });
    }
    this.limits = limits;
    this.apply();
  }

  /** With `mayNest`, a call that is made while Python runs, by a function of the host's, has the running call's limits. */
  open(own: Limits | undefined, mayNest: boolean): Allowance {
    const { running } = this.scheduler;
    const outer = running === null || !mayNest ? undefined : (this.ownerOf(running) ?? this.allowances.at(-1));
    let limits = outer?.limits ?? this.limits;
    if (own !== undefined)
      limits = { ...limits, ...Object.fromEntries(Object.entries(own).filter(([, n]) => n !== undefined)) };
    const allowance: Allowance = {
      limits,
      ...timeFor(limits),
      outputBytes: limits.outputBytes ?? Infinity,
      thread: null,
    };
    if (this.isIdle) this.allowances.length = 0;
    this.isIdle = false;
    this.allowances.push(allowance);
    if (this.isCustom || limits !== this.limits) this.apply();
    return allowance;
  }

  close(allowance: Allowance): void {
    allowance.thread = null;
    if (this.allowances.length === 1) this.isIdle = true;
    else this.allowances.splice(this.allowances.lastIndexOf(allowance), 1);
    if (this.isCustom) this.apply();
  }

  /** The calls that a stop has ended learn of it only later, and must not stop the next one meanwhile. */
  forgive(): void {
    for (const allowance of this.allowances) allowance.deadline = allowance.cpuMs = allowance.outputBytes = Infinity;
  }

  /** From now on the time is this thread's, or with null not Python's at all. Gives whose it was. */
  switchTo(thread: Thread | null): Thread | null {
    const previous = this.charged;
    if (this.countsCpu) this.charge(performance.now());
    this.charged = thread;
    this.meter?.moveTo(thread !== null ? "python" : this.scheduler.running !== null ? "host" : "outside");
    return previous;
  }

  /** A call's last step may have been its largest, and no checkpoint follows it. */
  checkMemory(): void {
    if (this.meter?.wantsCensus(performance.now())) this.meter.takeCensus();
  }

  admitOutput(count: number): void {
    for (const allowance of this.allowances) if ((allowance.outputBytes -= count) < 0) this.exceed("outputBytes");
  }

  private ownerOf(thread: Thread): Allowance | undefined {
    return this.allowances.findLast((allowance) => allowance.thread === thread);
  }

  private charge(now: number): void {
    const { charged, allowances } = this;
    const elapsed = now - this.chargedSince;
    this.chargedSince = now;
    if (charged === null) return;
    this.totalMs += elapsed;
    const isShared = this.ownerOf(charged) === undefined;
    for (const allowance of allowances) if (isShared || allowance.thread === charged) allowance.cpuMs -= elapsed;
  }

  private readonly check = (): void => {
    const now = performance.now();
    if (this.countsCpu) this.charge(now);
    if (this.scheduler.threads.length === 0 || this.ignoresTime) return;
    for (const { deadline, cpuMs } of this.allowances) {
      if (now >= deadline) this.exceed("timeMs");
      if (cpuMs <= 0) this.exceed("cpuMs");
    }
  };

  private strictest(name: keyof Limits): number {
    if (this.allowances.length === 0) return this.limits[name] ?? Infinity;
    return Math.min(...this.allowances.map(({ limits }) => limits[name] ?? Infinity));
  }

  private apply(): void {
    this.isCustom = this.allowances.some(({ limits }) => limits !== this.limits);
    if (this.countsCpu) this.charge(performance.now());
    this.chargedSince = performance.now();
    this.countsCpu = this.isAlwaysCounting || this.strictest("cpuMs") < Infinity;
    if (this.surroundings === null) return;
    const bytes = this.strictest("fileBytes");
    this.surroundings.volume.quota = bytes === Infinity ? null : { bytes, exceeded: () => this.exceed("fileBytes") };
    this.limitDepth(this.strictest("depth"));
    this.limitMemory(this.strictest("memoryMb"), this.surroundings);
    const { limits } = this.scheduler;
    limits.guardsWaits = this.strictest("timeMs") < Infinity;
    // With a guard, checkpoints come by the clock, which the meter needs too.
    limits.guard = limits.guardsWaits || this.countsCpu || this.meter !== null ? this.check : null;
  }

  private limitMemory(megabytes: number, { volume, heap, processMb = Infinity, outside }: Surroundings): void {
    const { heapWatchers } = this.interpreter;
    if (megabytes >= processMb) {
      if (this.meter !== null) heapWatchers.splice(heapWatchers.indexOf(this.meter), 1);
      this.meter = null;
      return;
    }
    if (this.meter === null) {
      // Without a limit of its own, nobody has been watching what it holds.
      const isLate = this.limits.memoryMb === undefined || this.limits.memoryMb >= processMb;
      heapWatchers.push((this.meter = new MemoryMeter(heap, volume, outside, isLate, () => this.exceed("memoryMb"))));
    }
    this.meter.limit = megabytes * 2 ** 20;
  }

  private limitDepth(depth: number): void {
    const { interpreter } = this;
    if (depth === interpreter.greatestRecursionLimit) return;
    if (interpreter.greatestRecursionLimit === Infinity) this.usualDepth = interpreter.recursionLimit;
    interpreter.greatestRecursionLimit = depth;
    interpreter.recursionLimit = depth === Infinity ? this.usualDepth : depth;
    if (this.scheduler.running !== null && current.interpreter === interpreter) {
      current.recursionLimit = interpreter.recursionLimit;
      current.checkDepth = Math.min(current.checkDepth, interpreter.recursionLimit);
    }
  }
}
