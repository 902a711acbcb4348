/**
 * Bringing a new interpreter to the state of a saved one. The journal's entries are fed in again, and whatever Python
 * asks of the host must be what it asked before: it gets the same answer, and the host hears nothing. At the first
 * difference the interpreter is stopped for good.
 */
import { Abort } from "../../objects/model/errors.ts";
import { current, ticks } from "../../objects/model/state.ts";
import { afterEventLoopTurn } from "../../vm/threads/event-loop.ts";
import { LimitError, PythonError, ResumeError } from "../errors.ts";
import type { Operation } from "../remote/stand-ins.ts";
import { attempt, conclude, type Ending, endingOf } from "./crossing.ts";
import type { ClockName, Entry, HostCall, Outcome, Request, Saved, Stop, Summary, Target } from "./format.ts";
import type { Journal } from "./journal.ts";
import { ReadingsReader, type StreamName } from "./readings.ts";
import { restoreVariables } from "./variables.ts";

/** A turn that was cut short is cut sooner, so that a faster machine does not run past the place. A stop is not. */
const SHARE_OF_CUT_TURN = 0.25;
/** A replay that runs this much longer than the first run did is taken to be in a loop that the first run left. */
const SLOWEST = { factor: 30, slackMs: 10_000 };
const MOST_EXTRA_CLOCK_READS = 10_000;
/** These stop a replay by themselves, at the very same place. */
const EXACT_LIMITS = new Set(["outputBytes", "fileBytes"]);

export class Replay {
  /** Settles with the results of the calls that are still open, once the journal has been used up. */
  readonly finished: Promise<Promise<unknown>[]>;
  private settle!: (ending: Ending) => void;
  private failure: ResumeError | null = null;
  private reader: ReadingsReader;
  private extraClockReads = 0;
  /** The latest answer to each question about a member, for a release that asks once more than the first did. */
  private readonly members = new Map<string, Outcome>();
  /** How to ask again for each promise that a function returned and that is not settled. */
  private readonly unanswered = new Map<number, () => unknown>();
  private readonly unchecked: Set<number>;
  private readonly pending: Promise<unknown>[] = [];
  /** The latest request to run code, for messages. */
  private place = "at its start";
  private runs = 0;
  /** Of the host's functions, for messages. */
  private readonly names = new Map<Target, string>();
  private threadCount = 0;
  private isStopping = false;

  constructor(
    private readonly journal: Journal,
    private readonly saved: Saved,
    /** Runs just before the host is in charge again. */
    private readonly onFinish: () => void,
  ) {
    this.finished = new Promise<Ending>((settle) => (this.settle = settle)).then(conclude) as Promise<
      Promise<unknown>[]
    >;
    this.finished.catch(() => {});
    this.reader = this.newReader();
    for (const [id, summary] of saved.results) journal.results.set(id, summary);
    this.unchecked = new Set(journal.results.keys());
    journal.crossing.lastId = saved.lastId;
    journal.crossing.replayed = new Map();
  }

  private get next(): Entry | undefined {
    return this.saved.entries[this.journal.entries.length];
  }

  diverge(how: string): never {
    this.fail(
      new ResumeError("diverged", `the saved session went differently when it was replayed: ${this.place}, ${how}`),
    );
    throw new Abort(this.failure);
  }

  // What Python asks. Undefined means that the replay has just ended, and the host is to answer.

  call(target: Target, operation: Operation, args: unknown[]): Ending | undefined {
    this.catchUp();
    const { next, saved, journal } = this;
    if (next === undefined && saved.end === "busy") return void this.finish();
    const expected = next ?? saved.end;
    const name = this.nameOf(target);
    if (typeof expected === "string" || expected.kind !== "call")
      this.diverge(`Python used ${name}, which it had not done there`);
    if (expected.target !== target || expected.operation !== operation)
      this.diverge(`Python used ${name}, where it had used ${this.nameOf(expected.target)}`);
    const [given, { digest }] = journal.crossing.export(args, expected.args.ids);
    if (digest !== expected.args.digest) this.diverge(`Python gave ${name} other arguments`);
    if (next === undefined) return void this.finish();
    const outcome = this.answerTo(expected);
    const first = "value" in outcome && Array.isArray(outcome.value.root) ? outcome.value.nodes[0] : undefined;
    if (first?.kind === "promise")
      this.unanswered.set(first.id, () => journal.performOnHost(target, operation, given as unknown[]));
    return journal.crossing.unpackOutcome(outcome);
  }

