// TLS, as a host may offer it. Nothing here blocks: a step that cannot finish says what it is waiting for.
// Numbers (options, flags, versions, verification results) are OpenSSL's, which Python's `ssl` shows as they are.

import type { HostPath } from "./host.ts";

export const enum TlsFailure {
  Protocol = 1,
  WantRead = 2,
  WantWrite = 3,
  /** The peer has closed the TLS layer properly. */
  Closed = 6,
  /** The connection ended without that. */
  Cut = 8,
}

export class TlsError {
  constructor(
    readonly failure: TlsFailure,
    readonly message = "",
    readonly library: string | null = null,
    readonly reason: string | null = null,
    /** Why the peer's certificate was refused. */
    readonly verification?: { code: number; message: string },
  ) {}
}

export type TlsSetting =
  | "options"
  | "verifyMode"
  | "verifyFlags"
  | "hostFlags"
  | "minimumVersion"
  | "maximumVersion"
  | "ticketCount"
  | "securityLevel"
  | "postHandshakeAuth";

export interface TlsCipher {
  id: number;
  name: string;
  protocol: string;
  description: string;
  bits: number;
  algorithmBits: number;
  isAead: boolean;
}

/** Relative names, each of one or more attributes. */
export type DistinguishedName = [attribute: string, value: string][][];

export interface CertificateDetails {
  subject: DistinguishedName;
  issuer: DistinguishedName;
  version: number;
  serialNumber: string;
  notBefore: string;
  notAfter: string;
  alternativeNames: [kind: string, value: string | DistinguishedName][];
  ocsp: string[];
  issuers: string[];
}

/** Bytes on their way into or out of a session. */
export interface TlsBuffer {
  readonly size: number;
  read(into: Uint8Array): number;
  write(data: Uint8Array): void;
  /** Nothing more will be written. */
  end(): void;
}

export interface TlsSessionOptions {
  isServer: boolean;
  /** A non-blocking socket, or a buffer for each direction. */
  transport: number | [incoming: TlsBuffer, outgoing: TlsBuffer];
  serverName: string | null;
  checksName: boolean;
  /** For a server: learns the name that the client wants, and gives an alert to refuse it with, or null. */
  onServerName(name: string | null): number | null;
}

/** The steps give a negated `TlsFailure` for `WantRead` and `WantWrite`, and throw any other. */
export interface TlsSession {
  handshake(): number;
  read(into: Uint8Array): number;
  write(data: Uint8Array): number;
  shutDown(): number;
  readonly pending: number;
  readonly isEstablished: boolean;
  readonly version: string;
  readonly cipher: TlsCipher | null;
  /** Those that both sides offer, if that is known: only a server learns it. */
  readonly sharedCiphers: TlsCipher[] | null;
  readonly applicationProtocol: string | null;
  /** The message that ended the handshake, for `tls-unique`. */
  readonly firstFinished: Uint8Array;
  /** In DER, the peer's own first. */
  peerCertificates(verified: boolean): Uint8Array[];
  switchContext(context: TlsContext): void;
  requestCertificate(): void;
  /** Frees it without waiting for the collector. It may not be used again. */
  release(): void;
}

export interface TlsContext {
  get(setting: TlsSetting): number;
  set(setting: Exclude<TlsSetting, "securityLevel">, value: number): void;
  useCertificate(certificate: HostPath, key: HostPath, password: Uint8Array): void;
  trustFiles(file: HostPath | null, folder: HostPath | null): void;
  /** Gives how many certificates there were. */
  trustData(data: Uint8Array, isText: boolean): number;
  trustSystem(): void;
  trusted(): { encoded: Uint8Array; isAuthority: boolean }[];
  setCiphers(list: string, forTls13: boolean): void;
  ciphers(): TlsCipher[];
  setGroups(list: string): void;
  /** In the wire format: each name after its length. */
  setApplicationProtocols(protocols: Uint8Array): void;
  connect(options: TlsSessionOptions): TlsSession;
}

export interface Tls {
  /** Available without loading anything. */
  readonly libraryVersion: string;
  newContext(side: "client" | "server" | "either"): TlsContext;
  newBuffer(): TlsBuffer;
  describe(certificate: Uint8Array): CertificateDetails;
  /** Where the system keeps its authorities. */
  systemLocations(): { file: HostPath; folder: HostPath };
}
