// Child processes. A child cannot hold one of this thread's pipes, so it gets one of Node's, and bytes are copied across.

import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { createReadStream, read } from "node:fs";
import net from "node:net";
import type { Duplex } from "node:stream";
import { Readiness } from "../../../waiter.ts";
import { CAPACITY, Endpoint, NOTHING, trackUnsent } from "./endpoint.ts";
import { localAddress } from "./local-address.ts";

/** What a child gets for one descriptor. */
export type ChildStream<Id> =
  | null
  | { fd: number; /** The file has been seeked, which Node can only pretend. */ readsFrom?: number }
  | { endpoint: Id; reads: boolean; writes: boolean };

/** How long the last output of a child that has ended may take to arrive. A grandchild may keep its pipes open. */
const LAST_OUTPUT_MS = 20;

const ignore = (): void => {};

/** Tries `attempt` each time that `endpoint` changes or `stream` closes, until it gives something. */
async function retry<T>(endpoint: Endpoint, stream: Duplex, attempt: () => T | null | Promise<T | null>): Promise<T> {
  for (;;) {
    let wake = ignore;
    const change = new Promise<void>((resolve) => (wake = resolve));
    endpoint.listeners.add(wake);
    stream.on("close", wake);
    try {
      const result = await attempt();
      if (result !== null) return result;
      await change;
    } finally {
      endpoint.listeners.delete(wake);
      stream.off("close", wake);
    }
  }
}

async function feed(from: Endpoint, to: Duplex): Promise<void> {
  for (;;) {
    const data = await retry(from, to, () => (to.destroyed ? NOTHING : from.read(CAPACITY, false)));
    if (data.length === 0) return void to.end();
    const written = new Promise((done) => to.write(data, done));
    trackUnsent(written);
    await written;
  }
}

async function drain(from: Duplex, to: Endpoint): Promise<void> {
  for await (let chunk of from as AsyncIterable<Uint8Array>)
    while (chunk.length > 0) chunk = chunk.subarray(await retry(to, from, () => to.write(chunk)));
}

/** Resolves once the child's output has all been passed on. */
function bridge(stream: Duplex, endpoint: Endpoint, reads: boolean, writes: boolean): Promise<unknown> {
  stream.on("error", ignore);
  endpoint.hold();
  const output = writes ? drain(stream, endpoint).catch(ignore) : Promise.resolve();
  // Reading is how Node learns that the child has closed its end.
  if (!writes) stream.on("end", () => stream.destroy()).resume();
  const input = reads ? feed(endpoint, stream).catch(ignore) : undefined;
  void (writes ? output : Promise.resolve(input)).then(() => endpoint.release());
  return output;
}

/** Node gives each descriptor a pipe of its own, which would lose the order between `stdout` and `stderr`. */
async function connectedPair(): Promise<[ours: net.Socket, theirs: net.Socket]> {
  const server = net.createServer({ allowHalfOpen: true }).listen(localAddress());
  await once(server, "listening");
  const theirs = net.connect(server.address() as string).pause();
  const [[ours]] = await Promise.all([once(server, "connection"), once(theirs, "connect")]);
  server.close();
  return [ours, theirs];
}

/** As a descriptor, it becomes readable when the process has ended. */
export class Child extends Endpoint {
  outcome: { code: number | null; signal: string | null } | undefined;
  /** Resolves when the process has ended. */
  readonly ended: Promise<unknown>;

  private constructor(readonly process: ChildProcess) {
    super();
    this.ended = new Promise((done) => process.on("exit", done));
  }

  static async start(
    path: string,
    args: string[],
    options: SpawnOptions,
    streams: ChildStream<Endpoint>[],
  ): Promise<Child> {
    const endpointAt = (fd: number): Endpoint | undefined =>
      streams[fd] && "endpoint" in streams[fd] ? streams[fd].endpoint : undefined;
    const merged = endpointAt(1) && endpointAt(1) === endpointAt(2) ? await connectedPair() : undefined;
    const stdio = streams.map((stream, fd) => {
      if (stream === null) return "ignore";
      if (merged && (fd === 1 || fd === 2)) return merged[1];
      return "fd" in stream && stream.readsFrom === undefined ? stream.fd : "pipe";
    });
    let child: Child;
    try {
      child = new Child(spawn(path, args, { ...options, stdio }));
      await once(child.process, "spawn");
    } catch (error) {
      merged?.[0].destroy();
      throw error;
    } finally {
      merged?.[1].destroy();
    }
    const outputs = streams.map((stream, fd) => {
      const pipe = (merged && fd === 1 ? merged[0] : child.process.stdio[fd]) as Duplex | null;
      if (stream === null || !pipe) return undefined;
      if ("endpoint" in stream)
        return bridge(pipe, stream.endpoint, stream.reads && fd !== 1 && fd !== 2, stream.writes && fd > 0);
      const source = createReadStream("", {
        fd: stream.fd,
        start: stream.readsFrom,
        fs: { read, close: (_: number, done: () => void) => done() },
      });
      source.on("error", () => pipe.end()).pipe(pipe.on("error", ignore));
      return undefined;
    });
    void child.ended.then(async () => {
      await Promise.race([Promise.all(outputs), new Promise((done) => setTimeout(done, LAST_OUTPUT_MS))]);
      child.outcome = { code: child.process.exitCode, signal: child.process.signalCode };
      child.changed();
    });
    return child;
  }

  readiness(): number {
    return this.outcome ? Readiness.Read : 0;
  }
}
