/** `_ssl._SSLContext`, the base of `ssl.SSLContext`. */
import { type TlsCipher, type TlsContext, TlsError, type TlsSetting } from "../../host/tls.ts";
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { isError, overflowError, typeError, typeErrorType, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value, withType } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { PyBytes, PyList } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { call, isCallable } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Anything, barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { flushFilesToDisk } from "../io/open-files.ts";
import { toHostText } from "../posix/paths.ts";
import { certificateDict } from "./certificates.ts";
import { sslError, sslErrorType, tlsCall } from "./library.ts";

export const enum Protocol {
  Either = 2,
  Client = 16,
  Server = 17,
}
/** The one version that each of the old protocol numbers allows. */
const FIXED_VERSIONS: Record<number, number> = { 3: 0x301, 4: 0x302, 5: 0x303 };
const TLS_1_2 = 0x303;
const TLS_1_3 = 0x304;
const SSL_3 = 0x300;
const MINIMUM_SUPPORTED = -2;
const MAXIMUM_SUPPORTED = -1;
/** OpenSSL's modes for CERT_NONE, CERT_OPTIONAL and CERT_REQUIRED. */
const VERIFY_MODES = [0, 1, 3];
/** The workarounds, no SSL 3, no compression, the server's order of ciphers, and TLS 1.3 that middleboxes accept. */
const DEFAULT_OPTIONS = 0x82520050;
const DEFAULT_CIPHERS = "@SECLEVEL=2:ECDH+AESGCM:ECDH+CHACHA20:ECDH+AES:DHE+AES:!aNULL:!eNULL:!aDSS:!SHA1:!AESCCM";
const NO_PARTIAL_WILDCARDS = 4;
const TRUSTED_FIRST = 0x8000;
const LONGEST_PASSWORD = 1024;

export class SslContext extends PyObject {
  readonly settings: TlsContext;
  checksName = false;
  onServerName: Value = null;

  constructor(readonly protocol: number) {
    super();
    const fixed = FIXED_VERSIONS[protocol] as number | undefined;
    const side = protocol === Protocol.Client ? "client" : protocol === Protocol.Server ? "server" : "either";
    if (side === "either" && protocol !== Protocol.Either && fixed === undefined)
      throw valueError(`invalid or unsupported protocol version ${protocol}`);
    this.settings = tlsCall((tls) => tls.newContext(side));
    tlsCall(() => this.settings.setCiphers(DEFAULT_CIPHERS, false));
    this.set("options", DEFAULT_OPTIONS);
    this.set("verifyFlags", TRUSTED_FIRST);
    this.set("hostFlags", NO_PARTIAL_WILDCARDS);
    this.set("minimumVersion", fixed ?? TLS_1_2);
    this.set("maximumVersion", fixed ?? 0);
    this.setChecksName(side === "client");
  }

  get verifyMode(): number {
    return VERIFY_MODES.indexOf(this.settings.get("verifyMode"));
  }

  set(setting: Exclude<TlsSetting, "securityLevel">, value: number): void {
    tlsCall(() => this.settings.set(setting, value));
  }

  setChecksName(checksName: boolean): void {
    if (checksName && this.verifyMode === 0) this.set("verifyMode", VERIFY_MODES[2]);
    this.checksName = checksName;
  }
}
export const contextType = defineType("_ssl._SSLContext", SslContext, { subclassable: true });

function toFile(value: Value, complaint: string): Resumable<string> {
  try {
    return wait(toHostText(value));
  } catch (thrown) {
    throw isError(thrown, typeErrorType) ? typeError(complaint) : thrown;
  }
}

function toPassword(value: Value, complaint: string): Resumable<Uint8Array> {
  const text = textValue(value);
  const password = text === undefined ? wait(bytesOf(value)) : new TextEncoder().encode(text);
  if (password === undefined) throw typeError(complaint);
  if (password.length > LONGEST_PASSWORD) throw valueError(`password cannot be longer than ${LONGEST_PASSWORD} bytes`);
  return password;
}

