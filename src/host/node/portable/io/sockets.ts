// TCP, Unix and UDP sockets, in the steps that BSD sockets take. Node binds only as it listens or connects, so a bound
// socket holds its address with a server that turns callers away until `listen`.

import dgram from "node:dgram";
import { once } from "node:events";
import { linkSync, renameSync } from "node:fs";
import net from "node:net";
import { HostError } from "../../../host.ts";
import { Readiness } from "../../../waiter.ts";
import { toHostError } from "../../system-error.ts";
import { CAPACITY, Endpoint, trackUnsent } from "./endpoint.ts";
import { StreamEnd } from "./streams.ts";

/** For a Unix socket, `host` is the path and there is no port. */
export interface Place {
  host: string;
  port?: number;
}

export interface SocketSettings {
  noDelay: boolean;
  keepAlive: boolean;
  resetsOnClose: boolean;
  reuseAddress: boolean;
  reusePort: boolean;
  ipv6Only: boolean;
  broadcast: boolean;
}

const ignore = (): void => {};

export class StreamSocket extends StreamEnd {
  private server: net.Server | undefined;
  private bound: Place | undefined;
  private callers: StreamSocket[] | undefined;
  private peer: Place | undefined;
  private settings: Partial<SocketSettings> = {};

  configure(settings: Partial<SocketSettings>): void {
    this.settings = settings;
    if (this.peer?.port === undefined) return;
    this.stream?.setNoDelay(settings.noDelay ?? false).setKeepAlive(settings.keepAlive ?? false);
  }

  async bind({ host, port }: Place): Promise<void> {
    if (this.bound || this.stream) throw new HostError("EINVAL");
    const server = net.createServer({ allowHalfOpen: true }, (stream) => this.welcome(stream));
    const { ipv6Only, reusePort } = this.settings;
    server.listen(port === undefined ? { path: host } : { host, port, ipv6Only, reusePort, exclusive: true });
    await once(server, "listening");
    this.server = server.on("error", ignore);
    this.bound = port === undefined ? { host } : { host, port: (server.address() as net.AddressInfo).port };
  }

  listen(): void {
    if (this.stream) throw new HostError("EINVAL");
    this.callers ??= [];
  }

  private welcome(stream: net.Socket): void {
    const isUnix = this.bound!.port === undefined;
    if (!this.callers) return void (isUnix ? stream.destroy() : stream.on("error", ignore).resetAndDestroy());
    const socket = new StreamSocket();
    socket.attach(stream);
    socket.bound = this.bound;
    socket.noteAddresses(
      isUnix ? { host: "" } : { host: stream.remoteAddress ?? this.bound!.host, port: stream.remotePort ?? 0 },
    );
    this.callers.push(socket);
    this.changed();
  }

  private noteAddresses(peer: Place): void {
    const { localAddress, localPort } = this.stream!;
    this.peer = peer;
    if (localAddress) this.bound = { host: localAddress, port: localPort };
    this.configure(this.settings);
  }

  accept(): StreamSocket | null {
    if (!this.callers) throw new HostError("EINVAL");
    return this.callers.shift() ?? null;
  }

  /** Gives whether it is connected already. */
  async connect(place: Place): Promise<boolean> {
    if (this.failure) throw this.takeFailure();
    if (this.callers || this.peer) throw new HostError("EISCONN");
    if (this.stream) throw new HostError("EALREADY");
    this.stopListening();
    const local = { localAddress: this.bound?.host, localPort: this.bound?.port };
    const isUnix = place.port === undefined;
    const stream = net.connect({
      ...(isUnix ? { path: place.host } : { host: place.host, port: place.port!, ...local }),
      allowHalfOpen: true,
    });
    this.attach(stream);
    const settled = once(stream, "connect").then(
      () => this.noteAddresses(place),
      () => {
        stream.removeAllListeners("close");
        this.stream = undefined;
      },
    );
    void settled.then(this.changed);
    // A Unix socket connects at once or not at all. Any other has an address of its own after one turn.
    await (isUnix ? settled : new Promise(setImmediate));
    if (isUnix && this.failure) throw this.takeFailure();
    if (stream.localAddress) this.bound = { host: stream.localAddress, port: stream.localPort };
    return isUnix;
  }

  addresses(): { local?: Place; peer?: Place } {
    return { local: this.bound, peer: this.peer };
  }

  shutDown(reading: boolean, writing: boolean): void {
    if (!this.peer) throw new HostError("ENOTCONN");
    if (writing) trackUnsent(new Promise((done) => this.stream!.end(() => done(null)).on("close", done)));
    if (reading) this.hasEnded = true;
    this.changed();
  }

