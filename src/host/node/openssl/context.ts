// Settings, keys and trusted authorities that connections share.

import fs from "node:fs";
import type { HostPath } from "../../host.ts";
import type { Tls, TlsCipher, TlsContext, TlsSession, TlsSessionOptions, TlsSetting } from "../../tls.ts";
import { builtinModule } from "../builtin-modules.ts";
import { addressOf, allocate, bytesIn, callback, cString, declare, type Pointer, textAt } from "../libc/foreign.ts";
import { MemoryBuffer } from "./buffer.ts";
import { describeCertificate, encodeCertificate, readCertificates, stackItems } from "./certificates.ts";
import { clearErrors, created, done, freeing } from "./errors.ts";
import { describeCipher, OpenSslSession, stepping } from "./session.ts";

const c = declare({
  TLS_method: "void*()",
  TLS_client_method: "void*()",
  TLS_server_method: "void*()",
  SSL_CTX_new: "void*(void*)",
  SSL_CTX_free: "void(void*)",
  SSL_CTX_ctrl: "long(void*, int, long, void*)",
  SSL_CTX_callback_ctrl: "long(void*, int, void*)",
  SSL_CTX_set_session_id_context: "int(void*, str, uint)",
  SSL_CTX_get_options: "ulong(void*)",
  SSL_CTX_set_options: "ulong(void*, ulong)",
  SSL_CTX_clear_options: "ulong(void*, ulong)",
  SSL_CTX_get_verify_mode: "int(void*)",
  SSL_CTX_set_verify: "void(void*, int, void*)",
  SSL_CTX_get_num_tickets: "size_t(void*)",
  SSL_CTX_set_num_tickets: "int(void*, size_t)",
  SSL_CTX_get_security_level: "int(void*)",
  SSL_CTX_get0_param: "void*(void*)",
  X509_VERIFY_PARAM_get_flags: "ulong(void*)",
  X509_VERIFY_PARAM_set_flags: "int(void*, ulong)",
  X509_VERIFY_PARAM_clear_flags: "int(void*, ulong)",
  X509_VERIFY_PARAM_get_hostflags: "uint(void*)",
  X509_VERIFY_PARAM_set_hostflags: "void(void*, uint)",
  SSL_CTX_set_default_passwd_cb_userdata: "void(void*, void*)",
  SSL_CTX_use_certificate_chain_file: "int(void*, void*)",
  SSL_CTX_use_PrivateKey_file: "int(void*, void*, int)",
  SSL_CTX_check_private_key: "int(void*)",
  SSL_CTX_load_verify_locations: "int(void*, void*, void*)",
  SSL_CTX_get_cert_store: "void*(void*)",
  X509_STORE_add_cert: "int(void*, void*)",
  X509_STORE_get0_objects: "void*(void*)",
  X509_OBJECT_get0_X509: "void*(void*)",
  X509_check_ca: "int(void*)",
  SSL_CTX_set_cipher_list: "int(void*, str)",
  SSL_CTX_set_ciphersuites: "int(void*, str)",
  SSL_CTX_get_ciphers: "void*(void*)",
  SSL_CTX_set_alpn_protos: "int(void*, void*, uint)",
  SSL_CTX_set_alpn_select_cb: "void(void*, void*, void*)",
  SSL_select_next_proto: "int(void*, void*, void*, uint, void*, uint)",
  SSL_get_servername: "void*(void*, int)",
  memcpy: "void*(void*, void*, size_t)",
});

const enum Control {
  SetMode = 33,
  SetServerNameCallback = 53,
  SetGroups = 92,
  SetMinimumVersion = 123,
  SetMaximumVersion = 124,
  GetMinimumVersion = 130,
  GetMaximumVersion = 131,
}
const enum Extension {
  Accepted = 0,
  Refused = 2,
  Ignored = 3,
}
/** Partial writes, a moving write buffer, retries after a handshake message, and freeing idle buffers. */
const MODE = 1 | 2 | 4 | 16;
const PEM = 1;
const PROTOCOL_AGREED = 1;
const SYSTEM_FILES = ["/etc/ssl/cert.pem", "/etc/pki/tls/cert.pem", "/etc/ssl/ca-bundle.pem"];
const SYSTEM_FOLDER = "/etc/ssl/certs";

