/** `_ssl._SSLSocket`: one TLS connection, over a socket or over two MemoryBIOs. */
import { TlsError, TlsFailure, type TlsSession } from "../../host/tls.ts";
import { Readiness } from "../../host/waiter.ts";
import { writableBytesOf } from "../../objects/buffer/buffer.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { timeoutErrorType, toPythonError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyBytes, PyList, PyTuple } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitFor } from "../../vm/threads/blocking.ts";
import { Socket } from "../socket/socket.ts";
import { certificateDict } from "./certificates.ts";
import { Protocol, SslContext } from "./context.ts";
import { sslError, tlsCall, toSslError } from "./library.ts";
import { MemoryBio } from "./memory-bio.ts";

const HANDSHAKE_FAILURE = 40;
/** One read never gives more than a record. */
const RECORD_SIZE = 16384;

class Session extends PyObject {
  readonly tls: TlsSession;
  readonly socket: Socket | null;

  constructor(
    public context: SslContext,
    /** The SSLSocket or SSLObject. */
    readonly owner: Value,
    transport: Socket | [MemoryBio, MemoryBio],
    readonly isServer: boolean,
    readonly serverName: string | null,
  ) {
    super();
    this.socket = transport instanceof Socket ? transport : null;
    this.tls = tlsCall(() =>
      context.settings.connect({
        isServer,
        transport: transport instanceof Socket ? transport.fd : [transport[0].buffer, transport[1].buffer],
        serverName,
        checksName: context.checksName,
        onServerName: (name) => barrier(() => this.announceServerName(name)),
      }),
    );
    this.carry(true);
  }

  /** Tries `attempt` until it no longer has to wait for the socket, and goes on with its count. */
  step(operation: string, attempt: () => number, deadline?: number): Resumable<number> {
    const { socket } = this;
    if (socket !== null && socket.fd < 0) throw sslError("Underlying socket has been closed.");
    let count: number;
    try {
      count = attempt();
    } catch (thrown) {
      if (operation === "read" && thrown instanceof TlsError && thrown.failure === TlsFailure.Closed) return 0;
      throw toSslError(thrown, this.serverName);
    }
    if (count >= 0) return count;
    const wantsRead = count === -TlsFailure.WantRead;
    if (socket === null || socket.timeout === 0)
      throw toSslError(new TlsError(-count, `The operation did not complete (${wantsRead ? "read" : "write"})`));
    const until = socket.waitUntilReady(
      wantsRead ? Readiness.Read : Readiness.Write,
      deadline ?? performance.now() + socket.timeout,
    );
    const isReady = wait(waitFor(until));
    if (!isReady) throw wait(call(timeoutErrorType, [`The ${operation} operation timed out`]));
    return this.step(operation, attempt, until.deadline);
  }

  /** The library writes a record at a time. Only a socket that may not wait takes less than all. */
  writeAll(data: Uint8Array): Resumable<number> {
    let written = 0;
    do written += wait(this.step("write", () => this.tls.write(data.subarray(written))));
    while (written < data.length && this.socket?.timeout !== 0);
    return written;
  }

  carry(carriesTls: boolean): void {
    if (this.socket === null) return;
    this.socket.carriesTls = carriesTls;
    this.socket.setTimeout(this.socket.timeout);
  }

  private announceServerName(name: string | null): Resumable<number | null> {
    const { onServerName } = this.context;
    if (onServerName === null) return null;
    try {
      const alert = wait(call(onServerName, [this.owner, name === null ? null : fromJs(name), this.context]));
      return alert === null ? null : wait(toSize(alert));
    } catch (thrown) {
      wait(
        current.interpreter.reportUnraisable(
          toPythonError(thrown),
          "Exception ignored in ssl servername callback",
          onServerName,
        ),
      );
      return HANDSHAKE_FAILURE;
    }
  }
}
export const sessionType = defineType("_ssl._SSLSocket", Session);

function open(
  _: PyType,
  context: Value,
  owner: Value,
  isServer: boolean,
  name: string | null,
  incoming: Value,
  outgoing: Value,
): Session {
  if (!(context instanceof SslContext)) throw typeError("The value must be a SSLContext");
  if (context.protocol === (isServer ? Protocol.Client : Protocol.Server)) {
    const [side, protocol] = isServer ? ["server", "CLIENT"] : ["client", "SERVER"];
    throw sslError(`Cannot create a ${side} socket with a PROTOCOL_TLS_${protocol} context`);
  }
  if (name?.includes("\0")) throw typeError("server_hostname must be encoded string without null bytes");
  if (name === "" || name?.startsWith("."))
    throw valueError("server_hostname cannot be an empty string or start with a leading dot.");
  // Every handshake starts here, and a socket's settings can change between its wrapping and its connecting.
  if (!isServer && context.checksName && name === null) throw valueError("check_hostname requires server_hostname");
  if (owner instanceof Socket) return new Session(context, owner, owner, isServer, name);
  if (!(incoming instanceof MemoryBio && outgoing instanceof MemoryBio))
    throw typeError("incoming and outgoing must be MemoryBIO objects");
  return new Session(context, owner, [incoming, outgoing], isServer, name);
}

