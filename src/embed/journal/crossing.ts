/**
 * Values on their way through a journal. Python never holds an object of the host's, nor the host one of Python's, but
 * a stand-in with a number, so that whatever either does with it is written down.
 *
 * What goes in is kept whole, as a Wire, and Python is given what is decoded from that, in the first run as in a replay.
 * What comes out is only summarised.
 */
import { describeError, errorFrom } from "../remote/error-details.ts";
import { isObject, isThenable, standIns } from "../members.ts";
import { createStandIn, type Operation, traitsOf } from "../remote/stand-ins.ts";
import { decode, encode, type Reference, type References, type Wire } from "../remote/wire.ts";
import { PythonError, withException } from "../errors.ts";
import { digestText, digestWire } from "./digests.ts";
import type { Outcome, Summary, Target, Use } from "./format.ts";

/** An object of the host's, and for a function its `this`. */
export interface Held {
  value: object;
  owner?: object;
}

export interface Ending {
  value: unknown;
  isThrown: boolean;
}

export interface Traffic {
  /** Python does something to an object of the host's. */
  askHost(target: Target, operation: Operation, args: unknown[]): unknown;
  /** The host does something to an object of Python's. */
  askPython(target: number, object: object, operation: Use["operation"], args: unknown[]): unknown;
  hostPromiseSettled(id: number, ending: Ending): void;
  /** Gives the promise that the host is to have for one of Python's. */
  followPythonPromise(id: number, promise: Promise<unknown>): Promise<unknown>;
  isDisposed(): boolean;
  diverge(how: string): never;
}

export function attempt(action: () => unknown): Ending {
  try {
    return { value: action(), isThrown: false };
  } catch (value) {
    return { value, isThrown: true };
  }
}

export function conclude({ value, isThrown }: Ending): unknown {
  if (isThrown) throw value;
  return value;
}

export function endingOf(promise: PromiseLike<unknown>, then: (ending: Ending) => void): void {
  Promise.resolve(promise).then(
    (value) => then({ value, isThrown: false }),
    (value) => then({ value, isThrown: true }),
  );
}

export class Crossing {
  lastId = 0;
  /** The classes that native modules have declared as types, by name. */
  readonly classes = new Map<string, Function>();
  /** The host's objects. In a resumed session, those that came before are missing, unless they can be found again. */
  readonly held = new Map<Target, Held>();
  /** The host's promises that Python has, and that have not been settled for it. */
  readonly unsettled = new Map<number, (ending: Ending) => void>();
  /** During a replay, Python's objects by number. Afterwards only their stand-ins keep them. */
  replayed: Map<number, object> | null = null;
  private readonly inward: References;
  private readonly hostIds = new WeakMap<object, number>();
  private readonly hostStandIns = new Map<Target, object>();
  private readonly behindHostStandIn = new WeakMap<object, { target: Target; reference: Reference }>();
  private readonly pythonStandIns = new WeakMap<object, object>();
  private readonly behindPythonStandIn = new WeakMap<object, { id: number; value: object }>();
  /** The errors and promises that Python was given for the host's own. */
  private readonly originals = new WeakMap<object, unknown>();
  /** The objects of Python's that a Wire names, for as long as that has not been decoded. */
  private readonly named = new WeakMap<Reference, object>();

  constructor(
    private readonly traffic: Traffic,
    copiesDates: boolean,
  ) {
    this.inward = {
      copiesDates,
      copiesTypedArrays: false,
      staysPut: (value) => this.behindPythonStandIn.has(value),
      refer: (value, owner) => this.referToHost(value, owner),
      resolve: (reference) => this.resolveInward(reference),
    };
  }

  /** Python's stand-in for what the options gave. */
  root<T extends object>(name: string, value: T): T {
    this.held.set(name, { value });
    return this.hostStandIn(name, {
      id: 0,
      kind: typeof value === "function" ? "function" : "object",
      ...traitsOf(value),
    }) as T;
  }

