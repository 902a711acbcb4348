/**
 * One side of a conversation between the host and an isolated interpreter. Each side exports objects, and has
 * stand-ins for the other's. A side that waits for a reply answers requests meanwhile, so calls nest both ways.
 */
import type { Ended, Link } from "../../host/link.ts";
import { LimitError, PythonError } from "../errors.ts";
import { isObject, standIns } from "../members.ts";
import { describeError, type ErrorDetails, errorFrom } from "../remote/error-details.ts";
import { createStandIn, type Operation, perform, traitsOf } from "../remote/stand-ins.ts";
import { decode, encode, type Reference, type References, type Wire } from "../remote/wire.ts";

/** An error crosses as its description, and by reference too, so that it is itself again if it comes back. */
type Outcome = { value: Wire } | { thrown: Wire; details?: Wire };

export type Message =
  | { kind: "request"; id: number; target: number; operation: Operation; args: Wire; tag: number }
  | { kind: "outcome"; id: number; outcome: Outcome }
  | { kind: "release"; target: number; count: number }
  | Ended;

interface Export {
  value: object;
  owner: object | undefined;
  /** How many references were sent and not yet released. */
  count: number;
}

interface Import {
  id: number;
  standIn: WeakRef<object>;
  count: number;
}

const PATIENCE_MS = 50;
/** What each side exports first. */
export const ROOT = 0;

export class Peer implements References {
  /** Plain objects that are to cross by reference. */
  readonly pinned = new WeakSet<object>();
  /** Called whenever this side shows that it is not stuck. */
  onProgress: () => void = () => {};
  /** Surrounds the answering of each request. */
  answering: (tag: number, answer: () => unknown) => unknown = (_, answer) => answer();
  copiesDates: boolean;
  readonly copiesTypedArrays: boolean;
  private reason: unknown;
  private failure: (() => unknown) | null = null;
  private readonly exports = new Map<number, Export>();
  private readonly exportIds = new WeakMap<object, number>();
  private readonly imports = new Map<number, Import>();
  private readonly importIds = new WeakMap<object, number>();
  private readonly released = new FinalizationRegistry<Import>((entry) => this.release(entry));
  /** Requests have ids above 0, and the other side's promises below. */
  private readonly awaited = new Map<number, (outcome: Outcome | null) => void>();
  private lastId = ROOT;
  private tag = 0;

  constructor(
    private readonly link: Link<Message>,
    private readonly isHost: boolean,
    root: object,
  ) {
    this.copiesDates = this.copiesTypedArrays = !isHost;
    this.exports.set(ROOT, { value: root, owner: undefined, count: Infinity });
    link.listen((message) => this.handle(message));
  }

  /** Ends the conversation. What is awaited fails with `reason`, and all that comes later with what `later` gives. */
  end(reason: unknown, later: () => unknown): void {
    if (this.failure !== null) return;
    this.failure = later;
    this.reason = reason;
    this.link.close();
    this.exports.clear();
    for (const settle of this.awaited.values()) settle(null);
    this.awaited.clear();
  }

  /** Calls a stand-in without blocking. */
  callAsync(callee: object | typeof ROOT, args: unknown[]): Promise<unknown> {
    const target = callee === ROOT ? ROOT : this.importIds.get(callee)!;
    return this.promiseOf(this.send(target, "apply", [undefined, args]));
  }

  /** The requests that `action` makes carry the tag to the other side's `answering`. */
  tagged<T>(tag: number, action: () => T): T {
    const outer = this.tag;
    this.tag = tag;
    try {
      return action();
    } finally {
      this.tag = outer;
    }
  }

  staysPut(value: object): boolean {
    return this.pinned.has(value) || this.importIds.has(value);
  }

  refer(value: object, holder: object | undefined): Reference {
    const home = this.importIds.get(value);
    if (home !== undefined) return { kind: "yours", id: home };
    if (value === globalThis) throw new PythonError("TypeError", "globalThis cannot be given to isolated Python");
    if (value instanceof Promise) return this.forward(value);
    const isFunction = typeof value === "function";
    const owner = isFunction && !standIns.has(value) ? holder : undefined;
    let id = owner === undefined ? this.exportIds.get(value) : undefined;
    if (id === undefined || !this.exports.has(id)) {
      this.exports.set((id = ++this.lastId), { value, owner, count: 0 });
      if (owner === undefined) this.exportIds.set(value, id);
    }
    this.exports.get(id)!.count++;
    return { kind: isFunction ? "function" : "object", id, ...traitsOf(value) };
  }

  resolve(reference: Reference): unknown {
    const { id, kind } = reference;
    if (kind === "yours") return this.exports.get(id)?.value;
    if (kind !== "promise") return this.adopt(id, () => this.standInFor(reference));
    const promise = this.promiseOf(-id);
    promise.catch(() => {});
    return promise;
  }

