/**
 * A journal of all that goes into an interpreter, from which a Replay can bring a new one to the same state. This is
 * the part that writes: it stands between the host and the interpreter, and lets things in when turns.ts allows.
 */
import { current } from "../../objects/model/state.ts";
import { canWaitForPromise } from "../../vm/threads/blocking.ts";
import { afterEventLoopTurn } from "../../vm/threads/event-loop.ts";
import type { Wait } from "../../vm/threads/thread.ts";
import type { TurnOrder } from "../../vm/threads/turn-order.ts";
import { type Observer, Postponed } from "../bridge.ts";
import { disposedError, LimitError } from "../errors.ts";
import { unpackWheel } from "../packages/wheel.ts";
import { type Operation, perform } from "../remote/stand-ins.ts";
import type { Call, RequestName, Requests } from "../requests.ts";
import type { LocalSession } from "../session.ts";
import { attempt, conclude, Crossing, type Ending, endingOf, type Traffic } from "./crossing.ts";
import { withoutAddresses } from "./digests.ts";
import type {
  ClockName,
  Entry,
  HostCall,
  Request,
  Saved,
  Settlement,
  Setup,
  Stop,
  Summary,
  Target,
  Use,
} from "./format.ts";
import { Origins } from "./origins.ts";
import { ReadingsWriter, type StreamName } from "./readings.ts";
import type { Replay } from "./replay.ts";
import { Turns } from "./turns.ts";
import { captureVariables } from "./variables.ts";

/** How long threads may keep each other busy before what waits outside is let in between two of their turns. */
const STARVED_MS = 200;
/** How long one turn may last while something else waits. */
const LONGEST_TURN_MS = 1000;

const READS: ReadonlySet<Operation> = new Set(["get", "has", "symbol", "names", "bytes"]);

type Queued = { entry: Settlement } | { entry: Request; call: Call; finish: (result: Ending) => void };

/** A call of the host's that has not returned. One that is only a reading gets an entry if the host calls Python in it. */
interface OpenCall {
  readonly call: () => HostCall;
  /** Of its entry. */
  index: number | null;
  readonly lastId: number;
}

export class Journal implements Traffic, TurnOrder, Observer {
  readonly entries: Entry[] = [];
  readonly readings = new ReadingsWriter();
  readonly results = new Map<number, Summary>();
  readonly mounted = new Map<string, number>();
  readonly limits: Saved["limits"] = [];
  readonly crossing: Crossing;
  readonly origins: Origins;
  /** While this is set, it answers for the host. */
  replay: Replay | null = null;
  /** Until this settles, the host does not have its resumed session, and its functions should not be called. */
  handover: Promise<void> | null = null;
  /** How long Python ran before it was resumed, less what the replay took. */
  earlierMs = 0;
  inner!: LocalSession;
  turns!: Turns;
  /** A promise has been settled for Python, which learns of it only once the event loop has had a turn. */
  isSettling = false;
  /** The call that is being made could be a Postponed. */
  mayPostpone = false;
  private readonly queue: Queued[] = [];
  private readonly openCalls: OpenCall[] = [];
  private readonly awaited = new WeakSet<object>();
  private isNudged = false;
  /** The queue is to be let in before another turn begins. */
  private isAdmitting = false;

  constructor(
    readonly setup: Setup,
    private readonly moduleNames: string[],
    globals: Record<string, unknown>,
  ) {
    this.crossing = new Crossing(this, setup.convert.dates === true);
    this.origins = new Origins(this.crossing, globals);
  }

  /** For an interpreter that has started. */
  attach(inner: LocalSession): void {
    const { scheduler, budget } = inner.gate;
    this.inner = inner;
    this.turns = new Turns(
      scheduler,
      budget,
      (promise) => this.awaited.has(promise) || promise === inner.input.whenReady(),
    );
    scheduler.order = this;
    inner.gate.onStop = (reason) => this.noteStop(reason);
  }

  // What the host asks.

  request(name: Request["name"], args: unknown[], call: Call): unknown {
    if (name === "readFile" || name === "listFiles") return this.inner.request(name, args as [string], call);
    const entry = this.newRequest(name, args, call);
    this.admit(entry);
    return conclude(
      this.finish(
        entry.id,
        attempt(() => this.performRequest(entry, call)),
      ),
    );
  }

  requestAsync(name: RequestName, args: unknown[], call: Call): Promise<unknown> {
    return this.enqueueRequest({ ...this.newRequest(name, args, call), isAsync: true }, call);
  }

