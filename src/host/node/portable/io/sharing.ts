// Pipes that several Taipan processes hold at once, as `multiprocessing` needs. Copying bytes to each child would take
// them from the others. So the pipe stays in the process that made it, and a child asks that process to read or write.

import { randomUUID } from "node:crypto";
import net from "node:net";
import { deserialize, serialize } from "node:v8";
import { HostError } from "../../../host.ts";
import { Readiness } from "../../../waiter.ts";
import { ByteQueue, Endpoint, NOTHING } from "./endpoint.ts";
import { localAddress } from "./local-address.ts";

type Method = "readiness" | "read" | "write" | "release";
type Request = [ticket: string, method: Method, args: unknown[]];
/** Null says that something has changed. Replies come in the order of the requests. */
type Reply = null | { value?: unknown; errno?: number };

function send(socket: net.Socket, message: Request | Reply): void {
  const body = serialize(message);
  socket.write(Buffer.concat([new Uint8Array(Uint32Array.of(body.length).buffer), body]));
}

function onMessage<T>(socket: net.Socket, handle: (message: T) => void): void {
  const queue = new ByteQueue();
  socket.on("error", () => {});
  socket.on("data", (chunk: Buffer) => {
    for (queue.add(chunk); queue.size >= 4;) {
      const [length] = new Uint32Array(queue.take(4, true).buffer);
      if (queue.size < 4 + length) return;
      handle(deserialize(queue.take(4 + length).subarray(4)) as T);
    }
  });
}

/** Lends endpoints to one child, until it lets go of them or `end` is called. */
export class Lender {
  readonly address = localAddress();
  private readonly lent = new Map<string, Endpoint>();
  private borrower: net.Socket | undefined;
  private readonly server = net.createServer((socket) => this.serve(socket)).listen(this.address);
  private readonly announce = (): void => this.borrower && send(this.borrower, null);

  /** Gives the ticket by which the child asks for it. */
  lend(endpoint: Endpoint): string {
    const ticket = randomUUID();
    this.lent.set(ticket, endpoint.hold());
    endpoint.listeners.add(this.announce);
    return ticket;
  }

  readonly end = (): void => {
    this.server.close();
    for (const ticket of this.lent.keys()) void this.takeBack(ticket);
  };

  private takeBack(ticket: string): void | Promise<void> {
    const endpoint = this.lent.get(ticket)!;
    this.lent.delete(ticket);
    if (![...this.lent.values()].includes(endpoint)) endpoint.listeners.delete(this.announce);
    return endpoint.release();
  }

  private serve(socket: net.Socket): void {
    let last: Promise<unknown> = Promise.resolve();
    onMessage(socket, (request: Request) => {
      if (!this.lent.has(request[0])) return void socket.destroy();
      this.borrower = socket;
      this.server.close();
      last = last
        .then(() => this.answer(request))
        .then(
          (value) => send(socket, { value }),
          (error: HostError) => send(socket, { errno: error.errno }),
        );
    });
  }

  private answer([ticket, method, [first, second]]: Request): unknown {
    const endpoint = this.lent.get(ticket)!;
    if (method === "release") return this.takeBack(ticket);
    if (method === "read") return endpoint.read(first as number, second as boolean);
    return method === "write" ? endpoint.write(first as Uint8Array) : endpoint.readiness(first as number);
  }
}

/** A child's line to its Lender. */
export class Borrower {
  private readonly waiting: ((reply: Reply) => void)[] = [];
  private readonly endpoints = new Set<Endpoint>();
  private readonly socket: net.Socket;

  constructor(address: string) {
    const announce = (): void => this.endpoints.forEach((endpoint) => endpoint.changed());
    this.socket = net.connect(address);
    onMessage(this.socket, (reply: Reply) => (reply === null ? announce() : this.waiting.shift()!(reply)));
    this.socket.on("close", () => {
      for (const settle of this.waiting.splice(0)) settle(null);
      announce();
    });
  }

  borrow(ticket: string): Endpoint {
    const endpoint = new BorrowedEnd(this, ticket);
    this.endpoints.add(endpoint);
    return endpoint;
  }

  /** Gives undefined if the lender has gone. */
  async ask<T>(...request: Request): Promise<T | undefined> {
    if (this.socket.destroyed) return undefined;
    send(this.socket, request);
    const reply = await new Promise<Reply>((settle) => this.waiting.push(settle));
    if (reply !== null && "errno" in reply) throw new HostError(reply.errno ?? "EIO");
    return reply?.value as T | undefined;
  }
}

class BorrowedEnd extends Endpoint {
  constructor(
    private readonly line: Borrower,
    private readonly ticket: string,
  ) {
    super();
  }

  async readiness(wanted: number): Promise<number> {
    return (await this.line.ask<number>(this.ticket, "readiness", [wanted])) ?? wanted | Readiness.HangUp;
  }

  override async read(most: number, peeks: boolean): Promise<Uint8Array | null> {
    const data = await this.line.ask<Uint8Array | null>(this.ticket, "read", [most, peeks]);
    return data === undefined ? NOTHING : data && new Uint8Array(data);
  }

  override async write(data: Uint8Array): Promise<number | null> {
    const count = await this.line.ask<number | null>(this.ticket, "write", [data]);
    if (count === undefined) throw new HostError("EPIPE");
    return count;
  }

  protected override async close(): Promise<void> {
    await this.line.ask(this.ticket, "release", []);
  }
}
