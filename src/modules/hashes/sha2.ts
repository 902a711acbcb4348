/** `_sha2`. */
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { constructorOf, defineHashType, GIL_MINSIZE, HASH_PARAMETERS } from "./hash-object.ts";

const types = new Map([224, 256, 384, 512].map((bits) => [bits, defineHashType(`_sha2.SHA${bits}Type`)]));

export default function fill(m: ModuleBuilder): void {
  m.value("_GIL_MINSIZE", GIL_MINSIZE);
  for (const [bits, type] of types) {
    m.types(type);
    m.function(`sha${bits}(${HASH_PARAMETERS})`, constructorOf(type, `sha${bits}`), `A new SHA-${bits} hash.`);
  }
}
