// One TLS connection. The I/O thread does the cryptography, and this side carries its bytes. It takes one record at a
// time, and only when it needs one, so that `select` still tells when there is more, and `unwrap` leaves the rest.

import { isIP } from "node:net";
import { type Sockets, WOULD_BLOCK } from "../../../posix.ts";
import {
  type TlsBuffer,
  type TlsCipher,
  type TlsContext,
  TlsError,
  TlsFailure,
  type TlsSession,
  type TlsSessionOptions,
} from "../../../tls.ts";
import type { IoThread } from "../io-thread.ts";
import { ByteQueue } from "../io/endpoint.ts";
import type { Established, TlsEngine } from "../io/tls.ts";
import { unsupported } from "../unsupported.ts";
import { libraryError, nameFault, verificationError } from "./certificates.ts";
import type { PortableContext } from "./context.ts";

const HEADER_SIZE = 5;
const LARGEST_WRITE = 65536;
const ALERT = 21;
const HANDSHAKE = 22;
const FAIL_IF_NO_CERTIFICATE = 2;
const IGNORE_UNEXPECTED_EOF = 0x80;

export class MemoryBuffer implements TlsBuffer {
  hasEnded = false;
  private readonly queue = new ByteQueue();

  get size(): number {
    return this.queue.size;
  }

  read(into: Uint8Array): number {
    const data = this.queue.take(into.length);
    into.set(data);
    return data.length;
  }

  write(data: Uint8Array): void {
    if (data.length > 0) this.queue.add(new Uint8Array(data));
  }

  end(): void {
    this.hasEnded = true;
  }
}

/** The name that a ClientHello asks for (RFC 6066). */
function requestedName(record: Uint8Array): string | null {
  const hello = Buffer.from(record);
  try {
    // After the headers, the version and the random bytes come the session, the ciphers and the compression methods.
    let at = 43;
    for (const width of [1, 2, 1]) at += width + hello.readUIntBE(at, width);
    for (at += 2; hello.readUInt16BE(at) !== 0;) at += 4 + hello.readUInt16BE(at + 2);
    return hello.toString("latin1", at + 9, at + 9 + hello.readUInt16BE(at + 7));
  } catch {
    return null;
  }
}

const abandoned = new FinalizationRegistry<() => void>((release) => release());

export class PortableSession implements TlsSession {
  private engine: number | undefined;
  private established: Established | undefined;
  private failure: TlsError | undefined;
  private hasPeerClosed = false;
  private hasClosed = false;
  /** The size of a write that has been encrypted, but has yet to be reported as done. */
  private writing = 0;
  private readonly toSend = new ByteQueue();
  private readonly partial = new ByteQueue();
  private readonly received = new MemoryBuffer();

  constructor(
    private readonly io: IoThread,
    private readonly sockets: Sockets,
    private context: PortableContext,
    private readonly options: TlsSessionOptions,
  ) {
    // Settings are those of the moment when the session is made.
    this.verifyMode = context.get("verifyMode");
    if (!options.isServer) this.startEngine();
  }

  private readonly verifyMode: number;
  private hasBegun = false;

  private startEngine(): void {
    const { context, io } = this;
    const { isServer, serverName } = this.options;
    const id = (this.engine = io.service.startTls({
      contextKey: context.key,
      context: context.nodeOptions,
      isServer,
      serverName: serverName === null || isIP(serverName) ? undefined : serverName,
      asksForCertificate: this.verifyMode !== 0,
      protocols: context.protocols,
    }));
    abandoned.register(this, releaser(io, id), this);
  }

  handshake(): number {
    if (!this.hasBegun && !this.options.isServer) this.advance();
    this.hasBegun = true;
    return this.pumpUntil(() => this.established !== undefined);
  }

  read(into: Uint8Array): number {
    let state = this.established ? 0 : this.handshake();
    if (state >= 0) state = this.pumpUntil(() => this.received.size > 0 || this.hasPeerClosed, false);
    if (state < 0) return state;
    if (this.received.size === 0) throw new TlsError(TlsFailure.Closed, "TLS/SSL connection has been closed (EOF)");
    return this.received.read(into);
  }

  /** As with OpenSSL, a write that must wait is to be tried again with the same data. */
  write(data: Uint8Array): number {
    const state = this.established ? 0 : this.handshake();
    if (state < 0) return state;
    if (this.failure) throw this.failure;
    if (this.hasClosed) throw libraryError({ message: "protocol is shutdown" });
    if (this.writing === 0) {
      this.writing = Math.min(data.length, LARGEST_WRITE);
      this.advance(undefined, Uint8Array.prototype.slice.call(data, 0, this.writing));
    }
    if (!this.flush()) return -TlsFailure.WantWrite;
    const count = this.writing;
    this.writing = 0;
    return count;
  }

  shutDown(): number {
    if (!this.established) throw libraryError({ message: "shutdown while in init" });
    if (!this.hasClosed) this.advance(undefined, null);
    this.hasClosed = true;
    return this.pumpUntil(() => this.hasPeerClosed);
  }

