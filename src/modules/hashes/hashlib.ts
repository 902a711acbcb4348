/** `_hashlib`, where CPython has OpenSSL: every hash by name, HMAC, and the derivation of keys. */
import { scrypt } from "@noble/hashes/scrypt.js";
import { allocateBytes, concatenateBytes, newBytes } from "../../objects/bytes/builder.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { PyMappingProxy } from "../../objects/dict/mapping-proxy.ts";
import {
  defineException,
  newError,
  overflowError,
  typeError,
  valueError,
  valueErrorType,
} from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call, importFrom } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { address } from "../../objects/protocol/identity.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newFrozenSet } from "../../objects/set/set.ts";
import { type Algorithm, ALGORITHMS, findAlgorithm, KeyedDigest } from "./algorithms.ts";
import {
  constructorOf,
  declareExtendable,
  defineHashType,
  defineHmacType,
  GIL_MINSIZE,
  type Hash,
  HASH_PARAMETERS,
  newHash,
  newHmac,
} from "./hash-object.ts";

const LARGEST_INT = 2 ** 31 - 1;
const DEFAULT_SCRYPT_MEMORY = 32 * 2 ** 20;
const PREFIX = "openssl_";

const unsupportedType = defineException("_hashlib.UnsupportedDigestmodError", valueErrorType);
const hashType = defineHashType("_hashlib.HASH", (t) =>
  t.method(
    "__repr__(self, /)",
    (self: Hash) => `<${self.algorithm.name} ${self.shape.type.fullName} object @ ${address(self)}>`,
  ),
);
const extendableType = defineHashType("_hashlib.HASHXOF", declareExtendable, hashType);
const hmacType = defineHmacType("_hashlib.HMAC");
const typeFor = ({ digestSize }: Algorithm): typeof hashType => (digestSize === 0 ? extendableType : hashType);

function named(name: string): Algorithm {
  const algorithm = findAlgorithm(name);
  if (algorithm === undefined) throw newError(unsupportedType, `unsupported hash algorithm ${name}`);
  return algorithm;
}

/** For HMAC, by a name or by one of this module's constructors. */
function keyable(digest: Value): Resumable<Algorithm> {
  const isOurs = digest instanceof PyBuiltin && digest.moduleName === "_hashlib" && digest.name.startsWith(PREFIX);
  const name = isOurs ? digest.name.slice(PREFIX.length) : textValue(digest);
  const algorithm = named(name ?? wait(repr(digest)));
  if (algorithm.digestSize === 0) throw newError(unsupportedType, `unsupported hash algorithm ${name}`);
  return algorithm;
}

/** RFC 8018. */
function portablePbkdf2(
  algorithm: Algorithm,
  password: Uint8Array,
  salt: Uint8Array,
  rounds: number,
  length: number,
): Uint8Array {
  const key = allocateBytes(length);
  const keyed = KeyedDigest.start(algorithm, password);
  for (let at = 0, block = 1; at < length; at += algorithm.digestSize, block++) {
    let message = concatenateBytes([salt, Uint8Array.of(block >> 24, block >> 16, block >> 8, block)]);
    for (let round = 0; round < rounds; round++) {
      const digest = keyed.copy();
      digest.update(message);
      message = digest.read(algorithm.digestSize);
      for (let i = 0; i < message.length && at + i < length; i++) key[at + i] ^= message[i];
    }
  }
  return key;
}

function pbkdf2(
  name: string,
  password: Uint8Array,
  salt: Uint8Array,
  rounds: number,
  wanted: number | null,
): Resumable {
  const algorithm = wait(keyable(name));
  const length = wanted ?? algorithm.digestSize;
  if (rounds < 1) throw valueError("iteration value must be greater than 0.");
  if (rounds > LARGEST_INT) throw overflowError("iteration value is too great.");
  if (length < 1) throw valueError("key length must be greater than 0.");
  if (length > LARGEST_INT) throw overflowError("key length is too great.");
  const native = current.interpreter.host.hashing?.pbkdf2(algorithm.openSslName, password, salt, rounds, length);
  return newBytes(native ?? portablePbkdf2(algorithm, password, salt, rounds, length));
}

