// One TLS connection.

import { HostError } from "../../host.ts";
import { Family } from "../../posix.ts";
import {
  type TlsCipher,
  type TlsContext,
  TlsError,
  TlsFailure,
  type TlsSession,
  type TlsSessionOptions,
} from "../../tls.ts";
import {
  allocate,
  bytesIn,
  clearErrno,
  cString,
  declare,
  errno,
  peek,
  type Pointer,
  pointerAt,
  textIn,
} from "../libc/foreign.ts";
import { resolver } from "../libc/resolver.ts";
import type { MemoryBuffer } from "./buffer.ts";
import { encodeCertificate, stackItems } from "./certificates.ts";
import type { OpenSslContext } from "./context.ts";
import { clearErrors, created, done, freeing, hasErrors, takeError } from "./errors.ts";

const c = declare({
  SSL_new: "void*(void*)",
  SSL_free: "void(void*)",
  SSL_set_fd: "int(void*, int)",
  SSL_set_bio: "void(void*, void*, void*)",
  SSL_set_accept_state: "void(void*)",
  SSL_set_connect_state: "void(void*)",
  SSL_set_post_handshake_auth: "void(void*, int)",
  SSL_get_verify_mode: "int(void*)",
  SSL_set_verify: "void(void*, int, void*)",
  SSL_ctrl: "long(void*, int, long, void*)",
  SSL_get0_param: "void*(void*)",
  X509_VERIFY_PARAM_set1_host: "int(void*, void*, size_t)",
  X509_VERIFY_PARAM_set1_ip: "int(void*, void*, size_t)",
  SSL_do_handshake: "int(void*)",
  SSL_read: "int(void*, void*, int)",
  SSL_write: "int(void*, void*, int)",
  SSL_shutdown: "int(void*)",
  SSL_get_error: "int(void*, int)",
  SSL_pending: "int(void*)",
  SSL_is_init_finished: "int(void*)",
  SSL_get_version: "str(void*)",
  SSL_get_current_cipher: "void*(void*)",
  SSL_get_ciphers: "void*(void*)",
  SSL_get_client_ciphers: "void*(void*)",
  SSL_get0_alpn_selected: "void(void*, void*, void*)",
  SSL_session_reused: "int(void*)",
  SSL_get_finished: "size_t(void*, void*, size_t)",
  SSL_get_peer_finished: "size_t(void*, void*, size_t)",
  SSL_get0_peer_certificate: "void*(void*)",
  SSL_get_peer_cert_chain: "void*(void*)",
  SSL_get0_verified_chain: "void*(void*)",
  SSL_set_SSL_CTX: "void*(void*, void*)",
  SSL_verify_client_post_handshake: "int(void*)",
  SSL_CIPHER_get_id: "uint(void*)",
  SSL_CIPHER_get_name: "str(void*)",
  SSL_CIPHER_get_version: "str(void*)",
  SSL_CIPHER_get_bits: "int(void*, void*)",
  SSL_CIPHER_is_aead: "int(void*)",
  SSL_CIPHER_description: "void*(void*, void*, int)",
});

const SSL_CTRL_SET_TLSEXT_HOSTNAME = 55;
const SSL_ERROR_SYSCALL = 5;
const SSL_VERIFY_POST_HANDSHAKE = 8;
const LARGEST_TRANSFER = 2 ** 30;

/** The session whose step is running, for OpenSSL's callbacks. */
export const stepping: { session?: OpenSslSession } = {};

export function describeCipher(cipher: Pointer): TlsCipher {
  const [description, algorithmBits] = [new Uint8Array(256), new Int32Array(1)];
  c.SSL_CIPHER_description(cipher, description, description.length);
  return {
    id: c.SSL_CIPHER_get_id(cipher),
    name: c.SSL_CIPHER_get_name(cipher)!,
    protocol: c.SSL_CIPHER_get_version(cipher)!,
    description: textIn(description).trimEnd(),
    bits: c.SSL_CIPHER_get_bits(cipher, algorithmBits),
    algorithmBits: algorithmBits[0],
    isAead: c.SSL_CIPHER_is_aead(cipher) !== 0,
  };
}

const freeSession = (address: Pointer) => (): void => void c.SSL_free(address);

export class OpenSslSession implements TlsSession {
  private held: Pointer | null;
  private stepsOpen = 0;

  constructor(
    public context: OpenSslContext,
    readonly options: TlsSessionOptions,
  ) {
    const address = (this.held = created(c.SSL_new(context.address)));
    freeing.register(this, freeSession(address), this);
    const { transport, serverName, isServer } = options;
    if (typeof transport === "number") done(c.SSL_set_fd(address, transport));
    else c.SSL_set_bio(address, ...transport.map((buffer) => (buffer as MemoryBuffer).share()));
    if (serverName !== null) this.expectName(serverName);
    if (context.get("postHandshakeAuth")) {
      const mode = c.SSL_get_verify_mode(address);
      if (!isServer) c.SSL_set_post_handshake_auth(address, 1);
      else if (mode !== 0) c.SSL_set_verify(address, mode | SSL_VERIFY_POST_HANDSHAKE, null);
    }
    if (isServer) c.SSL_set_accept_state(address);
    else c.SSL_set_connect_state(address);
  }