  isInstance(standIn: unknown, className: string): boolean {
    return this.behindHostStandIn.get(standIn as object)?.reference.classes?.includes(className) === true;
  }

  pack(value: unknown): Wire {
    return encode(value, this.inward);
  }

  unpack(wire: Wire): unknown {
    return decode(wire, this.inward);
  }

  packOutcome({ value, isThrown }: Ending): Outcome {
    const packed = isThrown ? undefined : attempt(() => this.pack(value));
    if (packed !== undefined) return packed.isThrown ? this.packOutcome(packed) : { value: packed.value as Wire };
    if (!isObject(value) || this.behindPythonStandIn.has(value)) return { thrown: this.pack(value) };
    const error = describeError(value, true);
    this.originals.set(error, value);
    return { error };
  }

  unpackOutcome(outcome: Outcome): Ending {
    if ("value" in outcome) return { value: this.unpack(outcome.value), isThrown: false };
    if ("thrown" in outcome) return { value: this.unpack(outcome.thrown), isThrown: true };
    const value = errorFrom(outcome.error);
    if (this.originals.has(outcome.error)) this.originals.set(value, this.originals.get(outcome.error));
    this.originals.delete(outcome.error);
    return { value, isThrown: true };
  }

  /** What the host is to have for a value of Python's. A replay gives the numbers that its proxies had before. */
  export(value: unknown, knownIds: readonly number[] = []): [value: unknown, summary: Summary] {
    if (!isObject(value)) return [value, { digest: digestWire({ root: value as string, nodes: [] }) }];
    const [ids, crossed]: [number[], unknown[]] = [[], []];
    const references: References = {
      copiesDates: true,
      copiesTypedArrays: true,
      staysPut: (object) => this.originals.has(object),
      refer: (object) => {
        const home = this.behindHostStandIn.get(object);
        if (home !== undefined) crossed.push(this.held.get(home.target)?.value ?? object);
        else if (this.originals.has(object)) crossed.push(this.originals.get(object));
        else {
          const standIn = this.pythonStandIn(object, knownIds[ids.length]);
          ids.push(this.behindPythonStandIn.get(standIn)!.id);
          crossed.push(standIn);
        }
        return { kind: "object", id: crossed.length - 1 };
      },
      resolve: ({ id }) => crossed[id],
    };
    const wire = encode(value, references);
    return [decode(wire, references), { digest: digestWire(wire), ids: ids.length > 0 ? ids : undefined }];
  }

  /** Of an error only the type counts, since messages are reworded. */
  exportEnding({ value, isThrown }: Ending, knownIds?: readonly number[]): [Ending, Summary] {
    if (!isThrown) {
      const [exported, summary] = this.export(value, knownIds);
      return [{ value: exported, isThrown }, summary];
    }
    if (!(value instanceof PythonError)) return [{ value, isThrown }, { digest: 0 }];
    const [pair, { ids }] = this.export([value, value.exception], knownIds);
    const [error, exception] = pair as [PythonError, unknown];
    return [
      { value: withException(error, exception), isThrown },
      { digest: digestText(value.type), ids },
    ];
  }

  private resolveInward(reference: Reference): unknown {
    const { kind, id } = reference;
    if (kind === "promise") return this.hostPromise(id);
    if (kind !== "yours") return this.hostStandIn(id, reference);
    const value = this.named.get(reference) ?? this.replayed?.get(id);
    this.named.delete(reference);
    return value ?? this.traffic.diverge("the host used a proxy that Python has not given");
  }

