// Descriptors that the system has, and that Node reads as streams: connections, and inherited pipes and terminals.

import net from "node:net";
import tty from "node:tty";
import { HostError } from "../../../host.ts";
import { Readiness } from "../../../waiter.ts";
import { toHostError } from "../../system-error.ts";
import { ByteQueue, CAPACITY, Endpoint, NOTHING, trackUnsent } from "./endpoint.ts";

const SEND_CAPACITY = 4 * CAPACITY;

export class StreamEnd extends Endpoint {
  /** The error that the next call reports. */
  protected failure: unknown;
  protected stream: net.Socket | undefined;
  protected readonly received = new ByteQueue();
  protected hasEnded = false;

  protected attach(stream: net.Socket): void {
    this.stream = stream;
    stream.on("data", (chunk: Buffer) => this.receive(chunk));
    stream.on("error", (error) => (this.failure = toHostError(error)));
    for (const event of ["end", "close"]) stream.on(event, () => ((this.hasEnded = true), this.changed()));
  }

  protected receive(chunk: Uint8Array): void {
    this.received.add(chunk);
    if (this.received.size >= SEND_CAPACITY) this.stream!.pause();
    this.changed();
  }

  readiness(_wanted: number): number {
    const { stream, failure } = this;
    if (!stream) return Readiness.Write | Readiness.HangUp | (failure ? Readiness.Error : 0);
    if (stream.connecting && !stream.destroyed) return 0;
    return (
      (this.received.size > 0 || this.hasEnded ? Readiness.Read : 0) |
      (stream.writableLength < SEND_CAPACITY || stream.destroyed ? Readiness.Write : 0) |
      (stream.destroyed ? Readiness.HangUp : 0) |
      (failure ? Readiness.Error : 0)
    );
  }

  takeFailure(): unknown {
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  override read(most: number, peeks: boolean): Uint8Array | null {
    if (this.received.size > 0) return this.received.take(most, peeks);
    if (this.failure) throw this.takeFailure();
    if (!this.stream) throw new HostError("ENOTCONN");
    this.stream.resume();
    return this.hasEnded ? NOTHING : null;
  }

  override write(data: Uint8Array): number | null {
    const { stream } = this;
    if (this.failure) throw this.takeFailure();
    if (!stream?.writable) throw new HostError("EPIPE");
    if (stream.connecting || stream.writableLength >= SEND_CAPACITY) return null;
    trackUnsent(new Promise((done) => stream.write(data, done)).then(this.changed));
    return data.length;
  }
}

/** Reads only while it is asked to, since a child process may want the same input. */
export class InheritedInput extends StreamEnd {
  private echoes = true;
  private isByLine = true;
  private line: number[] = [];

  /** `signal` is told of the keys that the terminal would have made signals of, were it not raw. */
  constructor(
    fd: number,
    private readonly signal: (key: number) => boolean,
  ) {
    super();
    this.attach(tty.isatty(fd) ? new tty.ReadStream(fd) : new net.Socket({ fd, writable: false }));
    this.stop();
  }

  /** `pause()` alone lets Node read ahead. */
  stop(): void {
    const handle = (this.stream as { _handle?: { reading: boolean; readStop(): void } })._handle;
    if (!handle?.reading) return;
    handle.reading = false;
    handle.readStop();
  }

  private start(): void {
    const handle = (this.stream as { _handle?: { reading: boolean; readStart(): void } })._handle;
    if (!handle || handle.reading || this.received.size > 0) return;
    handle.reading = true;
    handle.readStart();
  }

  override readiness(wanted: number): number {
    if (wanted & Readiness.Read) this.start();
    return this.received.size > 0 || this.hasEnded ? Readiness.Read : 0;
  }

  override read(most: number, peeks: boolean): Uint8Array | null {
    this.start();
    return super.read(most, peeks);
  }

  available(): number {
    return this.received.size;
  }

  /** Node has only two modes, so a password's line is gathered here. */
  setMode(isByLine: boolean, echoes: boolean): void {
    [this.isByLine, this.echoes] = [isByLine, echoes];
    (this.stream as tty.ReadStream).setRawMode(!(isByLine && echoes));
  }

  protected override receive(chunk: Uint8Array): void {
    const keys = this.isByLine && this.echoes ? chunk : chunk.filter((key) => !this.signal(key));
    if (!this.isByLine || this.echoes) super.receive(keys);
    else for (const key of keys) this.typeUnseen(key);
    if (this.received.size > 0) setImmediate(() => this.received.size > 0 && this.stop());
  }

  private typeUnseen(key: number): void {
    if (key === 0x0d || key === 0x0a) super.receive(Uint8Array.from([...this.line.splice(0), 0x0a]));
    else if (key !== 0x7f && key !== 0x08) this.line.push(key);
    else while ((this.line.pop() ?? 0) >> 6 === 2);
  }

  protected override close(): void {
    this.stream!.destroy();
  }
}