function read(self: Session, size: number, buffer: Value): Resumable {
  if (buffer === null && size < 0) throw valueError("size should not be negative");
  const whole = buffer === null ? new Uint8Array(Math.min(size, RECORD_SIZE)) : wait(writableBytesOf(buffer));
  if (whole === undefined)
    throw typeError(`read() argument 2 must be read-write bytes-like object, not ${typeName(buffer)}`);
  const into = size > 0 ? whole.subarray(0, size) : whole;
  const count = into.length === 0 ? 0 : wait(self.step("read", () => self.tls.read(into)));
  return buffer === null ? new PyBytes(into.slice(0, count)) : count;
}

function peerCertificate(self: Session, isBinary: boolean): Value {
  if (!tlsCall(() => self.tls.isEstablished)) throw valueError("handshake not done yet");
  const [encoded] = tlsCall(() => self.tls.peerCertificates(false)) as (Uint8Array | undefined)[];
  if (encoded === undefined) return null;
  // What has not been verified is not shown.
  return isBinary ? new PyBytes(encoded) : self.context.verifyMode === 0 ? new PyDict() : certificateDict(encoded);
}

declareMembers(sessionType, (t) => {
  t.classMethod(
    "__new__(cls, context, owner, server_side: bool, server_hostname: text | None, incoming=None, outgoing=None, /)",
    open,
  );
  t.property("server_side", (self: Session) => self.isServer);
  t.property("server_hostname", (self: Session) => (self.serverName === null ? null : fromJs(self.serverName)));
  t.property("owner", (self: Session) => self.owner);
  t.property(
    "context",
    (self: Session) => self.context,
    (self, context) => {
      if (!(context instanceof SslContext)) throw typeError("The value must be a SSLContext");
      tlsCall(() => self.tls.switchContext(context.settings));
      self.context = context;
    },
  );
  t.method("do_handshake(self, /)", (self: Session) => void wait(self.step("handshake", () => self.tls.handshake())));
  t.method("read(self, size: size, buffer=None, /)", read);
  t.method("write(self, b: buffer, /)", (self: Session, data: Uint8Array) =>
    data.length === 0 ? 0 : self.writeAll(data),
  );
  t.method("shutdown(self, /)", (self: Session) => {
    wait(self.step("shutdown", () => self.tls.shutDown()));
    self.carry(false);
    return self.socket;
  });
  t.method("_release(self, /)", (self: Session) => self.tls.release());
  t.method("pending(self, /)", (self: Session) => tlsCall(() => self.tls.pending));
  t.method("version(self, /)", (self: Session) => tlsCall(() => (self.tls.isEstablished ? self.tls.version : null)));
  t.method("cipher(self, /)", (self: Session) => {
    const cipher = tlsCall(() => self.tls.cipher);
    return cipher && new PyTuple([cipher.name, cipher.protocol, cipher.bits]);
  });
  t.method("shared_ciphers(self, /)", (self: Session) => {
    const ciphers = tlsCall(() => self.tls.sharedCiphers);
    return ciphers && new PyList(ciphers.map(({ name, protocol, bits }) => new PyTuple([name, protocol, bits])));
  });
  t.method("selected_alpn_protocol(self, /) -> str", (self: Session) => tlsCall(() => self.tls.applicationProtocol));
  t.method("getpeercert(self, der: bool = False, /)", peerCertificate);
  t.method(
    "_peer_chain(self, verified: bool, /)",
    (self: Session, verified: boolean) =>
      new PyList(tlsCall(() => self.tls.peerCertificates(verified)).map((encoded) => new PyBytes(encoded))),
  );
  t.method("get_channel_binding(self, /, cb_type: text = 'tls-unique')", (self: Session, kind: string) => {
    if (kind !== "tls-unique") throw valueError(`'${kind}' channel binding type not implemented`);
    const message = tlsCall(() => self.tls.firstFinished);
    return message.length === 0 ? null : new PyBytes(message);
  });
  t.method("verify_client_post_handshake(self, /)", (self: Session) => tlsCall(() => self.tls.requestCertificate()));
});