  private get address(): Pointer {
    if (this.held === null) throw new HostError("EBADF");
    return this.held;
  }

  handshake(): number {
    return this.step(() => c.SSL_do_handshake(this.address));
  }

  read(into: Uint8Array): number {
    return this.step(() => c.SSL_read(this.address, into, Math.min(into.length, LARGEST_TRANSFER)));
  }

  write(data: Uint8Array): number {
    return this.step(() => c.SSL_write(this.address, data, Math.min(data.length, LARGEST_TRANSFER)));
  }

  shutDown(): number {
    // 0 means that our notice has gone, and a second call then looks for the peer's.
    return this.step(() => c.SSL_shutdown(this.address) || c.SSL_shutdown(this.address) || 1);
  }

  get pending(): number {
    return c.SSL_pending(this.address);
  }

  get isEstablished(): boolean {
    return c.SSL_is_init_finished(this.address) !== 0;
  }

  get version(): string {
    return c.SSL_get_version(this.address)!;
  }

  get cipher(): TlsCipher | null {
    const cipher = c.SSL_get_current_cipher(this.address);
    return cipher === null ? null : describeCipher(cipher);
  }

  get sharedCiphers(): TlsCipher[] | null {
    const offered = c.SSL_get_client_ciphers(this.address);
    if (offered === null) return null;
    const ids = new Set(stackItems(offered).map((cipher) => describeCipher(cipher).id));
    return stackItems(c.SSL_get_ciphers(this.address))
      .map(describeCipher)
      .filter(({ id }) => ids.has(id));
  }

  get applicationProtocol(): string | null {
    const [name, length] = [allocate(8), new Uint32Array(1)];
    c.SSL_get0_alpn_selected(this.address, name, length);
    return length[0] === 0 ? null : textIn(bytesIn(peek(pointerAt(name, 0), length[0])));
  }

  get firstFinished(): Uint8Array {
    const message = new Uint8Array(128);
    const isOurs = (c.SSL_session_reused(this.address) !== 0) === this.options.isServer;
    return message.slice(
      0,
      (isOurs ? c.SSL_get_finished : c.SSL_get_peer_finished)(this.address, message, message.length),
    );
  }

  peerCertificates(verified: boolean): Uint8Array[] {
    const { address } = this;
    const chain = stackItems(verified ? c.SSL_get0_verified_chain(address) : c.SSL_get_peer_cert_chain(address));
    // A server's copy of the chain lacks the client's own.
    const own = verified || !this.options.isServer ? null : c.SSL_get0_peer_certificate(address);
    return (own === null ? chain : [own, ...chain]).map(encodeCertificate);
  }

  switchContext(context: TlsContext): void {
    this.context = context as OpenSslContext;
    c.SSL_set_SSL_CTX(this.address, this.context.address);
  }

  requestCertificate(): void {
    done(c.SSL_verify_client_post_handshake(this.address));
  }

  release(): void {
    // From a callback, OpenSSL is still using it.
    if (this.held === null || this.stepsOpen > 0) return;
    freeing.unregister(this);
    c.SSL_free(this.held);
    this.held = null;
  }

  private expectName(name: string): void {
    const number = resolver.parseAddress(Family.Inet, name) ?? resolver.parseAddress(Family.Inet6, name);
    if (number === undefined) done(c.SSL_ctrl(this.address, SSL_CTRL_SET_TLSEXT_HOSTNAME, 0, cString(name)));
    if (!this.options.checksName) return;
    const parameters = c.SSL_get0_param(this.address);
    if (number === undefined) done(c.X509_VERIFY_PARAM_set1_host(parameters, cString(name), 0));
    else done(c.X509_VERIFY_PARAM_set1_ip(parameters, number, number.length));
  }

  private step(action: () => number): number {
    const outer = stepping.session;
    stepping.session = this;
    this.stepsOpen++;
    clearErrors();
    clearErrno();
    let result: number;
    try {
      result = action();
    } finally {
      this.stepsOpen--;
      stepping.session = outer;
    }
    if (result > 0) return result;
    const systemError = errno();
    const failure = c.SSL_get_error(this.address, result);
    if (failure === TlsFailure.WantRead || failure === TlsFailure.WantWrite) return -failure;
    if (failure === TlsFailure.Closed) throw new TlsError(failure, "TLS/SSL connection has been closed (EOF)");
    if (failure !== SSL_ERROR_SYSCALL || hasErrors()) throw takeError(this.address);
    throw systemError === 0
      ? new TlsError(TlsFailure.Cut, "EOF occurred in violation of protocol")
      : new HostError(systemError);
  }
}
