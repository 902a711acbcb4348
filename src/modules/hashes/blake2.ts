/** `_blake2`, with keys, salts and the parameters of tree hashing (RFC 7693). */
import { BLAKE2b } from "@stablelib/blake2b";
import { BLAKE2s } from "@stablelib/blake2s";
import type { Digest } from "../../host/host.ts";
import { overflowError, valueError } from "../../objects/model/errors.ts";
import type { Int, PyType, Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import type { Resumable } from "../../objects/protocol/suspension.ts";
import { type Algorithm, BlakeDigest, findAlgorithm } from "./algorithms.ts";
import { defineHashType, GIL_MINSIZE, type Hash, newHash } from "./hash-object.ts";

const VARIANTS = ["blake2b", "blake2s"].map((name) => findAlgorithm(name)!);

function limitsOf({ digestSize }: Algorithm): Record<string, number> {
  return {
    SALT_SIZE: digestSize / 4,
    PERSON_SIZE: digestSize / 4,
    MAX_KEY_SIZE: digestSize,
    MAX_DIGEST_SIZE: digestSize,
  };
}

function between(name: string, value: number, lowest: number, highest: number): number {
  if (value < lowest || value > highest) throw valueError(`'${name}' must be between ${lowest} and ${highest}`);
  return value;
}

function unsigned(name: string, value: Int, bits: number): bigint {
  if (value < 0) throw valueError("Cannot convert negative int");
  if (value >= 2 ** bits) throw overflowError(`'${name}' is too large`);
  return BigInt(value);
}

/** A copy, with zeros after it up to `length`. */
function limited(name: string, data: Uint8Array, limit: number, length = limit): Uint8Array {
  if (data.length > limit) throw valueError(`maximum ${name} length is ${limit} bytes, got ${data.length}`);
  const copy = new Uint8Array(length);
  copy.set(data);
  return copy;
}

type Arguments = [
  cls: PyType,
  data: Value | undefined,
  digestSize: number,
  key: Uint8Array,
  salt: Uint8Array,
  person: Uint8Array,
  fanout: number,
  depth: number,
  leafSize: Int,
  nodeOffset: Int,
  nodeDepth: number,
  innerSize: number,
  lastNode: boolean,
  isForSecurity: boolean,
  string: Value | undefined,
];

function create(plain: Algorithm, args: Arguments): Resumable<Hash> {
  const [
    cls,
    data,
    digestSize,
    key,
    salt,
    person,
    fanout,
    depth,
    leafSize,
    nodeOffset,
    nodeDepth,
    innerSize,
    lastNode,
    ,
    string,
  ] = args;
  const largest = plain.digestSize;
  const isWide = plain.name === "blake2b";
  if (digestSize < 1 || digestSize > largest) {
    throw valueError(`digest_size for ${plain.name} must be between 1 and ${largest} bytes, got ${digestSize}`);
  }
  const offset = unsigned("node_offset", nodeOffset, isWide ? 64 : 48);
  const config = {
    key: limited("key", key, largest, key.length),
    salt: limited("salt", salt, largest / 4),
    personalization: limited("person", person, largest / 4),
    tree: {
      fanout: between("fanout", fanout, 0, 255),
      maxDepth: between("depth", depth, 1, 255),
      leafSize: Number(unsigned("leaf_size", leafSize, 32)),
      nodeOffset: Number(offset),
      nodeOffsetHighBits: Number(offset >> 32n),
      nodeOffsetLowBits: Number(offset & 0xffffffffn),
      nodeDepth: between("node_depth", nodeDepth, 0, 255),
      innerDigestLength: between("inner_size", innerSize, 0, largest),
      lastNode,
    },
  };
  const isPlain =
    digestSize === largest &&
    fanout === 1 &&
    depth === 1 &&
    ![key.length, salt.length, person.length, leafSize, nodeOffset, nodeDepth, innerSize, lastNode].some(Boolean);
  const start = (): Digest =>
    isWide
      ? new BlakeDigest(() => new BLAKE2b(digestSize, config))
      : new BlakeDigest(() => new BLAKE2s(digestSize, config));
  return newHash(cls, isPlain ? plain : { ...plain, digestSize, start }, data, string);
}

const types = VARIANTS.map((plain) =>
  defineHashType(`_blake2.${plain.name}`, (t) => {
    t.classMethod(
      `__new__(cls, /, data=?, *, digest_size: int32 = ${plain.digestSize}, key: buffer = b'', salt: buffer = b'', ` +
        "person: buffer = b'', fanout: int32 = 1, depth: int32 = 1, leaf_size: int = 0, node_offset: int = 0, " +
        "node_depth: int32 = 0, inner_size: int32 = 0, last_node: bool = False, usedforsecurity: bool = True, string=?)",
      (...args: unknown[]) => create(plain, args as Arguments),
    );
    for (const [name, limit] of Object.entries(limitsOf(plain))) t.value(name, limit);
  }),
);

export default function fill(m: ModuleBuilder): void {
  m.value("_GIL_MINSIZE", GIL_MINSIZE);
  m.types(...types);
  for (const plain of VARIANTS) {
    for (const [name, limit] of Object.entries(limitsOf(plain))) m.value(`${plain.name.toUpperCase()}_${name}`, limit);
  }
}
