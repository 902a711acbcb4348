/** `_ssl`: the native half of lib/ssl.py. */
import { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { fromHostText } from "../posix/paths.ts";
import { contextType } from "./context.ts";
import { errorTypes, loadLibrary, tlsCall } from "./library.ts";
import { memoryBioType } from "./memory-bio.ts";
import { sessionType } from "./session.ts";

export default function fill(m: ModuleBuilder): void {
  m.doc("TLS. Use it through the ssl module.");
  m.types(contextType, sessionType, memoryBioType, ...errorTypes);
  m.function("_load_library()", loadLibrary);
  m.function("_system_locations()", () => {
    const { file, folder } = tlsCall((tls) => tls.systemLocations());
    return new PyTuple([fromHostText(file), fromHostText(folder)]);
  });
}
