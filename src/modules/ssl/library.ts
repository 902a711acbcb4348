/** Reaching the host's TLS, and the exceptions for its failures. */
import { ERRNO } from "../../host/errno.ts";
import { HostError } from "../../host/host.ts";
import { type Tls, TlsError, TlsFailure } from "../../host/tls.ts";
import { defineException, osErrorType, type PyException, valueErrorType } from "../../objects/model/errors.ts";
import { declareMembers, type PyType, type Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { fromJs, strValue } from "../../objects/model/text.ts";
import { getAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { toStr } from "../../objects/protocol/display.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitForPromise } from "../../vm/threads/blocking.ts";
import { toOsError } from "../posix/errors.ts";

export const sslErrorType = defineException("ssl.SSLError", osErrorType);
const verificationErrorType = defineException("ssl.SSLCertVerificationError", sslErrorType);
verificationErrorType.bases.push(valueErrorType);
verificationErrorType.mro.splice(verificationErrorType.mro.indexOf(osErrorType) + 1, 0, valueErrorType);

const ERROR_TYPES: Record<TlsFailure, PyType> = {
  [TlsFailure.Protocol]: sslErrorType,
  [TlsFailure.WantRead]: defineException("ssl.SSLWantReadError", sslErrorType),
  [TlsFailure.WantWrite]: defineException("ssl.SSLWantWriteError", sslErrorType),
  [TlsFailure.Closed]: defineException("ssl.SSLZeroReturnError", sslErrorType),
  [TlsFailure.Cut]: defineException("ssl.SSLEOFError", sslErrorType),
};
export const errorTypes = [
  ...Object.values(ERROR_TYPES),
  verificationErrorType,
  defineException("ssl.SSLSyscallError", sslErrorType),
];

declareMembers(sslErrorType, (t) => {
  t.method("__str__(self, /)", (self: PyException) => strValue(wait(getAttr(self, "strerror"))) ?? toStr(self.args));
});

const HOSTNAME_MISMATCH = 62;
const ADDRESS_MISMATCH = 64;

/** `serverName` is the name that a certificate should have had. */
export function toSslError(thrown: unknown, serverName: string | null = null): unknown {
  if (!(thrown instanceof TlsError)) return toOsError(thrown);
  const { failure, library, reason, verification } = thrown;
  const attributes: Record<string, Value> = { library, reason };
  let message =
    library === null ? thrown.message : `[${library}${reason === null ? "" : `: ${reason}`}] ${thrown.message}`;
  if (verification !== undefined) {
    const kind =
      verification.code === HOSTNAME_MISMATCH
        ? "Hostname"
        : verification.code === ADDRESS_MISMATCH
          ? "IP address"
          : null;
    const why =
      kind === null ? verification.message : `${kind} mismatch, certificate is not valid for '${serverName}'.`;
    Object.assign(attributes, { verify_code: verification.code, verify_message: fromJs(why) });
    message += `: ${why}`;
  }
  const error = barrier(() =>
    call(verification === undefined ? ERROR_TYPES[failure] : verificationErrorType, [failure, fromJs(message)]),
  );
  for (const name in attributes) barrier(() => setAttr(error, name, attributes[name]));
  return error;
}

export function sslError(message: string): Value {
  return barrier(() => call(sslErrorType, [message]));
}

const loaded = perInterpreter((): { tls?: Tls } => ({}));

/** Loads the host's TLS if it has any, and gives the library's version. */
export function loadLibrary(): Resumable {
  const loading = current.interpreter.host.loadTls?.();
  if (loading === undefined) return null;
  const module = loading instanceof Promise ? wait(waitForPromise(loading)) : loading;
  return (loaded().tls = module.default).libraryVersion;
}

/** Runs a call of the host's, and turns its failure into an SSLError or another OSError. */
export function tlsCall<T>(action: (tls: Tls) => T): T {
  try {
    const { tls } = loaded();
    if (tls === undefined) throw new HostError(ERRNO.ENOSYS, "this interpreter has no access to TLS");
    return action(tls);
  } catch (thrown) {
    throw toSslError(thrown);
  }
}
