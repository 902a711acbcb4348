/** `_sha1`. */
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { constructorOf, defineHashType, GIL_MINSIZE, HASH_PARAMETERS } from "./hash-object.ts";

const sha1Type = defineHashType("_sha1.sha1");

export default function fill(m: ModuleBuilder): void {
  m.values({ SHA1Type: sha1Type, _GIL_MINSIZE: GIL_MINSIZE });
  m.function(`sha1(${HASH_PARAMETERS})`, constructorOf(sha1Type, "sha1"), "A new SHA1 hash.");
}