  askPython(target: number, object: object, operation: Use["operation"], args: unknown[]): unknown {
    if (this.isDisposed() && operation !== "symbol") throw disposedError();
    const entry: Use = { kind: "use", target, operation, args: this.crossing.pack(args), id: ++this.crossing.lastId };
    this.admit(entry);
    return conclude(
      this.finish(
        entry.id,
        attempt(() => this.performUse(entry, object)),
      ),
    );
  }

  hostPromiseSettled(promise: number, ending: Ending): void {
    if (this.isDisposed()) return;
    this.enqueue({ entry: { kind: "settle", promise, outcome: this.crossing.packOutcome(ending) } });
  }

  followPythonPromise(id: number, promise: Promise<unknown>): Promise<unknown> {
    const followed = this.follow(id, promise).then(conclude);
    followed.catch(() => {});
    return followed;
  }

  isDisposed(): boolean {
    return this.inner.gate.isDisposed;
  }

  diverge(how: string): never {
    if (this.replay === null) throw new Error(how);
    return this.replay.diverge(how);
  }

  save(): Saved {
    if (this.isDisposed()) throw disposedError();
    const { entries, openCalls, turns } = this;
    // A function that has not returned will be called again, so what it has asked of Python so far is left out.
    const [open] = openCalls;
    const length = open?.index ?? entries.length;
    const isCut = length < entries.length;
    const isBusy = open !== undefined || this.isSettling || !turns.isIdle;
    const unanswered = isCut && (entries[length] as HostCall);
    return {
      setup: this.setup,
      entries: entries.slice(0, length),
      tail: isCut ? entries[length].before : this.readings.readings,
      end: unanswered && !isStream(unanswered.target) ? { ...open.call() } : isBusy ? "busy" : "idle",
      queue: this.queue.map(({ entry }) => entry),
      results: [...this.results].filter(([id]) => !isCut || id <= open.lastId),
      limits: this.limits,
      modules: this.moduleNames,
      mounted: [...this.mounted],
      lastId: this.crossing.lastId,
      ranMs: Math.round(this.earlierMs + this.inner.gate.budget.ranMs),
    };
  }

  dispose(): void {
    this.inner.dispose();
    this.rejectQueue(disposedError());
  }

  // What Python asks.

  beforeCall(): void {
    this.mayPostpone = (this.replay !== null || this.handover !== null) && canWaitForPromise();
  }

  beforeWait(promise: object): void {
    this.awaited.add(promise);
    // It may be settled already. The thread must learn that before the next turn, not at whichever visit comes first.
    this.isSettling = true;
    this.nudge();
  }

  askHost(target: Target, operation: Operation, args: unknown[]): unknown {
    const { mayPostpone, crossing } = this;
    this.mayPostpone = false;
    if (READS.has(operation)) return this.read(target, operation, args[0] as string | number | undefined);
    const replayed = this.replay?.call(target, operation, args);
    if (replayed !== undefined) return conclude(replayed);
    if (mayPostpone && this.handover !== null) return new Postponed(this.handover);
    const [given, summary] = crossing.export(args);
    const call: HostCall = { kind: "call", target, operation, args: summary };
    const ending = this.leave(
      () => call,
      true,
      () => this.performOnHost(target, operation, given as unknown[]),
    );
    return this.answer(ending);
  }

  write(stream: StreamName, text: string, write: (text: string) => unknown): void {
    const comparable = withoutAddresses(text);
    if (this.replay?.write(stream, comparable)) return;
    this.readings.output(stream, comparable);
    this.turns.noteNews();
    const { length } = this.entries;
    const call = (): HostCall => ({ kind: "call", target: stream, operation: "apply", args: { digest: 0 } });
    const ending = this.leave(call, false, () => void write(text));
    if (ending.isThrown && this.entries.length === length) this.append(call());
    if (this.entries.length > length) this.answer(ending);
  }

  clock(name: ClockName, real: () => number): number {
    const value = this.replay?.clock(name) ?? real();
    this.readings.clock(name, value);
    this.turns?.noteNews();
    return value;
  }

  random(into: Uint8Array, real: (into: Uint8Array) => void): void {
    const known = this.replay?.random(into.length);
    if (known === undefined) real(into);
    else into.set(known);
    this.readings.random(into);
  }

  // The order of turns.

