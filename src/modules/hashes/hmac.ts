/** `_hmac`. */
import { newBytes } from "../../objects/bytes/builder.ts";
import { defineException, newError, typeError, valueErrorType } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { repr, str } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Algorithm, ALGORITHMS } from "./algorithms.ts";
import { defineHmacType, GIL_MINSIZE, messageBytes, newHmac } from "./hash-object.ts";

const hmacType = defineHmacType("_hmac.HMAC");
const unknownHashErrorType = defineException("_hmac.UnknownHashError", valueErrorType);
const OFFERED = ALGORITHMS.filter(({ name }) => /^(?:md5|sha\d+|sha3_\d+|blake2.)$/.test(name));

function algorithmOf(digest: Value): Resumable<Algorithm> {
  const wanted = textValue(digest)?.toLowerCase();
  const algorithm = OFFERED.find(({ name }) => name === wanted);
  if (algorithm !== undefined) return algorithm;
  throw newError(
    unknownHashErrorType,
    `unsupported hash algorithm ${wanted === undefined ? wait(repr(digest)) : wait(str(digest))}`,
  );
}

function compute(algorithm: Algorithm, key: Value, message: Value): Resumable {
  const hash = wait(newHmac(hmacType, algorithm, wait(messageBytes(key)), null));
  hash.digest.update(wait(messageBytes(message)));
  return newBytes(hash.read());
}

export default function fill(m: ModuleBuilder): void {
  m.value("_GIL_MINSIZE", GIL_MINSIZE);
  m.types(hmacType, unknownHashErrorType);
  m.function("new(key, msg=None, digestmod=?)", (key: Value, message: Value, digest: Value | undefined) => {
    if (digest === undefined) throw typeError("new() missing 1 required argument 'digestmod'");
    return newHmac(hmacType, wait(algorithmOf(digest)), wait(messageBytes(key)), message);
  });
  m.function("compute_digest(key, msg, digest)", (key: Value, message: Value, digest: Value) =>
    compute(wait(algorithmOf(digest)), key, message),
  );
  for (const algorithm of OFFERED) {
    const name = algorithm.name.startsWith("blake2") ? `${algorithm.name}_32` : algorithm.name;
    m.function(`compute_${name}(key, msg, /)`, (key: Value, message: Value) => compute(algorithm, key, message));
  }
}