function deriveByScrypt(
  password: Uint8Array,
  salt: Uint8Array,
  cost: Int,
  blocks: Int,
  lanes: Int,
  memory: number,
  length: number,
): Value {
  const [N, r, p] = [cost, blocks, lanes].map(Number);
  if (N < 0 || r < 0 || p < 0) throw valueError("Cannot convert negative int");
  if (N < 2 || !Number.isInteger(Math.log2(N))) throw valueError("n must be a power of 2.");
  if (memory < 0 || memory > LARGEST_INT) throw valueError(`maxmem must be positive and at most ${LARGEST_INT}`);
  if (length < 1 || length > LARGEST_INT) throw valueError(`dklen must be at least 1 and at most ${LARGEST_INT}`);
  const maxmem = memory || DEFAULT_SCRYPT_MEMORY;
  if (r < 1 || p < 1 || N >= 2 ** (16 * r) || 128 * r * (N + p + 2) > maxmem) {
    throw valueError("invalid parameter combination for n, r, p, and maxmem");
  }
  return newBytes(scrypt(password, salt, { N, r, p, dkLen: length, maxmem }));
}

export default function fill(m: ModuleBuilder): void {
  m.types(hashType, extendableType, hmacType, unsupportedType);
  const constructors = new PyDict();
  for (const algorithm of ALGORITHMS) {
    const { name } = algorithm;
    if (/^(?:blake2|ripemd|sha512_)/.test(name)) continue;
    constructors.set(
      m.function(
        `${PREFIX}${name}(${HASH_PARAMETERS})`,
        constructorOf(typeFor(algorithm), name),
        `A new ${name} hash.`,
      ),
      name,
    );
  }
  m.values({
    _GIL_MINSIZE: GIL_MINSIZE,
    _constructors: new PyMappingProxy(constructors),
    openssl_md_meth_names: newFrozenSet(ALGORITHMS.map(({ name }) => name)),
  });
  m.function(
    `new(name: text, ${HASH_PARAMETERS})`,
    (name: string, data?: Value, _isForSecurity?: boolean, string?: Value) => {
      const algorithm = named(name);
      return newHash(typeFor(algorithm), algorithm, data, string);
    },
  );
  m.function("hmac_new(key: buffer, msg=None, digestmod=?)", (key: Uint8Array, message: Value, digest?: Value) => {
    if (digest === undefined) throw typeError("Missing required parameter 'digestmod'.");
    return newHmac(hmacType, wait(keyable(digest)), key, message);
  });
  m.function("hmac_digest(key: buffer, msg: buffer, digest)", (key: Uint8Array, message: Uint8Array, digest: Value) => {
    const hash = wait(newHmac(hmacType, wait(keyable(digest)), key, null));
    hash.digest.update(message);
    return newBytes(hash.read());
  });
  m.function(
    "compare_digest(a, b, /)",
    (a: Value, b: Value) => call(wait(importFrom("_operator", "_compare_digest")), [a, b]),
    "a == b, in a time that does not depend on where they differ.",
  );
  m.function(
    "pbkdf2_hmac(hash_name: text, password: buffer, salt: buffer, iterations: size, dklen: size | None = None)",
    pbkdf2,
    "Derives a key from a password by PBKDF2, with HMAC.",
  );
  m.function(
    "scrypt(password: buffer, *, salt: buffer, n: int, r: int, p: int, maxmem: size = 0, dklen: size = 64)",
    deriveByScrypt,
    "Derives a key from a password by scrypt.",
  );
  m.function("get_fips_mode()", () => 0, "0: no security policy withholds an algorithm.");
}
