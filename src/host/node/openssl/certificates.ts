// Reading certificates.

import { pathFromBytes } from "../../path-text.ts";
import type { CertificateDetails, DistinguishedName } from "../../tls.ts";
import { allocate, bytesIn, declare, peek, type Pointer, pointerAt, textIn } from "../libc/foreign.ts";
import { MemoryBuffer } from "./buffer.ts";
import { clearErrors, created, done } from "./errors.ts";

const c = declare({
  OPENSSL_sk_num: "int(void*)",
  OPENSSL_sk_value: "void*(void*, int)",
  CRYPTO_free: "void(void*, str, int)",
  d2i_X509_bio: "void*(void*, void*)",
  PEM_read_bio_X509: "void*(void*, void*, void*, void*)",
  i2d_X509: "int(void*, void*)",
  X509_free: "void(void*)",
  X509_get_subject_name: "void*(void*)",
  X509_get_issuer_name: "void*(void*)",
  X509_get_version: "long(void*)",
  X509_get_serialNumber: "void*(void*)",
  X509_get0_notBefore: "void*(void*)",
  X509_get0_notAfter: "void*(void*)",
  X509_get_ext_d2i: "void*(void*, int, void*, void*)",
  X509_NAME_entry_count: "int(void*)",
  X509_NAME_get_entry: "void*(void*, int)",
  X509_NAME_ENTRY_set: "int(void*)",
  X509_NAME_ENTRY_get_object: "void*(void*)",
  X509_NAME_ENTRY_get_data: "void*(void*)",
  OBJ_obj2txt: "int(void*, int, void*, int)",
  OBJ_obj2nid: "int(void*)",
  ASN1_STRING_to_UTF8: "int(void*, void*)",
  ASN1_STRING_get0_data: "void*(void*)",
  ASN1_STRING_length: "int(void*)",
  ASN1_TIME_print: "int(void*, void*)",
  i2a_ASN1_INTEGER: "int(void*, void*)",
  GENERAL_NAMES_free: "void(void*)",
  AUTHORITY_INFO_ACCESS_free: "void(void*)",
});

const NID_SUBJECT_ALT_NAME = 85;
const NID_INFO_ACCESS = 177;
const NID_AD_OCSP = 178;
const NID_AD_CA_ISSUERS = 179;
/** By the tag of a GeneralName. */
const NAME_KINDS = [
  "othername",
  "email",
  "DNS",
  "X400Name",
  "DirName",
  "EdiPartyName",
  "URI",
  "IP Address",
  "Registered ID",
];

export function stackItems(stack: Pointer | null): Pointer[] {
  return Array.from({ length: stack ? c.OPENSSL_sk_num(stack) : 0 }, (_, i) => c.OPENSSL_sk_value(stack, i)!);
}

/** Takes the bytes of a result that OpenSSL allocates. */
function takeAllocated(produce: (out: DataView) => number): Uint8Array {
  const out = allocate(8);
  const length = produce(out);
  done(length + 1);
  const bytes = bytesIn(peek(pointerAt(out, 0), length));
  c.CRYPTO_free(pointerAt(out, 0), "", 0);
  return bytes;
}

export function encodeCertificate(certificate: Pointer): Uint8Array {
  return takeAllocated((out) => c.i2d_X509(certificate, out));
}

/** Lends `use` each certificate in PEM text or concatenated DER, up to the first that cannot be read. */
export function readCertificates<T>(data: Uint8Array, isText: boolean, use: (certificate: Pointer) => T): T[] {
  const source = new MemoryBuffer();
  const results: T[] = [];
  source.write(data);
  source.end();
  while (source.size > 0) {
    const certificate = isText
      ? c.PEM_read_bio_X509(source.address, null, null, new Uint8Array(1))
      : c.d2i_X509_bio(source.address, null);
    if (certificate === null && isText) break;
    try {
      results.push(use(created(certificate)));
    } finally {
      c.X509_free(certificate);
    }
  }
  clearErrors();
  return results;
}

function printed(print: (sink: Pointer) => number): string {
  const sink = new MemoryBuffer();
  print(sink.address);
  const text = new Uint8Array(sink.size);
  sink.read(text);
  return pathFromBytes(text);
}

function objectName(object: Pointer | null): string {
  const name = new Uint8Array(256);
  c.OBJ_obj2txt(name, name.length, object, 0);
  return textIn(name);
}

function distinguishedName(name: Pointer | null): DistinguishedName {
  const parts: DistinguishedName = [];
  for (let i = 0; i < c.X509_NAME_entry_count(name); i++) {
    const entry = c.X509_NAME_get_entry(name, i);
    const value = pathFromBytes(takeAllocated((out) => c.ASN1_STRING_to_UTF8(out, c.X509_NAME_ENTRY_get_data(entry))));
    (parts[c.X509_NAME_ENTRY_set(entry)] ??= []).push([objectName(c.X509_NAME_ENTRY_get_object(entry)), value]);
  }
  return parts;
}

function generalName(address: Pointer): CertificateDetails["alternativeNames"][number] {
  const name = peek(address, 16);
  const kind = NAME_KINDS[name.getInt32(0, true)];
  const value = pointerAt(name, 8);
  if (kind === "DirName") return [kind, distinguishedName(value)];
  if (kind === "Registered ID") return [kind, objectName(value)];
  if (kind === "othername" || kind.endsWith("Name")) return [kind, "<unsupported>"];
  const bytes = bytesIn(peek(c.ASN1_STRING_get0_data(value)!, c.ASN1_STRING_length(value)));
  if (kind !== "IP Address") return [kind, pathFromBytes(bytes)];
  if (bytes.length !== 16) return [kind, bytes.length === 4 ? bytes.join(".") : "<invalid>"];
  const groups = Array.from({ length: 8 }, (_, i) => (bytes[2 * i] << 8) | bytes[2 * i + 1]);
  return [kind, groups.map((group) => group.toString(16).toUpperCase()).join(":")];
}

function details(certificate: Pointer): CertificateDetails {
  const names = c.X509_get_ext_d2i(certificate, NID_SUBJECT_ALT_NAME, null, null);
  const access = c.X509_get_ext_d2i(certificate, NID_INFO_ACCESS, null, null);
  const addressesFor = (method: number): string[] =>
    stackItems(access)
      .map((item) => peek(item, 16))
      .filter((item) => c.OBJ_obj2nid(pointerAt(item, 0)) === method)
      .map((item) => generalName(pointerAt(item, 8)))
      .flatMap(([kind, value]) => (kind === "URI" ? [value as string] : []));
  try {
    return {
      subject: distinguishedName(c.X509_get_subject_name(certificate)),
      issuer: distinguishedName(c.X509_get_issuer_name(certificate)),
      version: c.X509_get_version(certificate) + 1,
      serialNumber: printed((sink) => c.i2a_ASN1_INTEGER(sink, c.X509_get_serialNumber(certificate))),
      notBefore: printed((sink) => c.ASN1_TIME_print(sink, c.X509_get0_notBefore(certificate))),
      notAfter: printed((sink) => c.ASN1_TIME_print(sink, c.X509_get0_notAfter(certificate))),
      alternativeNames: stackItems(names).map(generalName),
      ocsp: addressesFor(NID_AD_OCSP),
      issuers: addressesFor(NID_AD_CA_ISSUERS),
    };
  } finally {
    c.GENERAL_NAMES_free(names);
    c.AUTHORITY_INFO_ACCESS_free(access);
  }
}

export function describeCertificate(encoded: Uint8Array): CertificateDetails {
  return readCertificates(encoded, false, details)[0];
}