  read(target: Target, operation: Operation, key: string | number | undefined): Ending | undefined {
    const { journal, next } = this;
    const question = `${target} ${operation} ${key}`;
    const isCall = next?.kind === "call" && next.target === target && next.operation === operation;
    const known = this.reader.member(target, operation, key);
    const outcome = known ?? (isCall || this.mayEndHere() ? undefined : this.members.get(question));
    if (outcome === undefined) return this.call(target, operation, [key]);
    if (known !== undefined && "value" in known) {
      journal.origins.noteRead(known.value, () => journal.performOnHost(target, operation, [key]));
      const [first] = known.value.nodes;
      if (first?.kind === "function" && typeof key === "string") this.names.set(first.id, key);
    }
    this.members.set(question, outcome);
    journal.readings.member([target, operation, key, outcome]);
    this.afterReading();
    return journal.crossing.unpackOutcome(outcome);
  }

  /** False if the replay has just ended. */
  write(stream: StreamName, text: string): boolean {
    if (!this.reader.output(stream, text.length)) {
      this.catchUp();
      if (this.mayEndHere()) return (this.finish(), false);
      if (stream === "stdout")
        this.diverge(`Python printed ${JSON.stringify(text.slice(0, 60))}, which it had not done`);
    }
    this.journal.readings.output(stream, text);
    const { next } = this;
    if (next?.kind === "call" && next.target === stream && this.reader.hasWrittenAll(stream))
      conclude(this.journal.crossing.unpackOutcome(this.answerTo(next)));
    else this.afterReading();
    return true;
  }

  clock(name: ClockName): number | undefined {
    const value = this.reader.clock(name);
    if (value !== undefined) return (this.afterReading(), value);
    if (this.journal.inner !== undefined && this.mayEndHere()) return void this.finish();
    if (++this.extraClockReads > MOST_EXTRA_CLOCK_READS && name !== "files") {
      this.catchUp();
      this.diverge("Python went on looking at the clock");
    }
    return this.journal.readings.clocks[name];
  }

  random(length: number): Uint8Array | undefined {
    const bytes = this.reader.random(length);
    if (bytes !== undefined) return (this.afterReading(), bytes);
    this.catchUp();
    if (!this.mayEndHere()) this.diverge("Python asked for random bytes, which it had not done there");
    return void this.finish();
  }

  checkResult(id: number, known: Summary, found: Summary, ending: Ending): void {
    this.unchecked.delete(id);
    // A call that was stopped has no result to compare.
    if (known.digest === found.digest || known.digest === 0 || this.failure !== null) return;
    const error = ending.isThrown && ending.value instanceof PythonError && ending.value;
    attempt(() => this.diverge(error ? `Python raised ${error.type}: ${error.message}` : "Python gave another result"));
  }

  // The order of turns.

  runNext(): boolean {
    const { journal } = this;
    const { turns } = journal;
    this.check();
    if (this.next === undefined && this.mayEndHere() && this.reader.isUsedUp && turns.isPumping) return journal.nudge();
    const continued = turns.continueTurn();
    if (continued !== undefined) return this.afterTurn(continued);
    const { next } = this;
    if (next === undefined || !this.isDue(next)) {
      if (turns.canAnyRun) return this.afterTurn(turns.beginTurn());
    } else if (next.kind === "timeout" || next.kind === "switch" || next.kind === "stop") {
      this.feed();
      if (next.kind === "stop")
        throw this.journal.inner.gate.scheduler.limits.pending ?? new Abort(this.stopReason(next));
      return true;
    }
    if (turns.isPumping) return journal.nudge();
    if (turns.canAnyRun) return turns.beginTurn();
    if (turns.firstDeadline()[0] >= 0) this.diverge("Python waited, where it had not");
    return false;
  }

  isSliceOver(): boolean {
    const { next, journal } = this;
    const { turns } = journal;
    this.check();
    const ms = next?.at?.ms;
    if (next === undefined || ms === undefined || turns.count < next.at!.turns) return false;
    if (next.kind === "stop") {
      if (!EXACT_LIMITS.has(next.limit ?? "") && this.reader.isUsedUp && turns.sinceNewsMs >= ms) this.catchUp();
      return false;
    }
    if (!this.reader.isUsedUp || turns.sinceNewsMs < Math.floor(ms * SHARE_OF_CUT_TURN)) return false;
    if (next.kind === "switch") this.take();
    else if (current.barriers > 0) return false;
    turns.cut();
    return true;
  }