const callbacks: { onServerName?: Pointer; onProtocols?: Pointer } = {};

function onServerName(session: Pointer, alertOut: Pointer): number {
  const name = c.SSL_get_servername(session, 0);
  const { options } = stepping.session!;
  const alert = options.isServer ? options.onServerName(name === null ? null : textAt(name)) : null;
  if (alert !== null) c.memcpy(alertOut, Int32Array.of(alert), 4);
  return alert === null ? Extension.Accepted : Extension.Refused;
}

function onProtocols(_session: Pointer, out: Pointer, lengthOut: Pointer, offered: Pointer, length: number): number {
  const { protocols } = stepping.session!.context;
  if (protocols.byteLength === 0) return Extension.Ignored;
  const outcome = c.SSL_select_next_proto(out, lengthOut, addressOf(protocols), protocols.byteLength, offered, length);
  return outcome === PROTOCOL_AGREED ? Extension.Accepted : Extension.Ignored;
}

const freeContext = (address: Pointer) => (): void => void c.SSL_CTX_free(address);

export class OpenSslContext implements TlsContext {
  readonly address: Pointer;
  protocols = allocate(0);
  private postHandshakeAuth = 0;

  constructor(side: "client" | "server" | "either") {
    const method =
      side === "client" ? c.TLS_client_method() : side === "server" ? c.TLS_server_method() : c.TLS_method();
    const address = (this.address = created(c.SSL_CTX_new(method)));
    freeing.register(this, freeContext(address));
    c.SSL_CTX_ctrl(address, Control.SetMode, MODE, null);
    c.SSL_CTX_set_session_id_context(address, "Python", 6);
    callbacks.onServerName ??= callback("int (void*, void*, void*)", onServerName);
    callbacks.onProtocols ??= callback("int (void*, void*, void*, void*, uint, void*)", onProtocols);
    c.SSL_CTX_callback_ctrl(address, Control.SetServerNameCallback, callbacks.onServerName);
    c.SSL_CTX_set_alpn_select_cb(address, callbacks.onProtocols, null);
  }

  get(setting: TlsSetting): number {
    const { address } = this;
    switch (setting) {
      case "options":
        return Number(c.SSL_CTX_get_options(address));
      case "verifyMode":
        return c.SSL_CTX_get_verify_mode(address);
      case "verifyFlags":
        return c.X509_VERIFY_PARAM_get_flags(c.SSL_CTX_get0_param(address));
      case "hostFlags":
        return c.X509_VERIFY_PARAM_get_hostflags(c.SSL_CTX_get0_param(address));
      case "minimumVersion":
        return c.SSL_CTX_ctrl(address, Control.GetMinimumVersion, 0, null);
      case "maximumVersion":
        return c.SSL_CTX_ctrl(address, Control.GetMaximumVersion, 0, null);
      case "ticketCount":
        return c.SSL_CTX_get_num_tickets(address);
      case "securityLevel":
        return c.SSL_CTX_get_security_level(address);
      case "postHandshakeAuth":
        return this.postHandshakeAuth;
    }
  }

  set(setting: Exclude<TlsSetting, "securityLevel">, value: number): void {
    const { address } = this;
    switch (setting) {
      case "options":
        c.SSL_CTX_clear_options(address, this.get(setting));
        return void c.SSL_CTX_set_options(address, value);
      case "verifyMode":
        return void c.SSL_CTX_set_verify(address, value, null);
      case "verifyFlags":
        c.X509_VERIFY_PARAM_clear_flags(c.SSL_CTX_get0_param(address), this.get(setting));
        return done(c.X509_VERIFY_PARAM_set_flags(c.SSL_CTX_get0_param(address), value));
      case "hostFlags":
        return void c.X509_VERIFY_PARAM_set_hostflags(c.SSL_CTX_get0_param(address), value);
      case "minimumVersion":
        return done(c.SSL_CTX_ctrl(address, Control.SetMinimumVersion, value, null));
      case "maximumVersion":
        return done(c.SSL_CTX_ctrl(address, Control.SetMaximumVersion, value, null));
      case "ticketCount":
        return done(c.SSL_CTX_set_num_tickets(address, value));
      case "postHandshakeAuth":
        this.postHandshakeAuth = value;
    }
  }

