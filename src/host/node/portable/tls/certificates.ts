// Reading certificates, and judging a peer's.

import { X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import { type CertificateDetails, type DistinguishedName, TlsError, TlsFailure } from "../../../tls.ts";

const ATTRIBUTES: Record<string, string> = {
  C: "countryName",
  ST: "stateOrProvinceName",
  L: "localityName",
  O: "organizationName",
  OU: "organizationalUnitName",
  CN: "commonName",
  DC: "domainComponent",
};
/** OpenSSL's number and text for the faults that Node gives by name. */
const FAULTS: Record<string, [number, string]> = {
  UNABLE_TO_GET_ISSUER_CERT: [2, "unable to get issuer certificate"],
  CERT_SIGNATURE_FAILURE: [7, "certificate signature failure"],
  CERT_NOT_YET_VALID: [9, "certificate is not yet valid"],
  CERT_HAS_EXPIRED: [10, "certificate has expired"],
  DEPTH_ZERO_SELF_SIGNED_CERT: [18, "self-signed certificate"],
  SELF_SIGNED_CERT_IN_CHAIN: [19, "self-signed certificate in certificate chain"],
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: [20, "unable to get local issuer certificate"],
  // OpenSSL would have stopped at the missing issuer.
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: [20, "unable to get local issuer certificate"],
  INVALID_PURPOSE: [26, "unsuitable certificate purpose"],
  HOSTNAME_MISMATCH: [62, "hostname mismatch"],
  IP_ADDRESS_MISMATCH: [64, "IP address mismatch"],
};
const NEVER_CHECK_SUBJECT = 0x20;

export function pemBlocks(text: string): string[] {
  return text.match(/-----BEGIN (?:TRUSTED )?CERTIFICATE-----[^-]+-----END (?:TRUSTED )?CERTIFICATE-----/g) ?? [];
}

function nameFrom(text: string | undefined): DistinguishedName {
  const attribute = (part: string): [string, string] => {
    const [, key, value] = /^([^=]*)=?(.*)$/s.exec(part)!;
    return [ATTRIBUTES[key] ?? key, value.replace(/\\(.)/g, "$1")];
  };
  return text ? text.split("\n").map((line) => line.split(" + ").map(attribute)) : [];
}

/** Node writes `kind:value` entries, with the value in JSON if it could mislead. */
function entriesOf(text: string | undefined): [string, string][] {
  const entries = (text ?? "").matchAll(/([^:,\n]+):("(?:[^"\\]|\\.)*"|[^,\n]*)(?:, |\n|$)/g);
  return Array.from(entries, ([, kind, value]) => [
    kind,
    value.startsWith('"') ? (JSON.parse(value) as string) : value,
  ]);
}

export function describe(encoded: Uint8Array): CertificateDetails {
  const certificate = new X509Certificate(encoded);
  const access = (wanted: string): string[] =>
    entriesOf(certificate.infoAccess).flatMap(([kind, uri]) => (kind === wanted ? uri : []));
  // The version is the first field, tagged [0], and absent in version 1.
  const tagged = certificate.raw.subarray(0, 14).indexOf(Uint8Array.of(0xa0, 3, 2, 1));
  return {
    subject: nameFrom(certificate.subject),
    issuer: nameFrom(certificate.issuer),
    version: tagged < 0 ? 1 : certificate.raw[tagged + 4] + 1,
    serialNumber: certificate.serialNumber,
    notBefore: certificate.validFrom,
    notAfter: certificate.validTo,
    alternativeNames: entriesOf(certificate.subjectAltName),
    ocsp: access("OCSP - URI"),
    issuers: access("CA Issuers - URI"),
  };
}

/** The fault, if `encoded` is not a certificate for `name`. */
export function nameFault(encoded: Uint8Array, name: string, hostFlags: number): string | null {
  const certificate = new X509Certificate(encoded);
  if (isIP(name)) return certificate.checkIP(name) ? null : "IP_ADDRESS_MISMATCH";
  const subject = hostFlags & NEVER_CHECK_SUBJECT ? "never" : "default";
  return certificate.checkHost(name, { subject, partialWildcards: false }) ? null : "HOSTNAME_MISMATCH";
}

export function verificationError(fault: string): TlsError {
  const [code, message] = FAULTS[fault] ?? [1, fault.toLowerCase().replaceAll("_", " ")];
  return new TlsError(TlsFailure.Protocol, "certificate verify failed", "SSL", "CERTIFICATE_VERIFY_FAILED", {
    code,
    message,
  });
}

/** For an error of Node's that came from OpenSSL. */
export function libraryError({ reason, message }: { reason?: string; message: string }): TlsError {
  // Not every error has its reason apart.
  const text = reason ?? /error:\w+:[^:]*:[^:]*:([^:]+)/.exec(message)?.[1] ?? message;
  return new TlsError(TlsFailure.Protocol, text, "SSL", text.toUpperCase().replace(/\W/g, "_"));
}