function loadCertificate({ settings }: SslContext, certificate: Value, key: Value, password: Value): Resumable<void> {
  const certificateFile = wait(toFile(certificate, "certfile should be a valid filesystem path"));
  const keyFile = key === null ? certificateFile : wait(toFile(key, "keyfile should be a valid filesystem path"));
  const load = (secret: Uint8Array): void => tlsCall(() => settings.useCertificate(certificateFile, keyFile, secret));
  flushFilesToDisk();
  if (password !== null && !isCallable(password))
    return load(wait(toPassword(password, "password should be a string or callable")));
  try {
    load(new Uint8Array(0));
  } catch (thrown) {
    // A function is asked for the password only if the key needs one.
    if (password === null || !isError(thrown, sslErrorType)) throw thrown;
    load(wait(toPassword(wait(call(password)), "password callback must return a string")));
  }
}

function trustData({ settings }: SslContext, given: Value): Resumable<void> {
  const text = textValue(given);
  const data =
    text === undefined
      ? wait(bytesOf(given))
      : /[\u0080-\uffff]/.test(text)
        ? undefined
        : new TextEncoder().encode(text);
  if (data === undefined) throw typeError("cadata should be an ASCII string or a bytes-like object");
  if (data.length === 0) throw valueError("Empty certificate data");
  if (tlsCall(() => settings.trustData(data, text !== undefined)) === 0)
    throw sslError("no start line: cadata does not contain a certificate");
}

function trust(self: SslContext, file: Value, folder: Value, data: Value): Resumable<void> {
  if (file === null && folder === null && data === null)
    throw typeError("cafile, capath and cadata cannot be all omitted");
  const filePath = file === null ? null : wait(toFile(file, "cafile should be a valid filesystem path"));
  const folderPath = folder === null ? null : wait(toFile(folder, "capath should be a valid filesystem path"));
  if (data !== null) wait(trustData(self, data));
  flushFilesToDisk();
  if (filePath !== null || folderPath !== null) tlsCall(() => self.settings.trustFiles(filePath, folderPath));
}

function cipherDict({ id, name, protocol, description, bits, algorithmBits, isAead }: TlsCipher): Value {
  return PyDict.from(
    Object.entries({ id, name, protocol, description, strength_bits: bits, alg_bits: algorithmBits, aead: isAead }),
  );
}

/** Runs `action`, and raises `complaint` if the library refuses it. */
function orComplain(action: () => Resumable<Value | void>, complaint: () => Resumable<Anything>): void {
  tlsCall(() => {
    try {
      barrier(() => action());
    } catch (thrown) {
      throw thrown instanceof TlsError ? barrier(() => complaint()) : thrown;
    }
  });
}