  private pumpUntil(isDone: () => boolean, mustFlush = true): number {
    for (;;) {
      if (this.failure) throw this.failure;
      if (!this.flush() && mustFlush) return -TlsFailure.WantWrite;
      if (isDone()) return 1;
      const record = this.nextRecord();
      if (record === null) return -TlsFailure.WantRead;
      if (record === "end") this.noteEnd();
      else this.advance(record);
    }
  }

  private noteEnd(): void {
    if (this.established && this.context.get("options") & IGNORE_UNEXPECTED_EOF) this.hasPeerClosed = true;
    else
      throw new TlsError(
        TlsFailure.Cut,
        "EOF occurred in violation of protocol",
        "SSL",
        "UNEXPECTED_EOF_WHILE_READING",
      );
  }

  private flush(): boolean {
    const { transport } = this.options;
    while (this.toSend.size > 0) {
      const data = this.toSend.take(Infinity, true);
      const count =
        typeof transport === "number" ? this.sockets.send(transport, data, 0) : (transport[1].write(data), data.length);
      if (count === WOULD_BLOCK) return false;
      this.toSend.take(count);
    }
    return true;
  }

  private nextRecord(): Uint8Array | "end" | null {
    const { partial } = this;
    const { transport } = this.options;
    for (;;) {
      const header = partial.take(HEADER_SIZE, true);
      // What is not TLS goes to the engine at once, to be refused.
      const hasBody = header.length === HEADER_SIZE && header[1] === 3;
      const size = HEADER_SIZE + (hasBody ? header[3] * 256 + header[4] : 0);
      if (partial.size === size) return partial.take(size);
      const into = new Uint8Array(size - partial.size);
      const count = typeof transport === "number" ? this.sockets.receive(transport, into, 0) : transport[0].read(into);
      if (count === WOULD_BLOCK) return null;
      if (count === 0) return typeof transport === "number" || (transport[0] as MemoryBuffer).hasEnded ? "end" : null;
      partial.add(into.subarray(0, count));
    }
  }

  private advance(record?: Uint8Array, data?: Uint8Array | null): void {
    if (this.engine === undefined) {
      const alert = record![0] === HANDSHAKE ? this.options.onServerName(requestedName(record!)) : null;
      if (alert !== null)
        return this.fail(libraryError({ message: "callback failed" }), Uint8Array.of(ALERT, 3, 3, 0, 2, 2, alert));
      this.startEngine();
    }
    const { toSend, received, established, isClosed, failure } = this.io
      .object<TlsEngine>(this.engine!)
      .advance(record, data);
    if (failure) return this.fail(libraryError(failure), toSend);
    // A peer that is refused does not get the rest of the handshake, which may hold our own certificate.
    const refusal = established && this.refusalOf(established);
    if (refusal) return this.fail(refusal);
    this.established ??= established;
    if (toSend.length > 0) this.toSend.add(toSend);
    this.received.write(received);
    this.hasPeerClosed ||= isClosed;
  }

  private refusalOf({ chain, fault }: Established): TlsError | undefined {
    const { isServer, checksName, serverName } = this.options;
    if (this.verifyMode === 0) return undefined;
    if (chain.length === 0) {
      const isOptional = isServer && !(this.verifyMode & FAIL_IF_NO_CERTIFICATE);
      return isOptional ? undefined : libraryError({ message: "peer did not return a certificate" });
    }
    fault ??= checksName && serverName !== null ? nameFault(chain[0], serverName, this.context.get("hostFlags")) : null;
    return fault === null ? undefined : verificationError(fault);
  }

  private fail(failure: TlsError, lastWords?: Uint8Array): never {
    this.failure = failure;
    if (lastWords?.length) this.toSend.add(lastWords);
    try {
      this.flush();
    } catch {
      // The failure is what matters.
    }
    throw failure;
  }

  get pending(): number {
    return this.received.size;
  }

  get isEstablished(): boolean {
    return this.established !== undefined;
  }

  get version(): string {
    return this.established?.version ?? "";
  }

  get cipher(): TlsCipher | null {
    if (!this.established) return null;
    const { cipher: name, version: protocol } = this.established;
    const bits = /AES_?128/.test(name) ? 128 : 256;
    return { id: 0, name, protocol, description: name, bits, algorithmBits: bits, isAead: /GCM|CCM|POLY/.test(name) };
  }

  readonly sharedCiphers = null;

  get applicationProtocol(): string | null {
    return this.established?.applicationProtocol ?? null;
  }

  get firstFinished(): Uint8Array {
    return this.established?.firstFinished ?? new Uint8Array(0);
  }

  peerCertificates(): Uint8Array[] {
    return this.established?.chain ?? [];
  }

  switchContext(context: TlsContext): void {
    this.context = context as PortableContext;
  }

  readonly requestCertificate = unsupported("asking for a certificate after the handshake");

  release(): void {
    this.failure ??= libraryError({ message: "protocol is shutdown" });
    if (abandoned.unregister(this)) this.io.service.release(this.engine!);
  }
}

/** Apart, so that it does not hold the session. */
function releaser(io: IoThread, id: number): () => void {
  return () => io.service.release(id);
}