  private adopt(id: number, create: () => object): object {
    let entry = this.imports.get(id);
    let standIn = entry?.standIn.deref();
    if (entry === undefined || standIn === undefined) {
      standIn = create();
      this.imports.set(id, (entry = { id, standIn: new WeakRef(standIn), count: 0 }));
      this.importIds.set(standIn, id);
      this.released.register(standIn, entry);
    }
    entry.count++;
    return standIn;
  }

  private release(entry: Import): void {
    if (this.imports.get(entry.id) === entry) this.imports.delete(entry.id);
    if (this.failure === null) this.link.send({ kind: "release", target: entry.id, count: entry.count });
    // The host has dropped the interpreter and all that came from it.
    if (this.isHost && this.imports.size === 0 && this.awaited.size === 0) this.end(null, () => null);
  }

  private standInFor(reference: Reference): object {
    return createStandIn(reference, {
      ask: (operation, args) => this.call(reference.id, operation, args),
      isSibling: (value) => this.importIds.has(value),
      isGone: () => this.failure !== null,
    });
  }

  private send(target: number, operation: Operation, args: unknown[]): number {
    if (this.failure !== null) throw this.failure();
    const request = {
      kind: "request",
      args: encode(args, this),
      id: ++this.lastId,
      target,
      operation,
      tag: this.tag,
    } as const;
    this.link.send(request);
    return request.id;
  }

  private call(target: number, operation: Operation, args: unknown[]): unknown {
    const id = this.send(target, operation, args);
    let finish: (() => unknown) | undefined;
    this.awaited.set(id, (outcome) => (finish = this.unpack(outcome)));
    for (;;) {
      if (finish !== undefined) return finish();
      const message = this.link.receive(PATIENCE_MS);
      if (message !== undefined) this.handle(message);
      else this.onProgress();
    }
  }

  private promiseOf(id: number): Promise<unknown> {
    this.link.hold(true);
    const arrival = new Promise<() => unknown>((resolve) =>
      this.awaited.set(id, (outcome) => resolve(this.unpack(outcome))),
    );
    return arrival.then((finish) => finish());
  }

  private forward(promise: Promise<unknown>): Reference {
    const id = ++this.lastId;
    promise.then(
      (value) => this.reply(-id, () => value),
      (reason) =>
        this.reply(-id, () => {
          throw reason;
        }),
    );
    return { kind: "promise", id };
  }

  private reply(id: number, action: () => unknown): void {
    let outcome: Outcome;
    try {
      outcome = { value: encode(action(), this) };
    } catch (thrown) {
      outcome = this.packFailure(thrown);
    }
    if (this.failure === null) this.link.send({ kind: "outcome", id, outcome });
  }

  private packFailure(thrown: unknown): Outcome {
    if (!isObject(thrown)) return { thrown: encode(thrown, this) };
    this.pinned.add(thrown);
    const reference = encode(thrown, this);
    this.pinned.delete(thrown);
    return { thrown: reference, details: encode(describeError(thrown, this.isHost), this) };
  }

  /** Decodes at once, since the next message may settle a promise in this one. */
  private unpack(outcome: Outcome | null): () => unknown {
    if (outcome !== null && "value" in outcome) {
      const value = decode(outcome.value, this);
      return () => value;
    }
    let thrown = this.reason;
    if (outcome !== null) {
      const details = outcome.details && (decode(outcome.details, this) as ErrorDetails);
      const reference = outcome.thrown.nodes[0] as Reference;
      const isNew = details !== undefined && reference.kind === "object";
      thrown = isNew ? this.adopt(reference.id, () => errorFrom(details)) : decode(outcome.thrown, this);
    }
    return () => {
      throw thrown;
    };
  }

  private handle(message: Message): void {
    if (this.failure !== null) return;
    if (message.kind === "request") {
      const args = decode(message.args, this) as unknown[];
      const answer = (): unknown => {
        const { value, owner } = this.exports.get(message.target)!;
        return perform(value, owner, message.operation, args, this.isHost);
      };
      this.reply(message.id, () => this.answering(message.tag, answer));
    } else if (message.kind === "outcome") {
      const settle = this.awaited.get(message.id);
      this.awaited.delete(message.id);
      settle?.(message.outcome);
      if (this.isHost && this.awaited.size === 0) this.link.hold(false);
    } else if (message.kind === "release") {
      const entry = this.exports.get(message.target);
      if (entry !== undefined && (entry.count -= message.count) <= 0) this.exports.delete(message.target);
    } else {
      const problem = (): Error =>
        message.limit
          ? new LimitError(message.limit)
          : new Error(`the interpreter's process ended: ${message.problem}`);
      this.end(problem(), () => new Error("this Python interpreter has been disposed", { cause: problem() }));
    }
    this.onProgress();
  }
}
