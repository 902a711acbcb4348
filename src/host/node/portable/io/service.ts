// What the I/O thread does for the interpreter's. Its objects go by number there.

import type { SpawnOptions } from "node:child_process";
import { lookup, lookupService } from "node:dns/promises";
import { HostError } from "../../../host.ts";
import { Readiness } from "../../../waiter.ts";
import { Child, type ChildStream } from "./children.ts";
import { type Endpoint, unsent } from "./endpoint.ts";
import { PipeEnd } from "./pipes.ts";
import { Borrower, Lender } from "./sharing.ts";
import { DatagramSocket, type Place, StreamSocket } from "./sockets.ts";
import { InheritedInput } from "./streams.ts";
import type { EngineOptions } from "./tls.ts";

export const SERVICE_ID = 0;
const ALWAYS_WANTED = Readiness.Error | Readiness.HangUp;

export interface SpawnOrder {
  path: string;
  args: string[];
  options: SpawnOptions & { env: NodeJS.ProcessEnv };
  streams: ChildStream<number>[];
  /** For a child that is Taipan: endpoints that it borrows, and the variable that tells it so. */
  loans?: { variable: string; entries: [id: number, description: unknown][] };
}

export class Service {
  readonly objects = new Map<number, object>([[SERVICE_ID, this]]);
  private lastId = SERVICE_ID;
  private readonly children = new Map<number, Child>();
  private readonly lenders = new Set<Lender>();
  private readonly lookups = new Map<number, { addresses?: string[]; code?: string }>();
  private readonly keys: number[] = [];
  private wakePoll: (() => void) | undefined;

  private add(object: object): number {
    this.objects.set(++this.lastId, object);
    return this.lastId;
  }

  private endpoint(id: number): Endpoint {
    return this.objects.get(id) as Endpoint;
  }

  async release(id: number): Promise<void> {
    const endpoint = this.endpoint(id);
    this.objects.delete(id);
    await endpoint.release();
  }

  pair(isTwoWay: boolean, keepsMessages: boolean): number[] {
    return PipeEnd.pair(isTwoWay, keepsMessages).map((end) => this.add(end));
  }

  socket(kind: "stream" | "udp4" | "udp6"): number {
    return this.add(kind === "stream" ? new StreamSocket() : new DatagramSocket(kind));
  }

  accept(id: number): { id: number; peer?: Place } | null {
    const socket = (this.objects.get(id) as StreamSocket).accept();
    return socket && { id: this.add(socket), peer: socket.addresses().peer };
  }

  /** `signalKeys` are those that `poll` reports, in place of input, while the terminal is raw. */
  adoptInput(fd: number, signalKeys: Uint8Array): number {
    const signal = (key: number): boolean => {
      if (key === 0 || !signalKeys.includes(key)) return false;
      this.keys.push(key);
      this.wakePoll?.();
      return true;
    };
    return this.add(new InheritedInput(fd, signal));
  }

  borrow(address: string, tickets: string[]): number[] {
    const line = new Borrower(address);
    return tickets.map((ticket) => this.add(line.borrow(ticket)));
  }

  /** Waits until one of the endpoints is ready, or the time is up. */
  async poll(ids: number[], wanted: number[], timeoutMs: number): Promise<{ found: number[]; keys: number[] }> {
    const endpoints = ids.map((id) => this.endpoint(id));
    let isLate = timeoutMs <= 0;
    const wake = (): void => this.wakePoll?.();
    const timer = isLate ? undefined : setTimeout(() => ((isLate = true), wake()), timeoutMs);
    for (const { listeners } of endpoints) listeners.add(wake);
    try {
      for (;;) {
        const change = new Promise<void>((resolve) => (this.wakePoll = resolve));
        const states = await Promise.all(endpoints.map((endpoint, i) => endpoint.readiness(wanted[i])));
        const found = states.map((state, i) => state & (wanted[i] | ALWAYS_WANTED));
        if (isLate || found.some(Boolean) || this.keys.length > 0) return { found, keys: this.keys.splice(0) };
        await change;
      }
    } finally {
      clearTimeout(timer);
      for (const { listeners } of endpoints) listeners.delete(wake);
    }
  }

  async spawn({ path, args, options, streams, loans }: SpawnOrder): Promise<number> {
    for (const object of this.objects.values()) if (object instanceof InheritedInput) object.stop();
    const lender = loans && new Lender();
    if (lender) {
      const entries = loans.entries.map(([id, description]) => [lender.lend(this.endpoint(id)), description]);
      options.env[loans.variable] = JSON.stringify([lender.address, entries]);
      this.lenders.add(lender);
    }
    const endLoans = (): unknown => lender && this.lenders.delete(lender) && lender.end();
    const held = streams.map((one) =>
      one && "endpoint" in one ? { ...one, endpoint: this.endpoint(one.endpoint) } : one,
    );
    const child = await Child.start(path, args, options, held).catch((error: unknown) => {
      endLoans();
      throw error;
    });
    void child.ended.then(endLoans);
    this.children.set(child.process.pid!, child);
    return child.process.pid!;
  }

  private child(pid: number, absence: "ECHILD" | "ESRCH"): Child {
    const child = this.children.get(pid);
    if (!child) throw new HostError(absence);
    return child;
  }

  openChild(pid: number): number {
    return this.add(this.child(pid, "ESRCH").hold());
  }

  hasChild(pid: number): boolean {
    return this.children.has(pid);
  }

  /** The child `pid`, or any if that is not positive, if it has ended. */
  reap(pid: number, keeps: boolean): { pid: number; code: number | null; signal: string | null } | undefined {
    const candidates = pid > 0 || this.children.size === 0 ? [this.child(pid, "ECHILD")] : [...this.children.values()];
    const child = candidates.find(({ outcome }) => outcome);
    if (child && !keeps) this.children.delete(child.process.pid!);
    return child && { pid: child.process.pid!, ...child.outcome! };
  }

  startLookup(host: string, family: 0 | 4 | 6): number {
    const id = ++this.lastId;
    lookup(host, { all: true, family }).then(
      (found) => this.lookups.set(id, { addresses: found.map(({ address }) => address) }),
      ({ code }: NodeJS.ErrnoException) => this.lookups.set(id, { code }),
    );
    return id;
  }

  finishLookup(id: number): { addresses?: string[]; code?: string } | undefined {
    const answer = this.lookups.get(id);
    this.lookups.delete(id);
    return answer;
  }

  async nameOf(host: string, port: number): Promise<{ hostname: string; service: string } | undefined> {
    return lookupService(host, port).catch(() => undefined);
  }

  async startTls(options: EngineOptions): Promise<number> {
    const { TlsEngine } = await import("./tls.ts");
    return this.add(new TlsEngine(options));
  }

  /** Gives what has been written a while to leave, as the system would after an exit. */
  async finish(patienceMs: number): Promise<void> {
    const late = new Promise((done) => setTimeout(done, patienceMs, true));
    do await new Promise(setImmediate);
    while (unsent.size > 0 && (await Promise.race([Promise.all(unsent), late])) !== true);
    for (const lender of this.lenders) lender.end();
  }
}