  useCertificate(certificate: HostPath, key: HostPath, password: Uint8Array): void {
    // OpenSSL's own callback takes this for the password. Without one, it would ask at the terminal.
    const secret = allocate(password.length + 1);
    bytesIn(secret).set(password);
    clearErrors();
    c.SSL_CTX_set_default_passwd_cb_userdata(this.address, addressOf(secret));
    try {
      done(c.SSL_CTX_use_certificate_chain_file(this.address, cString(certificate)));
      done(c.SSL_CTX_use_PrivateKey_file(this.address, cString(key), PEM));
      done(c.SSL_CTX_check_private_key(this.address));
    } finally {
      c.SSL_CTX_set_default_passwd_cb_userdata(this.address, null);
      bytesIn(secret).fill(0);
    }
  }

  trustFiles(file: HostPath | null, folder: HostPath | null): void {
    clearErrors();
    done(
      c.SSL_CTX_load_verify_locations(
        this.address,
        file === null ? null : cString(file),
        folder === null ? null : cString(folder),
      ),
    );
  }

  trustData(data: Uint8Array, isText: boolean): number {
    const store = c.SSL_CTX_get_cert_store(this.address);
    return readCertificates(data, isText, (certificate) => done(c.X509_STORE_add_cert(store, certificate))).length;
  }

  trustSystem(): void {
    const { SSL_CERT_FILE, SSL_CERT_DIR } = process.env;
    const system = systemLocations();
    const [file, folder] = [SSL_CERT_FILE ?? system.file, SSL_CERT_DIR ?? system.folder];
    c.SSL_CTX_load_verify_locations(this.address, cString(file), null);
    c.SSL_CTX_load_verify_locations(this.address, null, cString(folder));
    clearErrors();
    // A bare container has no authorities, but Node brings Mozilla's.
    if (
      (SSL_CERT_FILE ?? SSL_CERT_DIR) === undefined &&
      !fs.existsSync(file) &&
      !fs.existsSync(`${folder}/ca-certificates.crt`)
    )
      this.trustData(new TextEncoder().encode(builtinModule("node:tls").rootCertificates.join("\n")), true);
  }

  trusted(): { encoded: Uint8Array; isAuthority: boolean }[] {
    return stackItems(c.X509_STORE_get0_objects(c.SSL_CTX_get_cert_store(this.address)))
      .map((object) => c.X509_OBJECT_get0_X509(object))
      .filter((certificate) => certificate !== null)
      .map((certificate) => ({
        encoded: encodeCertificate(certificate),
        isAuthority: c.X509_check_ca(certificate) !== 0,
      }));
  }

  setCiphers(list: string, forTls13: boolean): void {
    done((forTls13 ? c.SSL_CTX_set_ciphersuites : c.SSL_CTX_set_cipher_list)(this.address, list));
  }

  ciphers(): TlsCipher[] {
    return stackItems(c.SSL_CTX_get_ciphers(this.address)).map(describeCipher);
  }

  setGroups(list: string): void {
    done(c.SSL_CTX_ctrl(this.address, Control.SetGroups, 0, cString(list)));
  }

  setApplicationProtocols(protocols: Uint8Array): void {
    // This one gives 0 for success.
    done(1 - c.SSL_CTX_set_alpn_protos(this.address, protocols, protocols.length));
    this.protocols = allocate(protocols.length);
    bytesIn(this.protocols).set(protocols);
  }

  connect(options: TlsSessionOptions): TlsSession {
    return new OpenSslSession(this, options);
  }
}

function systemLocations(): { file: HostPath; folder: HostPath } {
  return { file: SYSTEM_FILES.find((file) => fs.existsSync(file)) ?? SYSTEM_FILES[0], folder: SYSTEM_FOLDER };
}

export default {
  libraryVersion: process.versions.openssl,
  newContext: (side) => new OpenSslContext(side),
  newBuffer: () => new MemoryBuffer(),
  describe: describeCertificate,
  systemLocations,
} satisfies Tls;
