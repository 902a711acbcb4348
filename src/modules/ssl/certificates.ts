/** Certificates as `getpeercert` shows them. */
import type { DistinguishedName } from "../../host/tls.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import type { Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { newTuple } from "../../objects/model/values.ts";
import { tlsCall } from "./library.ts";

type Nested = string | DistinguishedName | readonly Nested[];

function asTuples(item: Nested): Value {
  return typeof item === "string" ? fromJs(item) : newTuple(item.map(asTuples));
}

export function certificateDict(encoded: Uint8Array): PyDict {
  const { subject, issuer, version, serialNumber, notBefore, notAfter, ...lists } = tlsCall((tls) =>
    tls.describe(encoded),
  );
  const dict = PyDict.from(
    Object.entries({
      subject: asTuples(subject),
      issuer: asTuples(issuer),
      version,
      serialNumber,
      notBefore,
      notAfter,
    }),
  );
  const optional = { subjectAltName: lists.alternativeNames, OCSP: lists.ocsp, caIssuers: lists.issuers };
  for (const [key, list] of Object.entries(optional)) if (list.length > 0) dict.set(key, asTuples(list));
  return dict;
}
