/** `_sha3`. */
import { newBytes } from "../../objects/bytes/builder.ts";
import type { PyType, Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import {
  constructorOf,
  declareExtendable,
  defineHashType,
  GIL_MINSIZE,
  type Hash,
  HASH_PARAMETERS,
} from "./hash-object.ts";

const STATE_BITS = 1600;

const types = ["sha3_224", "sha3_256", "sha3_384", "sha3_512", "shake_128", "shake_256"].map((name) =>
  defineHashType(`_sha3.${name}`, (t) => {
    const isExtendable = name.startsWith("shake");
    const create = constructorOf(t.type, name);
    t.classMethod(
      `__new__(cls, /, ${HASH_PARAMETERS})`,
      (_cls: PyType, data?: Value, isForSecurity?: boolean, string?: Value) => create(data, isForSecurity, string),
    );
    if (isExtendable) declareExtendable(t);
    t.property("_rate_bits", (self: Hash) => 8 * self.algorithm.blockSize);
    t.property("_capacity_bits", (self: Hash) => STATE_BITS - 8 * self.algorithm.blockSize);
    t.property("_suffix", () => newBytes(Uint8Array.of(isExtendable ? 0x1f : 0x06)));
  }),
);

export default function fill(m: ModuleBuilder): void {
  m.value("_GIL_MINSIZE", GIL_MINSIZE);
  m.types(...types);
}