  runNext(): boolean {
    const { turns } = this;
    if (turns.isPumping && (this.isSettling || this.isAdmitting)) return this.nudge();
    if (this.replay !== null) return this.replay.runNext();
    const continued = turns.continueTurn();
    if (continued !== undefined) return this.afterTurn(continued);
    const { ranMs } = this.inner.gate.budget;
    if (turns.canAnyRun && ranMs - turns.lastIdle < STARVED_MS) return this.afterTurn(turns.beginTurn());
    turns.lastIdle = ranMs;
    const [wait, deadline] = turns.firstDeadline();
    this.isAdmitting = this.queue.length > 0 && turns.isPumping;
    if (deadline > performance.now()) return this.isAdmitting ? this.nudge() : this.afterTurn(turns.beginTurn());
    this.append({ kind: "timeout", wait, at: turns.position(false) });
    return turns.expire(wait);
  }

  isSliceOver(): boolean {
    if (this.replay !== null) return this.replay.isSliceOver();
    const { turns } = this;
    if (this.openCalls.length > 0) return false;
    const { ranMs } = this.inner.gate.budget;
    const canAdmit = this.queue.length > 0 && current.barriers === 0 && canWaitForPromise();
    // A replay finds a cut only nearly, so the time in which nothing waited does not count.
    if (!canAdmit && !turns.canAnyRun && turns.firstDeadline()[1] > performance.now()) turns.turnStart = ranMs;
    if (ranMs - turns.turnStart < LONGEST_TURN_MS) return false;
    this.append({ kind: "switch", at: turns.position(true) });
    turns.cut();
    return true;
  }

  adopt(wait: Wait): void {
    this.turns.adopt(wait);
  }

  nextDeadline(): number {
    return this.replay === null ? this.turns.firstDeadline()[1] : Infinity;
  }

  // The rest is shared with the replay.

  /** Has `drive` run after a turn of the event loop. It gives false, as `runNext` does when no thread runs. */
  nudge(): false {
    if (!this.isNudged) afterEventLoopTurn(() => this.drive());
    this.isNudged = true;
    return false;
  }

  /** When the last thread ends, the scheduler does not ask again. */
  afterTurn(hasRun: boolean): boolean {
    if (this.inner.gate.scheduler.threads.length === 0 && (this.queue.length > 0 || this.replay !== null)) this.nudge();
    return hasRun;
  }

  performRequest({ name, args, isAsync, limits, live }: Request, call: Call): unknown {
    const given = this.crossing.unpack(args) as Requests["run"];
    if (name === "addWheel") return unpackWheel(this.inner, (given as unknown[])[0] as Uint8Array);
    const options = { ...call, limits, live };
    return isAsync ? this.inner.requestAsync(name as "run", given, options) : this.inner.request(name, given, options);
  }

  performUse({ operation, args }: Use, object: object): unknown {
    if (operation !== "await")
      return perform(object, undefined, operation, this.crossing.unpack(args) as unknown[], false);
    return new Promise((resolve, reject) => (object as PromiseLike<unknown>).then(resolve, reject));
  }

  performOnHost(target: Target, operation: Operation, args: unknown[]): unknown {
    const held = this.crossing.held.get(target) ?? this.origins.find(target);
    return perform(held.value, held.owner, operation, args, true);
  }

  settle({ promise, outcome }: Settlement): void {
    this.crossing.unsettled.get(promise)?.(this.crossing.unpackOutcome(outcome));
    this.crossing.unsettled.delete(promise);
    this.isSettling = true;
    this.nudge();
  }

  /** Notes how a request, a use or a promise of Python's ended, and gives what the host is to have of it. */
  finish(id: number, ending: Ending): Ending {
    const known = this.results.get(id);
    const [exported, summary] = this.crossing.exportEnding(ending, known?.ids);
    if (known === undefined) this.results.set(id, summary);
    else this.replay?.checkResult(id, known, summary, ending);
    return exported;
  }

  follow(id: number, promise: Promise<unknown>): Promise<Ending> {
    return new Promise((resolve) => endingOf(promise, (ending) => resolve(this.finish(id, ending))));
  }

  enqueueRequest(entry: Request, call: Call): Promise<unknown> {
    return new Promise<Ending>((finish) => this.enqueue({ entry, call, finish })).then(conclude);
  }

  enqueue(queued: Queued): void {
    this.queue.push(queued);
    if (this.queue.length === 1 && this.mayAdmit()) this.admitQueued();
    else this.nudge();
  }