  private referToHost(value: object, holder: object | undefined): Reference {
    const python = this.behindPythonStandIn.get(value);
    if (python !== undefined) {
      const reference: Reference = { kind: "yours", id: python.id };
      this.named.set(reference, python.value);
      return reference;
    }
    const lost = this.behindHostStandIn.get(value);
    if (lost !== undefined) return lost.reference;
    if (value === globalThis) throw new PythonError("TypeError", "globalThis cannot be given to Python without `js`");
    if (isThenable(value)) {
      const id = ++this.lastId;
      this.held.set(id, { value });
      endingOf(value, (ending) => this.traffic.hostPromiseSettled(id, ending));
      return { kind: "promise", id };
    }
    const isFunction = typeof value === "function";
    const owner = isFunction && !standIns.has(value) ? holder : undefined;
    let id = this.hostIds.get(value);
    if (id === undefined || this.held.get(id)?.owner !== owner) {
      this.held.set((id = ++this.lastId), { value, owner });
      this.hostIds.set(value, id);
    }
    const classes = [...this.classes].flatMap(([name, representation]) =>
      value instanceof representation ? name : [],
    );
    return { kind: isFunction ? "function" : "object", id, ...traitsOf(value), ...(classes.length > 0 && { classes }) };
  }

  /** For a saved Wire that is to be decoded only after the replay. */
  keepProxies(wire: Wire, replayed: Map<number, object>): void {
    for (const node of wire.nodes)
      if (node.kind === "yours" && replayed.has(node.id)) this.named.set(node, replayed.get(node.id)!);
  }

  /** For an object that has been found again, in a resumed session. */
  adopt(id: number, held: Held): void {
    this.held.set(id, held);
    this.hostIds.set(held.value, id);
  }

  private hostPromise(id: number): Promise<unknown> {
    const promise = new Promise<Ending>((settle) => this.unsettled.set(id, settle)).then(conclude);
    promise.catch(() => {});
    this.originals.set(promise, this.held.get(id)?.value ?? promise);
    this.held.delete(id);
    return promise;
  }

  private hostStandIn(target: Target, reference: Reference): object {
    let standIn = this.hostStandIns.get(target);
    if (standIn !== undefined) return standIn;
    standIn = createStandIn(reference, {
      ask: (operation, args) => this.traffic.askHost(target, operation, args),
      isSibling: (value) => this.behindHostStandIn.has(value),
      isGone: () => true,
    });
    this.hostStandIns.set(target, standIn);
    this.behindHostStandIn.set(standIn, { target, reference });
    return standIn;
  }

  private pythonStandIn(value: object, knownId: number | undefined): object {
    if (knownId !== undefined) this.replayed?.set(knownId, value);
    let standIn = this.pythonStandIns.get(value);
    if (standIn !== undefined) return standIn;
    const id = knownId ?? ++this.lastId;
    if (value instanceof Promise) standIn = this.traffic.followPythonPromise(id, value);
    else if (value instanceof PythonError) standIn = this.copyOfError(value);
    else standIn = this.proxyStandIn(value, id);
    this.pythonStandIns.set(value, standIn);
    this.behindPythonStandIn.set(standIn, { id, value });
    return standIn;
  }

  private copyOfError(error: PythonError): PythonError {
    const { type, message, traceback, cause } = error;
    const own = isObject(cause) && this.originals.has(cause) ? this.originals.get(cause) : cause;
    return new PythonError(type, message, "cause" in error ? { traceback, cause: own } : { traceback });
  }

  private proxyStandIn(value: object, id: number): object {
    // Left to the proxy, the host's callbacks would be called at a moment that no replay could find again.
    const then = (resolve: (value: unknown) => unknown, reject: (reason: unknown) => unknown): unknown =>
      (this.traffic.askPython(id, value, "await", []) as Promise<unknown>).then(resolve, reject);
    return createStandIn(
      { kind: typeof value === "function" ? "function" : "object", isThenable: isThenable(value) },
      {
        ask: (operation, args) =>
          operation === "get" && args[0] === "then" ? then : this.traffic.askPython(id, value, operation, args),
        isSibling: (other) => this.behindPythonStandIn.has(other),
        isGone: () => this.traffic.isDisposed(),
      },
    );
  }
}