function declareSettings(t: TypeBuilder): void {
  const flags = { options: "options", verify_flags: "verifyFlags", _host_flags: "hostFlags" } as const;
  for (const [name, setting] of Object.entries(flags)) {
    t.property(
      name,
      (self: SslContext) => self.settings.get(setting),
      (self, value) => {
        if (wait(toSize(value)) < 0) throw valueError("Cannot convert negative int");
        if (wait(toSize(value)) > Number.MAX_SAFE_INTEGER)
          throw overflowError("Python int too large to convert to C unsigned long");
        self.set(setting, wait(toSize(value)));
      },
    );
  }
  for (const [end, unlimited] of [
    ["minimum", MINIMUM_SUPPORTED],
    ["maximum", MAXIMUM_SUPPORTED],
  ] as const) {
    t.property(
      `${end}_version`,
      (self: SslContext) => self.settings.get(`${end}Version`) || unlimited,
      (self, value) => {
        if (self.protocol in FIXED_VERSIONS)
          throw valueError("The context's protocol doesn't support modification of highest and lowest version.");
        const given = wait(toSize(value));
        const version =
          given === unlimited
            ? 0
            : given === MAXIMUM_SUPPORTED
              ? TLS_1_3
              : given === MINIMUM_SUPPORTED
                ? SSL_3 + 1
                : given;
        if (given !== unlimited && (version < SSL_3 || version > TLS_1_3))
          throw valueError(`Unsupported TLS/SSL version 0x${given.toString(16)}`);
        self.set(`${end}Version`, version);
      },
    );
  }
  t.property(
    "verify_mode",
    (self: SslContext) => self.verifyMode,
    (self, value) => {
      const mode = VERIFY_MODES[wait(toSize(value))] as number | undefined;
      if (mode === undefined) throw valueError("invalid value for verify_mode");
      if (mode === 0 && self.checksName)
        throw valueError("Cannot set verify_mode to CERT_NONE when check_hostname is enabled.");
      self.set("verifyMode", mode);
    },
  );
  t.property(
    "check_hostname",
    (self: SslContext) => self.checksName,
    (self, value) => self.setChecksName(wait(isTrue(value))),
  );
  t.property(
    "post_handshake_auth",
    (self: SslContext) => self.settings.get("postHandshakeAuth") !== 0,
    (self, value) => self.set("postHandshakeAuth", Number(wait(isTrue(value)))),
  );
  t.property(
    "num_tickets",
    (self: SslContext) => self.settings.get("ticketCount"),
    (self, value) => {
      if (wait(toSize(value)) < 0) throw valueError("value must be non-negative");
      if (self.protocol !== Protocol.Server) throw valueError("SSLContext is not a server context.");
      self.set("ticketCount", wait(toSize(value)));
    },
  );
  t.property(
    "sni_callback",
    (self: SslContext) => self.onServerName,
    (self, value) => {
      if (self.protocol === Protocol.Client) throw valueError("sni_callback cannot be set on TLS_CLIENT context");
      if (value !== null && !isCallable(value)) throw typeError("not a callable object");
      self.onServerName = value;
    },
  );
  t.property("security_level", (self: SslContext) => self.settings.get("securityLevel"));
  t.property("protocol", (self: SslContext) => self.protocol);
}

declareMembers(contextType, (t) => {
  t.classMethod("__new__(cls, protocol: int32, /)", (cls: PyType, protocol: number) =>
    withType(new SslContext(protocol), cls),
  );
  declareSettings(t);
  t.method("load_cert_chain(self, /, certfile, keyfile=None, password=None)", loadCertificate);
  t.method("load_verify_locations(self, /, cafile=None, capath=None, cadata=None)", trust);
  t.method("set_default_verify_paths(self, /)", (self: SslContext) => tlsCall(() => self.settings.trustSystem()));
  t.method("get_ca_certs(self, /, binary_form: bool = False)", (self: SslContext, isBinary: boolean) => {
    const authorities = self.settings.trusted().filter(({ isAuthority }) => isAuthority);
    return new PyList(authorities.map(({ encoded }) => (isBinary ? new PyBytes(encoded) : certificateDict(encoded))));
  });
  t.method("cert_store_stats(self, /)", (self: SslContext) => {
    const trusted = self.settings.trusted();
    return PyDict.from(
      Object.entries({
        x509: trusted.length,
        crl: 0,
        x509_ca: trusted.filter(({ isAuthority }) => isAuthority).length,
      }),
    );
  });
  t.method("set_ciphers(self, cipherlist: text, /)", (self: SslContext, list: string) =>
    orComplain(
      () => self.settings.setCiphers(list, false),
      () => sslError("No cipher can be selected."),
    ),
  );
  t.method("set_ciphersuites(self, ciphersuites: text, /)", (self: SslContext, list: string) =>
    orComplain(
      () => self.settings.setCiphers(list, true),
      () => sslError("No cipher suite can be selected."),
    ),
  );
  t.method("get_ciphers(self, /)", (self: SslContext) => new PyList(self.settings.ciphers().map(cipherDict)));
  t.method("set_groups(self, grouplist: text, /)", (self: SslContext, list: string) =>
    orComplain(
      () => self.settings.setGroups(list),
      () => sslError("unrecognized group"),
    ),
  );
  t.method("set_ecdh_curve(self, name, /)", (self: SslContext, name: Value) =>
    orComplain(
      () => self.settings.setGroups(wait(toHostText(name))),
      () => valueError(`unknown elliptic curve name ${wait(repr(name))}`),
    ),
  );
  t.method("_set_alpn_protocols(self, protos: buffer, /)", (self: SslContext, protocols: Uint8Array) =>
    tlsCall(() => self.settings.setApplicationProtocols(protocols)),
  );
});