  append(entry: Entry): void {
    for (const open of this.openCalls) {
      if (open.index !== null) continue;
      open.index = this.entries.push({ ...open.call(), before: this.readings.take() }) - 1;
    }
    entry.before = this.readings.take();
    this.entries.push(entry);
    this.turns.noteEntry();
  }

  private drive(): void {
    this.isNudged = this.isSettling = false;
    if (this.replay !== null) return this.replay.drive();
    if (this.queue.length > 0 && this.mayAdmit()) this.admitQueued();
    if (this.queue.length === 0) this.isAdmitting = false;
    else if (this.isAdmitting || this.turns.isIdle) this.nudge();
    if (this.inner.gate.scheduler.threads.length > 0) this.inner.gate.scheduler.wake();
  }

  private mayAdmit(): boolean {
    const { turns } = this;
    if (this.replay !== null || this.isSettling || !turns.isPumping) return false;
    return this.isAdmitting ? turns.holder === undefined : turns.isIdle;
  }

  private admitQueued(): void {
    const queued = this.queue.shift()!;
    if (!("call" in queued)) {
      this.admit(queued.entry);
      return this.settle(queued.entry);
    }
    const { entry, call, finish } = queued;
    if (call.signal?.aborted) return finish({ value: call.signal.reason, isThrown: true });
    this.admit(entry);
    void this.follow(entry.id, this.performRequest(entry, call) as Promise<unknown>).then(finish);
  }

  private rejectQueue(reason: unknown): void {
    for (const queued of this.queue.splice(0)) {
      if ("call" in queued) queued.finish({ value: reason, isThrown: true });
      else this.queue.push(queued);
    }
  }

  private newRequest(name: Request["name"], args: unknown[], { signal, limits, live }: Call): Request {
    if (this.isDisposed()) throw disposedError();
    signal?.throwIfAborted();
    return {
      kind: "request",
      name,
      args: this.crossing.pack(args),
      id: ++this.crossing.lastId,
      limits: limits && { ...limits },
      live,
    };
  }

  /** Writes down something from outside, which takes effect at once. */
  private admit(entry: Entry): void {
    const { turns } = this;
    if (this.openCalls.length > 0) return this.append(entry);
    // A thread that a promise has just freed may not know it yet.
    entry.at = turns.position(false) ?? (this.isSettling ? { turns: turns.count } : undefined);
    this.append(entry);
    turns.cut();
    if (entry.at === undefined) turns.lastIdle = turns.turnStart;
  }

  private noteStop(reason: unknown): void {
    if (this.isDisposed()) return;
    if (this.replay !== null) return this.replay.noteStop(reason);
    const entry: Stop & Entry = { kind: "stop", limit: reason instanceof LimitError ? reason.limit : undefined };
    const { running } = this.inner.gate.scheduler;
    if (this.openCalls.length === 0 || entry.limit !== undefined)
      entry.at = this.turns.position(running !== null && running.wait === null);
    if (entry.at?.ms !== undefined) entry.variables = captureVariables(this.inner.globals);
    this.append(entry);
    this.rejectQueue(reason);
    this.nudge();
  }

  private leave(call: () => HostCall, hasEntry: boolean, action: () => unknown): Ending {
    if (hasEntry) this.append({ ...call() });
    this.openCalls.push({ call, index: hasEntry ? this.entries.length - 1 : null, lastId: this.crossing.lastId });
    const ending = attempt(action);
    this.openCalls.pop();
    return ending;
  }

  private answer(ending: Ending): unknown {
    const outcome = this.crossing.packOutcome(ending);
    this.append({ kind: "answer", outcome });
    return conclude(this.crossing.unpackOutcome(outcome));
  }

  private read(target: Target, operation: Operation, key: string | number | undefined): unknown {
    const replayed = this.replay?.read(target, operation, key);
    if (replayed !== undefined) return conclude(replayed);
    const { length } = this.entries;
    const call = (): HostCall => ({ kind: "call", target, operation, args: this.crossing.export([key])[1] });
    const ending = this.leave(call, false, () => this.performOnHost(target, operation, [key]));
    if (this.entries.length > length) return this.answer(ending);
    const outcome = this.crossing.packOutcome(ending);
    this.readings.member([target, operation, key, outcome]);
    return conclude(this.crossing.unpackOutcome(outcome));
  }
}

function isStream(target: Target): target is StreamName {
  return target === "stdout" || target === "stderr";
}
