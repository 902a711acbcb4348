/** `_lsprof`, the profiler behind `cProfile`. It is a tool of `sys.monitoring`. */
import { runUnraisable } from "../objects/lifetime/collector.ts";
import { runtimeError, valueError } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value, withType } from "../objects/model/object.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { PyFloat, PyList } from "../objects/model/values.ts";
import { PyBoundBuiltin, PyBuiltin, wrapperDescriptorType } from "../objects/native/builtin.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { call } from "../objects/protocol/call.ts";
import { repr } from "../objects/protocol/display.ts";
import { mapEach } from "../objects/protocol/each.ts";
import { toFloat } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { defineStructSequence, newStructSequence } from "../objects/tuple/struct-sequence.ts";
import { ENTRY_EVENTS, Events, EXIT_EVENTS } from "../vm/tracing/events.ts";
import { currentTracer, Tool } from "../vm/tracing/tracer.ts";

const PROFILER_ID = 2;
const TALLY_FIELDS = ["code", "callcount", "reccallcount", "totaltime", "inlinetime"];
const entryType = defineStructSequence("_lsprof.profiler_entry", [...TALLY_FIELDS, "calls"]);
const subentryType = defineStructSequence("_lsprof.profiler_subentry", TALLY_FIELDS);

/** The calls of one function: all of them, or those from one caller. */
class Tally {
  calls = 0;
  recursiveCalls = 0;
  totalTime = 0;
  ownTime = 0;
  open = 0;
  readonly callees = new Map<Value, Tally>();

  close(total: number, own: number): void {
    this.calls++;
    this.ownTime += own;
    // The outermost call of a recursion includes the time of the others.
    if (--this.open === 0) this.totalTime += total;
    else this.recursiveCalls++;
  }
}

function tallyOf(tallies: Map<Value, Tally>, subject: Value): Tally {
  let tally = tallies.get(subject);
  if (tally === undefined) tallies.set(subject, (tally = new Tally()));
  return tally;
}

interface OpenCall {
  readonly tally: Tally;
  readonly fromCaller: Tally | undefined;
  readonly start: number;
  inCallees: number;
}

function nativeBehind(callee: Value): PyBuiltin | undefined {
  const native = callee instanceof PyBoundBuiltin ? callee.builtin : callee;
  return native instanceof PyBuiltin && native.shape.type !== wrapperDescriptorType ? native : undefined;
}

function label(subject: Value): Resumable {
  if (!(subject instanceof PyBuiltin)) return subject;
  if (subject.kind === "method") return fromJs(wait(repr(subject)));
  const module = textValue(subject.moduleName);
  return `<built-in method ${module === undefined ? "" : `${module}.`}${subject.name}>`;
}

class Profiler extends PyObject {
  timer: Value = null;
  /** Seconds for each unit of `timer`, or 0 if it gives seconds. */
  unit = 0;
  countsCallees = true;
  countsNatives = true;
  private isEnabled = false;
  private isInTimer = false;
  private readonly tallies = new Map<Value, Tally>();
  private readonly open: OpenCall[] = [];

  enable(): Resumable<null> {
    const tool = currentTracer().tools[PROFILER_ID];
    if (tool.name !== null) throw valueError("Another profiling tool is already active");
    this.isEnabled = true;
    tool.name = "cProfile";
    tool.events = ENTRY_EVENTS | EXIT_EVENTS | (this.countsNatives ? Events.CALL : 0);
    tool.listener = (event, code, args) => {
      const subject = event & (ENTRY_EVENTS | EXIT_EVENTS) ? code : nativeBehind(args[1]);
      if (subject === undefined) return;
      if (event & (ENTRY_EVENTS | Events.CALL)) wait(this.enter(subject));
      else if (this.open.length > 0) wait(this.leave());
    };
    return currentTracer().changed();
  }

  disable(): Resumable<null> {
    this.checkNotInTimer("disable");
    if (!this.isEnabled) return null;
    this.isEnabled = false;
    while (this.open.length > 0) wait(this.leave());
    Object.assign(currentTracer().tools[PROFILER_ID], new Tool());
    return currentTracer().changed();
  }

  clear(): void {
    this.checkNotInTimer("clear");
    this.tallies.clear();
    this.open.length = 0;
  }

  statistics(): Resumable<PyList> {
    const scale = this.timer === null ? 1e-3 : this.unit || 1;
    const fields = (subject: Value, tally: Tally): Resumable<Value[]> => [
      wait(label(subject)),
      tally.calls,
      tally.recursiveCalls,
      new PyFloat(tally.totalTime * scale),
      new PyFloat(tally.ownTime * scale),
    ];
    const finished = [...this.tallies].filter(([, tally]) => tally.calls > 0);
    return new PyList(
      wait(
        mapEach(finished, ([subject, tally]) => {
          const callees = wait(
            mapEach([...tally.callees], (callee) => newStructSequence(subentryType, wait(fields(...callee)))),
          );
          return newStructSequence(entryType, [
            ...wait(fields(subject, tally)),
            callees.length ? new PyList(callees) : null,
          ]);
        }),
      ),
    );
  }

  private checkNotInTimer(action: string): void {
    if (this.isInTimer) throw runtimeError(`cannot ${action} profiler in external timer`);
  }

  private now(): Resumable<number> {
    if (this.timer === null) return performance.now();
    let time = 0;
    this.isInTimer = true;
    wait(
      runUnraisable(
        () => (time = wait(toFloat(wait(call(this.timer))))),
        () => `Exception ignored while calling _lsprof timer ${wait(repr(this.timer))}`,
      ),
    );
    this.isInTimer = false;
    return time;
  }

  private enter(subject: Value): Resumable<void> {
    const tally = tallyOf(this.tallies, subject);
    const caller = this.countsCallees ? this.open.at(-1) : undefined;
    const fromCaller = caller && tallyOf(caller.tally.callees, subject);
    tally.open++;
    if (fromCaller !== undefined) fromCaller.open++;
    this.open.push({ tally, fromCaller, start: wait(this.now()), inCallees: 0 });
  }

  private leave(): Resumable<void> {
    const { tally, fromCaller, start, inCallees } = this.open.pop()!;
    const total = wait(this.now()) - start;
    if (this.open.length > 0) this.open.at(-1)!.inCallees += total;
    tally.close(total, total - inCallees);
    fromCaller?.close(total, total - inCallees);
  }
}
const profilerType = defineType("_lsprof.Profiler", Profiler, { subclassable: true });

declareMembers(profilerType, (t) => {
  t.doc("Counts and times calls.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new Profiler(), cls));
  t.method(
    "__init__(self, /, timer=None, timeunit: float = 0.0, subcalls: bool = True, builtins: bool = True)",
    (self: Profiler, timer: Value, unit: number, countsCallees: boolean, countsNatives: boolean) =>
      void Object.assign(self, { timer, unit, countsCallees, countsNatives }),
  );
  t.method(
    "enable(self, /, subcalls: bool = ?, builtins: bool = ?)",
    (self: Profiler, countsCallees?: boolean, countsNatives?: boolean) => {
      self.countsCallees = countsCallees ?? self.countsCallees;
      self.countsNatives = countsNatives ?? self.countsNatives;
      return self.enable();
    },
  );
  t.method("disable(self, /)", (self: Profiler) => self.disable());
  t.method("clear(self, /)", (self: Profiler) => self.clear());
  t.method("getstats(self, /)", (self: Profiler) => self.statistics());
});

export default function fill(m: ModuleBuilder): void {
  m.types(profilerType, entryType, subentryType);
}
