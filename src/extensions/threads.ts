/**
 * Python's side of the interpreter lock (native/lock.c). Several system threads may have JavaScript on their stacks,
 * and the one with the lock runs. Each notes what it was running when it lets go, and takes that up again after.
 *
 * A *driver* is a system thread that runs the scheduler: Node's own, or a stand-in. A *guest* is one that C started.
 */
import { Readiness, type Watch } from "../host/waiter.ts";
import { current } from "../objects/model/state.ts";
import { Computation } from "../objects/protocol/suspension.ts";
import { CallStack, running } from "../vm/stack.ts";
import type { LockSharing } from "../vm/threads/lock-sharing.ts";
import { currentScheduler, perThread } from "../vm/threads/scheduler.ts";
import { Thread } from "../vm/threads/thread.ts";
import { crossing, ThreadField } from "./calls.ts";
import { drop } from "./links.ts";
import { readWord, writeWord } from "./memory.ts";
import { type Address, callNative, Field, native, setWord } from "./native.ts";

/** A thread that has just got the lock keeps it for this long, if it is busy. */
const SHORTEST_TURN_MS = 1;
/** Only Node's own thread can sleep with the lock. The others look again after this long. */
const PAUSE_MICROSECONDS = 1000;

const enum Role {
  Home,
  StandIn,
  Guest,
}

interface Context {
  readonly thread: Thread | null;
  readonly stack: CallStack;
  /** The `PyThreadState` that was in use. */
  readonly state: Address;
  readonly role: Role;
}

class ThreadState {
  address: Address = 0;
}

export const threadState = perThread(() => new ThreadState());

export const lock = {
  role: Role.Home,
  /** How many drivers are not busy in C. */
  drivers: 1,
  turnEnd: 0,
  /** Ends the process, for when the program has finished and Node's own thread is still in C. */
  exit: null as ((thread: Thread) => void) | null,
};

/** By the number of their thread state. */
const detached = new Map<number, Context>();

function saveContext(): Context {
  if (running.stack !== crossing.stack && currentScheduler().running !== null) selectThread();
  return { thread: currentScheduler().running, stack: running.stack, state: crossing.thread, role: lock.role };
}

function restoreContext({ thread, stack, state, role }: Context): void {
  currentScheduler().adopt(thread, stack);
  lock.role = role;
  lock.turnEnd = 0;
  useThreadState(state);
  if (state === 0) crossing.stack = null;
}

function useThreadState(address: Address): void {
  crossing.stack = running.stack;
  setWord(Field.Thread / 2, (crossing.thread = address));
}

/** Makes the running thread's state the one that C finds. */
export function selectThread(): void {
  useThreadState(
    (threadState().address ||= callNative(native.addon.threadStateFor, currentScheduler().identity.ident)),
  );
}

/** Returns the thread state, and says in word 1 whether a stand-in is wanted. */
export function detachThread(isForGood: boolean): Address {
  const { threads } = currentScheduler();
  const address = crossing.thread;
  const context = saveContext();
  if (context.role === Role.Guest) {
    // Between its calls a guest is no thread of Python's.
    if (current.barriers === 1) threads.splice(threads.indexOf(context.thread!), 1);
    if (current.barriers === 1) crossing.depth--;
  } else lock.drivers--;
  if (!isForGood) detached.set(readWord(address + ThreadField.Id), context);
  setWord(1, Number(lock.drivers === 0 && threads.some((thread) => !thread.isActive)));
  return address;
}

function newGuest(address: Address): Context {
  const ident = readWord(address + ThreadField.Ident);
  // The thread of a program that embeds Python has none.
  const identity = ident === 0 ? currentScheduler().main : Object.assign(currentScheduler().newIdentity(), { ident });
  writeWord(address + ThreadField.Ident, identity.ident);
  const thread = new Thread(identity, new Computation(() => null), () => {});
  thread.isActive = thread.isDaemon = true;
  thread.stack.savedBarriers = 1;
  return { thread, stack: thread.stack, state: address, role: Role.Guest };
}

export function attachThread(address: Address): void {
  const id = readWord(address + ThreadField.Id);
  const context = detached.get(id) ?? newGuest(address);
  detached.delete(id);
  restoreContext(context);
  if (context.role !== Role.Guest) return void lock.drivers++;
  threadState().address = address;
  if (current.barriers > 1) return;
  currentScheduler().threads.push(context.thread!);
  crossing.depth++;
}

export function clearThreadState(address: Address): void {
  const id = readWord(address + ThreadField.Id);
  const isCurrent = address === threadState().address;
  const identity = isCurrent ? currentScheduler().identity : detached.get(id)?.thread?.identity;
  for (const field of [ThreadField.Dict, ThreadField.Raised]) {
    drop(readWord(address + field));
    writeWord(address + field, 0);
  }
  if (identity !== undefined) identity.state = new WeakMap();
  if (isCurrent) threadState().address = address;
  detached.delete(id);
}

export function standIn(): void {
  const scheduler = currentScheduler();
  const main = scheduler.threads.find((thread) => thread.identity === scheduler.main);
  restoreContext({ thread: null, stack: new CallStack(), state: 0, role: Role.StandIn });
  lock.drivers++;
  try {
    while (lock.drivers === 1 && scheduler.threads.some((thread) => !thread.isActive)) {
      scheduler.standIn();
      if (main?.isFinished) return lock.exit?.(main);
    }
  } finally {
    lock.drivers--;
  }
}

function stepAside(microseconds: number, needsStandIn = false): void {
  const context = saveContext();
  callNative(native.addon.giveWay, microseconds, Number(needsStandIn));
  restoreContext(context);
}

const isWanted = (): boolean => native.halves[Field.Waiting] > 0;

export const lockSharing: LockSharing = {
  standAside(): true {
    const weight = lock.role === Role.Guest ? 0 : 1;
    lock.drivers -= weight;
    stepAside(PAUSE_MICROSECONDS, lock.drivers === 0);
    lock.drivers += weight;
    return true;
  },

  giveWay(): void {
    if (!isWanted()) return;
    const now = performance.now();
    if (lock.turnEnd === 0) lock.turnEnd = now + SHORTEST_TURN_MS;
    else if (now >= lock.turnEnd) stepAside(0);
  },

  poll(watches: readonly Watch[], timeoutMs: number): boolean {
    const waiter = current.interpreter.host.waiter!;
    const doorbell: Watch = { descriptor: native.halves[Field.Doorbell], wanted: Readiness.Read, found: 0 };
    const maySleep = lock.role === Role.Home && timeoutMs > 0 && !isWanted();
    const hasSignals = maySleep
      ? waiter.poll([...watches, doorbell], timeoutMs)
      : watches.length > 0 && waiter.poll(watches, 0);
    const isIdle = timeoutMs > 0 && !watches.some((watch) => watch.found !== 0);
    // A host that cannot poll says that everything is ready.
    const hasSlept = lock.role === Role.Home && (doorbell.found === 0 || isWanted());
    if (isIdle && !hasSlept) stepAside(PAUSE_MICROSECONDS);
    else if (isWanted()) stepAside(0);
    return hasSignals;
  },
};
