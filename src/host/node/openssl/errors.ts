// OpenSSL's queue of errors.
//
// Node's `tls` works only through the event loop, but Python's `ssl` is synchronous. Node exports its OpenSSL for
// add-ons, so this folder calls that directly.

import { HostError } from "../../host.ts";
import { TlsError, TlsFailure } from "../../tls.ts";
import { declare, type Pointer } from "../libc/foreign.ts";

const c = declare({
  ERR_peek_error: "ulong()",
  ERR_peek_last_error: "ulong()",
  ERR_clear_error: "void()",
  ERR_reason_error_string: "str(ulong)",
  SSL_get_verify_result: "long(void*)",
  X509_verify_cert_error_string: "str(long)",
});

const LIBRARIES: Record<number, string> = {
  6: "EVP",
  9: "PEM",
  11: "X509",
  13: "ASN1",
  16: "EC",
  20: "SSL",
  32: "BIO",
};
const SYSTEM_ERROR = 2 ** 31;
/** Codes that any library may give, to say only which other one failed. */
const COMMON_REASON = 1 << 19;

export function clearErrors(): void {
  c.ERR_clear_error();
}

export function hasErrors(): boolean {
  return c.ERR_peek_error() !== 0;
}

/** Empties the queue. `session` is asked why a certificate was refused. */
export function takeError(session?: Pointer): TlsError | HostError {
  const [first, code] = [c.ERR_peek_error(), c.ERR_peek_last_error()];
  const message = c.ERR_reason_error_string(code) ?? "unknown error";
  clearErrors();
  if (first >= SYSTEM_ERROR) return new HostError(first - SYSTEM_ERROR);
  const library = LIBRARIES[code >>> 23] ?? null;
  const reason = code === 0 || code & COMMON_REASON ? null : message.toUpperCase().replace(/\W/g, "_");
  if (reason === "UNEXPECTED_EOF_WHILE_READING")
    return new TlsError(TlsFailure.Cut, "EOF occurred in violation of protocol", library, reason);
  if (reason !== "CERTIFICATE_VERIFY_FAILED" || session === undefined)
    return new TlsError(TlsFailure.Protocol, message, library, reason);
  const result = c.SSL_get_verify_result(session);
  return new TlsError(TlsFailure.Protocol, message, library, reason, {
    code: result,
    message: c.X509_verify_cert_error_string(result)!,
  });
}

/** For a call that fails by giving 0 or less. */
export function done(result: number): void {
  if (result <= 0) throw takeError();
}

export function created(address: Pointer | null): Pointer {
  if (address === null) throw takeError();
  return address;
}

/** Frees what OpenSSL allocated, once the object that stands for it has been collected. */
export const freeing = new FinalizationRegistry<() => void>((free) => free());
