/**
 * Greenlets, on frames that can be set aside. Each is a Computation with a call stack of its own. At a thread's first
 * switch, the rest of the thread becomes its main greenlet, and the thread runs a *driver*: a loop that resumes
 * whichever greenlet is current.
 *
 * A greenlet that switches beneath a barrier cannot be set aside. It is *buried*: it waits in place, as a thread would,
 * and another thread with the same identity drives the others meanwhile.
 */
import { baseExceptionType, defineException, newError, PyException } from "../../objects/model/errors.ts";
import { PyObject, type Value } from "../../objects/model/object.ts";
import { current, ticks } from "../../objects/model/state.ts";
import { Computation, type Resumable, setAside, Unwind, wait } from "../../objects/protocol/suspension.ts";
import { CallStack, running, switchStack } from "../../vm/stack.ts";
import { waitUntil } from "../../vm/threads/blocking.ts";
import { currentScheduler, perThread } from "../../vm/threads/scheduler.ts";
import { NO_WAIT } from "../../vm/threads/checkpoint.ts";
import { Wait } from "../../vm/threads/thread.ts";
import { Context, swapContext } from "../contextvars.ts";

export const greenletExitType = defineException("greenlet.GreenletExit", baseExceptionType);

/** What a switch gives the greenlet that it resumes. It may raise. */
export type Delivery = () => Resumable;

export const enum Stage {
  New,
  Active,
  Dead,
}

export class Greenlet extends PyObject {
  stage = Stage.New;
  run: Value | undefined = undefined;
  /** The thread that it has started in. */
  family: Family | null = null;
  /** Its context while it is not current. */
  context: Context | null = null;
  stack = new CallStack();
  /** Null unless a driver resumes it. */
  computation: Computation | null = null;
  isBuried = false;

  constructor(public parent: Greenlet | null) {
    super();
  }
}

/** The greenlets of one thread. */
export class Family {
  readonly main = new Greenlet(null);
  current = this.main;
  trace: Value = null;
  /** For the current greenlet, until it has been resumed. */
  delivery: Delivery | null = null;
  /** The thread's own driver has nothing to run. */
  isDriverIdle = false;
  /** How the thread's own work has ended, once it has. */
  ending: Delivery | null = null;

  constructor() {
    this.main.stage = Stage.Active;
    this.main.family = this;
  }
}

export const currentFamily = perThread(() => new Family());

/** What an Unwind waits for when it only ends a greenlet's turn. */
const SWITCH = {};

function takeDelivery(family: Family): Resumable {
  const delivery = family.delivery!;
  family.delivery = null;
  return delivery();
}

/** Makes a greenlet the one that its thread goes on with. */
export function makeCurrent(family: Family, target: Greenlet, delivery: Delivery): void {
  const origin = family.current;
  if (origin !== target) origin.context = swapContext(target.context ?? new Context());
  target.context = null;
  family.current = target;
  family.delivery = delivery;
}

/** Runs the current greenlet until it switches, ends or must wait. Returns that wait. @unwinds */
function resume(family: Family, neutral: CallStack): Wait | null {
  const greenlet = family.current;
  const computation = greenlet.computation!;
  if (family.delivery !== null) computation.prepend(() => takeDelivery(family));
  switchStack(greenlet.stack);
  let until: object | null = null;
  let ending: Delivery = () => (computation.result ?? null) as Value;
  try {
    until = computation.run();
  } catch (thrown) {
    if (!(thrown instanceof PyException) || greenlet !== family.main) throw thrown;
    ending = () => {
      throw thrown;
    };
  } finally {
    switchStack(neutral);
  }
  if (until !== null) return until === SWITCH ? null : (until as Wait);
  greenlet.computation = null;
  if (greenlet === family.main) family.ending = ending;
  return null;
}

/** Returns once the main greenlet has ended, or a buried one is current. */
function drive(family: Family): Resumable<void> {
  const neutral = new CallStack();
  while (family.ending === null && !family.current.isBuried) {
    const until = resume(family, neutral);
    if (until !== null) wait(setAside(until));
    // Greenlets that only switch never reach a checkpoint of their own.
    else if (--ticks[0] < 0 && currentScheduler().threads.length > 1) wait(setAside(NO_WAIT));
  }
}

/** The rest of the thread, once its main greenlet is a Computation. */
function driveToEnd(family: Family): Resumable {
  const { stack } = family.main;
  for (wait(drive(family)); family.ending === null; wait(drive(family))) {
    family.isDriverIdle = true;
    const isWanted = (): boolean => !family.isDriverIdle || family.ending !== null;
    while (!isWanted()) wait(setAside(new Wait(isWanted, Infinity)));
  }
  const ending = family.ending as Delivery;
  family.ending = null;
  family.isDriverIdle = false;
  switchStack(stack);
  return ending();
}

function waitBuried(family: Family, self: Greenlet): Resumable {
  const scheduler = currentScheduler();
  self.isBuried = true;
  if (!family.current.isBuried) {
    if (family.isDriverIdle) family.isDriverIdle = false;
    else
      scheduler.start(
        scheduler.identity,
        () => drive(family),
        () => {},
      );
  }
  const hasMainEnded = (): boolean => family.ending !== null;
  try {
    wait(waitUntil(() => family.current === self || hasMainEnded(), Infinity));
  } finally {
    self.isBuried = false;
  }
  if (family.current === self) return takeDelivery(family);
  // The thread cannot end while these frames are on the stack.
  const ending = family.ending!;
  family.ending = family.delivery = null;
  family.main.computation = new Computation(ending);
  family.current = self;
  throw newError(greenletExitType);
}

/** It adds no continuation, so the next delivery is what the switch gives. @unwinds */
function handOn(): Resumable {
  throw new Unwind(SWITCH);
}

/** Leaves the greenlet that was current before `makeCurrent`, and gives what it is later resumed with. */
export function leave(family: Family, self: Greenlet): Resumable {
  if (family.current === self) return takeDelivery(family);
  if (self === family.main && self.computation === null) self.stack = running.stack;
  if (current.barriers > 0) return waitBuried(family, self);
  if (self.computation !== null) return handOn();
  wait(setAside());
  self.computation = currentScheduler().running!.computation.takeRest();
  return driveToEnd(family);
}
