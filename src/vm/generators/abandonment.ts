/**
 * Closing generators that were dropped half way, and warning of coroutines that were never awaited.
 *
 * Having the engine watch an object is costly and most of these end soon, so they wait in a nursery, and only those
 * that outlast it are watched. The engine reports a death after the fact, so a twin that shares the frame stands in.
 */
import { collector, runUnraisable, type Watcher } from "../../objects/lifetime/collector.ts";
import type { PyObject, Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { call1, importFrom } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Frame, FrameState } from "../frame.ts";
import { PyAsyncGenerator, PyCoroutine, type BaseGenerator } from "./generator.ts";

const NURSERY_SIZE = 256;

const nursery = perInterpreter(() => {
  collector().beforeCollection.push(watchSurvivors);
  return [] as BaseGenerator[];
});

const originals = new WeakMap<PyObject, WeakRef<BaseGenerator>>();

class Abandonment implements Watcher {
  constructor(
    readonly target: WeakRef<BaseGenerator>,
    private readonly twin: BaseGenerator,
  ) {}

  died(): Resumable<void> {
    return finalize(this.target.deref() ?? this.twin);
  }
}

function watchSurvivors(): void {
  for (const generator of nursery().splice(0)) {
    const { frame } = generator;
    if (frame.state === FrameState.Finished) continue;
    const isHarmless = frame.state !== FrameState.Created && !frame.routine.decoded!.hasProtectedYield;
    if (isHarmless && !(generator instanceof PyAsyncGenerator)) continue;
    const twin = Object.assign(new (generator.constructor as typeof PyCoroutine)(frame), generator);
    const target = new WeakRef(generator);
    if (twin instanceof PyAsyncGenerator) twin.isBusy = false;
    originals.set((frame.generator = twin), target);
    collector().watch(generator, new Abandonment(target, twin));
  }
}

/** Sees that it is finalized if it is dropped before its end. */
export function closeIfAbandoned(generator: BaseGenerator): void {
  const waiting = nursery();
  if (waiting.length >= NURSERY_SIZE) watchSurvivors();
  waiting.push(generator);
}

/** `f_generator`. */
export function generatorOf({ generator, state }: Frame): Value {
  if (generator === null || state === FrameState.Finished) return null;
  return originals.get(generator)?.deref() ?? generator;
}

/** `__del__`. */
export function finalize(generator: BaseGenerator): Resumable<void> {
  const { state } = generator.frame;
  if (state === FrameState.Finished || state === FrameState.Running || state === FrameState.Shadow) return;
  const warn = (): Resumable<void> =>
    void wait(call1(wait(importFrom("warnings", "_warn_unawaited_coroutine")), generator));
  const describe = (doing: string) => (): Resumable<string> =>
    `Exception ignored while ${doing} ${wait(repr(generator))}`;
  if (generator instanceof PyAsyncGenerator && generator.finalizer !== null && !generator.isClosed)
    wait(runUnraisable(() => call1(generator.finalizer, generator), describe("finalizing generator")));
  else if (generator instanceof PyCoroutine && state === FrameState.Created)
    wait(runUnraisable(warn, describe("finalizing coroutine")));
  else wait(runUnraisable(() => generator.close(), describe("closing generator")));
}

/** As the interpreter ends. */
export function finalizeUnfinishedGenerators(): Resumable<void> {
  const { watchers } = collector();
  for (const watcher of Array.from(watchers))
    if (watcher instanceof Abandonment && watchers.delete(watcher)) wait(watcher.died());
  for (const generator of nursery().splice(0)) wait(finalize(generator));
}
