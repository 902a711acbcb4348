// TLS through `node:tls`. A context only gathers settings, from which the I/O thread makes Node's.

import { X509Certificate } from "node:crypto";
import fs from "node:fs";
import tls from "node:tls";
import type { Sockets } from "../../../posix.ts";
import {
  type Tls,
  type TlsContext,
  TlsError,
  TlsFailure,
  type TlsSession,
  type TlsSessionOptions,
  type TlsSetting,
} from "../../../tls.ts";
import { attempt } from "../../system-error.ts";
import type { IoThread } from "../io-thread.ts";
import { unsupported } from "../unsupported.ts";
import { describe, libraryError, pemBlocks } from "./certificates.ts";
import { MemoryBuffer, PortableSession } from "./session.ts";

const VERSIONS: tls.SecureVersion[] = ["TLSv1", "TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];
const SSL_3 = 0x300;
const CRL_CHECKS = 0xc;
const PARTIAL_CHAIN = 0x80000;
const BUNDLES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];
const USUAL_SUITES = "TLS_AES_256_GCM_SHA384:TLS_CHACHA20_POLY1305_SHA256:TLS_AES_128_GCM_SHA256";

const readText = (path: string): string => attempt(() => fs.readFileSync(path, "latin1"));

function systemLocations(): { file: string; folder: string } {
  return { file: BUNDLES.find((path) => fs.existsSync(path)) ?? "", folder: "" };
}

/** Has Node try the options, so that a mistake shows where it is made. */
function checked(options: tls.SecureContextOptions): tls.SecureContextOptions {
  try {
    tls.createSecureContext({ ...options, ca: [] });
    return options;
  } catch (error) {
    throw libraryError(error as Error);
  }
}

export class PortableContext implements TlsContext {
  /** Changes whenever `nodeOptions` would. */
  key = "";
  protocols: string[] | undefined;
  private readonly numbers: Partial<Record<TlsSetting, number>> = { ticketCount: 2, securityLevel: 2 };
  private readonly authorities = new Set<string>();
  /** As with OpenSSL, those in a folder are trusted but not listed. */
  private readonly unlisted = new Set<string>();
  private options: tls.SecureContextOptions = {};
  private cipherLists = ["", USUAL_SUITES];

  constructor(private readonly open: (context: PortableContext, options: TlsSessionOptions) => TlsSession) {}

  private change(options: tls.SecureContextOptions = {}): void {
    this.options = { ...this.options, ...options };
    this.key = String(Math.random());
  }

  get nodeOptions(): tls.SecureContextOptions {
    if (this.get("verifyFlags") & CRL_CHECKS) unsupported("checking a revocation list")();
    return {
      ...this.options,
      // An empty list trusts nobody, where no list would trust Node's own authorities.
      ca: [...this.authorities, ...this.unlisted],
      ciphers: this.cipherLists.join(":"),
      minVersion: VERSIONS[this.get("minimumVersion") - SSL_3] ?? "TLSv1",
      maxVersion: VERSIONS[this.get("maximumVersion") - SSL_3] ?? "TLSv1.3",
      secureOptions: this.get("options") % 2 ** 32,
      allowPartialTrustChain: (this.get("verifyFlags") & PARTIAL_CHAIN) !== 0,
    } as tls.SecureContextOptions;
  }

  get(setting: TlsSetting): number {
    return this.numbers[setting] ?? 0;
  }

  set(setting: TlsSetting, value: number): void {
    this.numbers[setting] = value;
    this.change();
  }

  useCertificate(certificate: string, key: string, password: Uint8Array): void {
    this.change(
      checked({ cert: readText(certificate), key: readText(key), passphrase: Buffer.from(password).toString() }),
    );
  }

  trustFiles(file: string | null, folder: string | null): void {
    if (file !== null && this.trust(pemBlocks(readText(file))) === 0)
      throw new TlsError(TlsFailure.Protocol, "no certificate or crl found", "X509", "NO_CERTIFICATE_OR_CRL_FOUND");
    const names = folder !== null && fs.existsSync(folder) ? attempt(() => fs.readdirSync(folder)) : [];
    for (const path of names.filter((name) => /^[\da-f]{8}\.\d+$/.test(name)).map((name) => `${folder}/${name}`))
      if (fs.existsSync(path)) this.trust(pemBlocks(readText(path)), this.unlisted);
  }

  trustData(data: Uint8Array, isText: boolean): number {
    if (isText) return this.trust(pemBlocks(Buffer.from(data).toString()));
    const blocks: string[] = [];
    for (let rest = data; rest.length > 0;) {
      try {
        const certificate = new X509Certificate(rest);
        blocks.push(certificate.toString());
        rest = rest.subarray(certificate.raw.length);
      } catch (error) {
        throw libraryError(error as Error);
      }
    }
    return this.trust(blocks);
  }

  trustSystem(): void {
    const { SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS } = process.env;
    const files = [SSL_CERT_FILE ?? systemLocations().file, NODE_EXTRA_CA_CERTS ?? ""].filter((path) =>
      fs.existsSync(path),
    );
    for (const file of files) this.trust(pemBlocks(readText(file)));
    if (SSL_CERT_DIR) this.trustFiles(null, SSL_CERT_DIR);
    if (SSL_CERT_FILE !== undefined || (process.platform === "linux" && files.length > 0)) return;
    // Newer Nodes can read the stores of macOS and Windows.
    const { getCACertificates } = tls as { getCACertificates?: (kind: string) => string[] };
    this.trust([...tls.rootCertificates, ...(getCACertificates?.("system") ?? [])]);
  }

  private trust(blocks: readonly string[], store = this.authorities): number {
    for (const block of blocks) store.add(block.trim());
    this.change();
    return blocks.length;
  }

  trusted(): { encoded: Uint8Array; isAuthority: boolean }[] {
    const certificates = Array.from(this.authorities, (block) => new X509Certificate(block));
    return certificates.map(({ raw, ca }) => ({ encoded: new Uint8Array(raw), isAuthority: ca }));
  }

  setCiphers(list: string, forTls13: boolean): void {
    if (forTls13 && !list.startsWith("TLS_")) throw libraryError({ message: "no cipher match" });
    checked({ ciphers: list });
    this.cipherLists = this.cipherLists.with(Number(forTls13), list);
    this.change();
  }

  readonly ciphers = unsupported("listing a context's ciphers");

  setGroups(list: string): void {
    this.change(checked({ ecdhCurve: list }));
  }

  setApplicationProtocols(protocols: Uint8Array): void {
    const names: string[] = [];
    for (let at = 0; at < protocols.length; at += 1 + protocols[at])
      names.push(Buffer.from(protocols.subarray(at + 1, at + 1 + protocols[at])).toString("latin1"));
    this.protocols = names.length > 0 ? names : undefined;
  }

  connect(options: TlsSessionOptions): TlsSession {
    return this.open(this, options);
  }
}

export function portableTls(io: IoThread, sockets: Sockets): Tls {
  return {
    libraryVersion: process.versions.openssl,
    newContext: () => new PortableContext((context, options) => new PortableSession(io, sockets, context, options)),
    newBuffer: () => new MemoryBuffer(),
    describe,
    systemLocations,
  };
}