  /** Feeds in the next entry, if it is due. No thread is on the JavaScript stack. */
  drive(): void {
    const { journal } = this;
    const { turns } = journal;
    try {
      this.check();
      this.renewLimits();
      const { next } = this;
      if (next !== undefined && this.isDue(next)) {
        this.feed();
        if (journal.replay === this) journal.nudge();
      } else if (next === undefined && this.mayEndHere() && (this.reader.isUsedUp || turns.isIdle)) this.finish();
      else if (turns.isIdle) {
        const expected = next ?? this.saved.end;
        if (expected !== "idle")
          this.diverge(`Python did not use ${this.nameOf((expected as HostCall).target)}, as it had done`);
        if (this.unchecked.size > 0) this.diverge("a call did not end, as it had done");
        this.finish();
      }
      if (journal.inner.gate.scheduler.threads.length > 0) journal.inner.gate.scheduler.wake();
    } catch (thrown) {
      if (!(thrown instanceof Abort))
        this.fail(new ResumeError("damaged", "the saved session is damaged: its journal makes no sense"));
    }
  }

  /** A limit has stopped the interpreter, or `stop` has. */
  noteStop(reason: unknown): void {
    if (this.isStopping || this.failure !== null) return;
    if (this.next?.kind === "stop") return this.afterStop(this.take() as Stop);
    attempt(() => this.diverge(`Python was stopped at its ${(reason as LimitError).limit} limit`));
  }

  private nameOf(target: Target): string {
    const name = typeof target === "string" ? target : this.names.get(target);
    return name === undefined ? "an object of the host's" : `the host's ${name}`;
  }

  private newReader(): ReadingsReader {
    const readings = this.next === undefined ? this.saved.tail : this.next.before;
    return new ReadingsReader(readings ?? {}, { ...this.journal.readings.clocks });
  }

  /** It was saved while a thread could run, and the journal has nothing more. */
  private mayEndHere(): boolean {
    return this.next === undefined && this.saved.end === "busy";
  }

  private isDue({ kind, at }: Entry): boolean {
    const { turns } = this.journal;
    if (kind === "call" || kind === "answer" || turns.holder !== undefined) return false;
    return !turns.canAnyRun || (at !== undefined && turns.count >= at.turns);
  }

  /** The host may be about to use what a thread that has just ended gave, which arrives by a promise. */
  private afterTurn(hasRun: boolean): boolean {
    const { journal } = this;
    if (
      journal.replay === this &&
      this.unchecked.size > 0 &&
      journal.inner.gate.scheduler.threads.length < this.threadCount
    ) {
      journal.isSettling = true;
      journal.nudge();
    }
    this.threadCount = journal.inner.gate.scheduler.threads.length;
    return journal.afterTurn(hasRun);
  }

  private afterReading(): void {
    this.journal.turns?.noteNews();
    if (this.next?.at?.ms !== undefined && this.reader.isUsedUp) ticks[0] = -1;
  }

  private check(): void {
    if (this.failure !== null) throw new Abort(this.failure);
    if (this.journal.inner.gate.budget.ranMs > SLOWEST.factor * this.saved.ranMs + SLOWEST.slackMs)
      this.diverge("Python ran for far longer");
  }

  /** Python has got further than it had when something came from outside, so that comes now. */
  private catchUp(): void {
    if (this.failure !== null) throw new Abort(this.failure);
    for (let { next } = this; next?.at !== undefined; next = this.next) {
      this.feed();
      if (next.kind === "stop") throw this.journal.inner.gate.scheduler.limits.pending;
    }
  }

  private checkOutput(): void {
    const [mine, theirs] = [this.journal.readings.readings?.stdout, this.reader.readings.stdout];
    if (String(mine) !== String(theirs)) this.diverge("Python printed something else");
  }

  private take(): Entry {
    const { journal } = this;
    const entry = this.next!;
    if (entry.at?.ms === undefined) this.checkOutput();
    journal.readings.take();
    Object.assign(journal.readings.clocks, this.reader.finalClocks());
    journal.entries.push(entry);
    journal.turns.noteEntry();
    this.renewLimits();
    this.reader = this.newReader();
    this.extraClockReads = 0;
    return entry;
  }

  private renewLimits(): void {
    const { limits, entries, inner } = this.journal;
    for (let change; (change = this.saved.limits[limits.length])?.[0] <= entries.length; limits.push(change))
      inner.gate.budget.renew(change[1]);
  }

  private answerTo(call: HostCall): Outcome {
    this.take();
    for (let next; (next = this.next)?.kind !== "answer"; this.feed())
      if (next === undefined || next.kind === "call")
        this.diverge(`${this.nameOf(call.target)} had led Python to do more`);
    return (this.take() as Entry & { kind: "answer" }).outcome;
  }

