// One TLS connection, over a wire that the other thread carries: bytes go in, and whatever they lead to comes out.

import { Duplex } from "node:stream";
import tls from "node:tls";
import { ByteQueue } from "./endpoint.ts";

export interface EngineOptions {
  /** Equal for equal `context`s, which are slow to make. */
  contextKey: string;
  context: tls.SecureContextOptions;
  isServer: boolean;
  serverName: string | undefined;
  asksForCertificate: boolean;
  protocols: string[] | undefined;
}

export interface Established {
  version: string;
  cipher: string;
  applicationProtocol: string | null;
  firstFinished: Uint8Array;
  /** In DER, the peer's own first. */
  chain: Uint8Array[];
  /** OpenSSL's name for what is wrong with the chain. */
  fault: string | null;
}

export interface Progress {
  toSend: Uint8Array;
  received: Uint8Array;
  established?: Established;
  isClosed: boolean;
  failure?: { library?: string; reason?: string; code?: string; message: string };
}

/** Node passes bytes on over a few turns of the event loop. After this many in which nothing moved, it has finished. */
const QUIET_TURNS = 3;
const MOST_CONTEXTS = 16;
const contexts = new Map<string, tls.SecureContext>();

function contextFor({ contextKey, context }: EngineOptions): tls.SecureContext {
  if (contexts.size > MOST_CONTEXTS) contexts.clear();
  if (!contexts.has(contextKey)) contexts.set(contextKey, tls.createSecureContext(context));
  return contexts.get(contextKey)!;
}

function chainOf(socket: tls.TLSSocket): Uint8Array[] {
  const seen = new Set<tls.DetailedPeerCertificate>();
  for (let one = socket.getPeerCertificate(true); one?.raw && !seen.has(one); one = one.issuerCertificate)
    seen.add(one);
  return Array.from(seen, ({ raw }) => new Uint8Array(raw));
}

export class TlsEngine {
  private readonly toSend = new ByteQueue();
  private readonly received = new ByteQueue();
  private readonly state: Pick<Progress, "established" | "isClosed" | "failure"> = { isClosed: false };
  private socket: tls.TLSSocket | undefined;
  private readonly wire = new Duplex({
    read() {},
    write: (chunk: Buffer, _encoding, done) => (this.toSend.add(new Uint8Array(chunk)), done()),
  });

  // Node is told to refuse nobody: the other thread judges `fault`, before it lets any data pass.
  constructor(options: EngineOptions) {
    const common = { ALPNProtocols: options.protocols, rejectUnauthorized: false, allowHalfOpen: true };
    const fail = ({ library, reason, code, message }: Error & Progress["failure"]): void => {
      this.state.failure ??= { library, reason, code, message };
    };
    if (options.isServer) {
      const server = tls.createServer({ ...options.context, ...common, requestCert: options.asksForCertificate });
      server
        .on("tlsClientError", fail)
        .on("secureConnection", (socket) => this.establish(socket.on("error", fail), true));
      server.emit("connection", this.wire);
      return;
    }
    const secureContext = contextFor(options);
    const checkServerIdentity = (): undefined => undefined;
    const socket = tls.connect({
      ...common,
      socket: this.wire,
      secureContext,
      servername: options.serverName,
      checkServerIdentity,
    });
    socket.on("error", fail).on("secureConnect", () => this.establish(socket, false));
  }

  private establish(socket: tls.TLSSocket, isServer: boolean): void {
    this.socket = socket;
    socket.allowHalfOpen = true;
    this.state.established = {
      version: socket.getProtocol()!,
      cipher: socket.getCipher().name,
      applicationProtocol: socket.alpnProtocol || null,
      firstFinished: new Uint8Array((isServer ? socket.getPeerFinished() : socket.getFinished()) ?? []),
      chain: chainOf(socket),
      fault: socket.authorized ? null : String(socket.authorizationError),
    };
    socket.on("data", (chunk: Buffer) => this.received.add(chunk)).on("end", () => (this.state.isClosed = true));
  }

  /** `record` came from the peer, and `data` is for it. Null for `data` closes the connection. */
  async advance(record?: Uint8Array, data?: Uint8Array | null): Promise<Progress> {
    const { toSend, received, state } = this;
    if (record) this.wire.push(record);
    if (data === null) this.socket!.end();
    else if (data) this.socket!.write(data);
    for (let quiet = 0, moved = 0; quiet < QUIET_TURNS; moved = toSend.size + received.size) {
      await new Promise(setImmediate);
      quiet = moved === toSend.size + received.size ? quiet + 1 : 0;
    }
    const progress = { ...state, toSend: toSend.take(Infinity), received: received.take(Infinity) };
    state.established = undefined;
    return progress;
  }

  release(): void {
    this.wire.destroy();
  }
}