  override readiness(wanted: number): number {
    if (!this.callers) return super.readiness(wanted);
    return this.callers.length > 0 ? Readiness.Read : 0;
  }

  private stopListening(): void {
    const { server, bound } = this;
    this.server = undefined;
    if (!server) return;
    // Node removes a Unix socket's file, where Python leaves that to the program.
    const kept = bound!.port === undefined ? `${bound!.host}.${process.pid}` : "";
    const isKept = kept !== "" && succeeds(() => linkSync(bound!.host, kept));
    server.close();
    if (isKept) renameSync(kept, bound!.host);
  }

  protected override close(): void {
    this.stopListening();
    for (const caller of this.callers ?? []) caller.close();
    const { stream } = this;
    if (!stream || stream.destroyed) return;
    if (this.settings.resetsOnClose && this.peer?.port !== undefined) stream.resetAndDestroy();
    else if (stream.writableLength === 0) stream.destroy();
    else stream.write("", () => stream.destroy());
  }
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

export class DatagramSocket extends Endpoint {
  private socket: dgram.Socket | undefined;
  private peer: Place | undefined;
  private failure: unknown;
  private settings: Partial<SocketSettings> = {};
  private readonly messages: [data: Uint8Array, from: Place][] = [];
  private size = 0;

  constructor(private readonly type: dgram.SocketType) {
    super();
  }

  configure(settings: Partial<SocketSettings>): void {
    this.settings = settings;
    this.socket?.setBroadcast(settings.broadcast ?? false);
  }

  async bind({ host, port }: Partial<Place>): Promise<void> {
    if (this.socket) throw new HostError("EINVAL");
    const { reuseAddress: reuseAddr, reusePort, ipv6Only } = this.settings;
    const socket = dgram.createSocket({ type: this.type, reuseAddr, reusePort, ipv6Only } as dgram.SocketOptions);
    await once(socket.bind({ address: host, port, exclusive: true }), "listening").catch((error: unknown) => {
      socket.close();
      throw error;
    });
    socket.on("error", (error) => ((this.failure = toHostError(error)), this.changed()));
    socket.on("message", (data, from) => {
      if (this.size >= 4 * CAPACITY) return;
      this.messages.push([new Uint8Array(data), { host: from.address, port: from.port }]);
      this.size += data.length + 1;
      this.changed();
    });
    this.socket = socket;
    this.configure(this.settings);
  }

  private async bound(): Promise<dgram.Socket> {
    if (!this.socket) await this.bind({});
    return this.socket!;
  }

  async connect(place: Place): Promise<boolean> {
    const socket = await this.bound();
    if (this.peer) socket.disconnect();
    this.peer = undefined;
    await new Promise<void>((done, fail) =>
      socket.connect(place.port!, place.host, (error?: Error) => (error ? fail(error) : done())),
    );
    this.peer = place;
    return true;
  }

  async setMembership(joins: boolean, group: string, face: string): Promise<void> {
    (await this.bound())[joins ? "addMembership" : "dropMembership"](group, face);
  }

  addresses(): { local?: Place; peer?: Place } {
    const local = this.socket?.address();
    return { local: local && { host: local.address, port: local.port }, peer: this.peer };
  }

  takeFailure(): unknown {
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  readiness(): number {
    return Readiness.Write | (this.messages.length > 0 ? Readiness.Read : 0) | (this.failure ? Readiness.Error : 0);
  }

  receiveFrom(most: number, peeks: boolean): [data: Uint8Array, from: Place] | null {
    if (this.failure) throw this.takeFailure();
    if (this.messages.length === 0) return null;
    const [data, from] = this.messages[0];
    if (!peeks) this.size -= this.messages.shift()![0].length + 1;
    return [data.slice(0, most), from];
  }

  override read(most: number, peeks: boolean): Uint8Array | null {
    return this.receiveFrom(most, peeks)?.[0] ?? null;
  }

  override async write(data: Uint8Array, to?: Place): Promise<number> {
    if (this.failure) throw this.takeFailure();
    if (!to && !this.peer) throw new HostError("EDESTADDRREQ");
    const socket = await this.bound();
    return new Promise((done, fail) => {
      const sent = (error: Error | null): void => (error ? fail(error) : done(data.length));
      if (this.peer) socket.send(data, sent);
      else socket.send(data, to!.port, to!.host, sent);
    });
  }

  protected override close(): void {
    this.socket?.close();
  }
}