  private feed(): void {
    const { journal } = this;
    const entry = this.take();
    if (entry.kind === "request") this.request(entry);
    else if (entry.kind === "use") {
      const object =
        journal.crossing.replayed!.get(entry.target) ?? this.diverge("the host used a proxy that Python has not given");
      journal.finish(
        entry.id,
        attempt(() => journal.performUse(entry, object)),
      );
    } else if (entry.kind === "settle") {
      this.unanswered.delete(entry.promise);
      journal.settle(entry);
    } else if (entry.kind === "timeout") {
      if (!journal.turns.expire(entry.wait)) this.diverge("Python did not wait, where it had");
    } else if (entry.kind === "stop") this.stop(entry);
    else if (entry.kind !== "switch") throw new Error(`there is no entry of the kind '${entry.kind}' here`);
    if (this.failure !== null) throw new Abort(this.failure);
  }

  private request(entry: Request): void {
    const { journal } = this;
    if (entry.name === "run") {
      journal.origins.noteGlobals(entry.args);
      this.place = `in the code of call ${++this.runs}`;
    }
    const isOpen = !journal.results.has(entry.id);
    // A synchronous call that had not returned has no caller now, so it goes on as an asynchronous one.
    const isAsync = entry.isAsync || (isOpen && (entry.name === "run" || entry.name === "call"));
    const ending = attempt(() => journal.performRequest({ ...entry, isAsync }, {}));
    if (!isAsync) return void journal.finish(entry.id, ending);
    const result = journal.follow(entry.id, conclude(ending) as Promise<unknown>);
    if (isOpen) this.addPending(result.then(conclude));
  }

  private addPending(result: Promise<unknown>): void {
    result.catch(() => {});
    this.pending.push(result);
  }

  private stopReason({ limit }: Stop): Error {
    return limit === undefined ? new Error("the call was aborted") : new LimitError(limit);
  }

  private stop(entry: Stop): void {
    this.isStopping = true;
    this.journal.inner.gate.stop(this.stopReason(entry));
    this.isStopping = false;
    this.afterStop(entry);
  }

  private afterStop({ variables }: Stop): void {
    const { gate, globals } = this.journal.inner;
    this.unanswered.clear();
    this.journal.nudge();
    if (variables !== undefined) gate.scheduler.entered(() => restoreVariables(globals, variables));
  }

  private fail(failure: ResumeError): void {
    if (this.failure !== null) return;
    this.failure = failure;
    this.journal.inner.gate.dispose();
    this.settle({ value: failure, isThrown: true });
  }

  private finish(): void {
    const { journal, saved } = this;
    const { crossing, inner } = journal;
    this.checkOutput();
    journal.replay = null;
    journal.earlierMs = saved.ranMs - inner.gate.budget.ranMs;
    journal.turns.lastIdle = journal.turns.turnStart = inner.gate.budget.ranMs;
    this.onFinish();
    journal.handover = new Promise<void>(afterEventLoopTurn).then(() => {
      journal.handover = null;
      if (!journal.isDisposed()) this.askAgain(unsettled);
    });
    const answered = new Set(saved.queue.map((entry) => entry.kind === "settle" && entry.promise));
    const unsettled = [...crossing.unsettled.keys()].filter((id) => !answered.has(id));
    const proxies = crossing.replayed!;
    crossing.replayed = null;
    journal.isSettling = true;
    for (const entry of saved.queue) {
      const wire = entry.kind === "request" ? entry.args : "value" in entry.outcome ? entry.outcome.value : undefined;
      if (wire !== undefined) crossing.keepProxies(wire, proxies);
      if (entry.kind === "settle") journal.enqueue({ entry });
      else {
        if (entry.name === "run") journal.origins.noteGlobals(entry.args);
        this.addPending(journal.enqueueRequest(entry, {}));
      }
    }
    journal.nudge();
    this.settle({ value: this.pending, isThrown: false });
  }

  /** The promises of the process that saved the session will never settle. */
  private askAgain(ids: number[]): void {
    const { journal } = this;
    const lost = (): never => {
      throw new Error("this promise of the host's was left behind when the session was saved");
    };
    for (const id of ids) {
      const ending = attempt(() => journal.inner.gate.stops.during(this.unanswered.get(id) ?? lost));
      endingOf(new Promise((resolve) => resolve(conclude(ending))), (late) => journal.hostPromiseSettled(id, late));
    }
  }
}
