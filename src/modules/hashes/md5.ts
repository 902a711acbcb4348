/** `_md5`. */
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { constructorOf, defineHashType, GIL_MINSIZE, HASH_PARAMETERS } from "./hash-object.ts";

const md5Type = defineHashType("_md5.md5");

export default function fill(m: ModuleBuilder): void {
  m.values({ MD5Type: md5Type, _GIL_MINSIZE: GIL_MINSIZE });
  m.function(`md5(${HASH_PARAMETERS})`, constructorOf(md5Type, "md5"), "A new MD5 hash.");
}
