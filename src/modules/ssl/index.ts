/** `_ssl`: the native half of lib/ssl.py. */
import { attributeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { importAbsolute } from "../../vm/imports/import.ts";
import { fromHostText } from "../posix/paths.ts";
import { certificateDict } from "./certificates.ts";
import { contextType } from "./context.ts";
import { errorTypes, loadLibrary, tlsCall } from "./library.ts";
import { memoryBioType } from "./memory-bio.ts";
import { sessionType } from "./session.ts";

/** CPython has the constants of `ssl` here too, and pip reads `_ssl.OPENSSL_VERSION`. */
function constant(name: string): Resumable<Value> {
  const value = /^[A-Z]+_/.test(name) ? wait(findAttr(wait(importAbsolute("ssl")), name)) : undefined;
  if (value === undefined) throw attributeError(`module '_ssl' has no attribute '${name}'`);
  return value;
}

export default function fill(m: ModuleBuilder): void {
  m.doc("TLS. Use it through the ssl module.");
  m.types(contextType, sessionType, memoryBioType, ...errorTypes);
  m.function("__getattr__(name: name, /)", (name: string) => constant(name));
  m.function("_load_library()", loadLibrary);
  m.function("_describe_certificate(der: buffer, /)", (der: Uint8Array) => certificateDict(der));
  m.function("_system_locations()", () => {
    const { file, folder } = tlsCall((tls) => tls.systemLocations());
    return new PyTuple([fromHostText(file), fromHostText(folder)]);
  });
}
