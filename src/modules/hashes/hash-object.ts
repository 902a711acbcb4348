/** The objects that `hashlib` and `hmac` give, whichever module made them. */
import type { Digest } from "../../host/host.ts";
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import { hexText } from "../../objects/bytes/hex.ts";
import { defineConverter } from "../../objects/model/converter-table.ts";
import { deprecationWarningType, overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { strValue } from "../../objects/model/text.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { address } from "../../objects/protocol/identity.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Algorithm, findAlgorithm, KeyedDigest } from "./algorithms.ts";

/** CPython lets other threads run while it hashes this many bytes; its modules all say so. */
export const GIL_MINSIZE = 2048;
/** The parameters of every plain constructor; `newHash` takes them. */
export const HASH_PARAMETERS = "data=?, *, usedforsecurity: bool = True, string=?";

export class Hash extends PyObject {
  /** `started` is null until it is needed, since `import hashlib` makes a hash of each kind. */
  constructor(
    readonly algorithm: Algorithm,
    private started: Digest | null = null,
  ) {
    super();
  }

  get digest(): Digest {
    return (this.started ??= this.algorithm.start());
  }

  read(length = this.algorithm.digestSize): Uint8Array {
    return length === 0 ? new Uint8Array(0) : this.digest.read(length);
  }

  copy(): Hash {
    return withType(new Hash(this.algorithm, this.started?.copy()), this.shape.type);
  }
}

export function messageBytes(value: Value): Resumable<Uint8Array> {
  const data = wait(bytesOf(value));
  if (data !== undefined) return data;
  throw typeError(
    strValue(value) === undefined
      ? "object supporting the buffer API required"
      : "Strings must be encoded before hashing",
  );
}
defineConverter("message", messageBytes);

defineConverter("digest_length", (value) => {
  const length = wait(toSize(value));
  if (length < 0) throw valueError("length cannot be negative");
  if (length >= 2 ** 29) throw overflowError("digest length is too large");
  return length;
});

export function newHash(
  type: PyType,
  algorithm: Algorithm,
  data: Value | undefined,
  string: Value | undefined,
): Resumable<Hash> {
  if (string !== undefined) {
    if (data !== undefined) {
      throw typeError(
        "'data' and 'string' are mutually exclusive and support for 'string' keyword parameter is slated for removal in a future version.",
      );
    }
    wait(
      current.interpreter.warn(
        deprecationWarningType,
        "the 'string' keyword parameter is deprecated since Python 3.15 and slated for removal in Python 3.19; " +
          "use the 'data' keyword parameter or pass the data to hash as a positional argument instead",
      ),
    );
    data = string;
  }
  const hash = withType(new Hash(algorithm), type);
  if (data !== undefined) hash.digest.update(wait(messageBytes(data)));
  return hash;
}

/** The body of a function with `HASH_PARAMETERS`. */
export function constructorOf(
  type: PyType,
  name: string,
): (data?: Value, isForSecurity?: boolean, string?: Value) => Resumable<Hash> {
  const algorithm = findAlgorithm(name)!;
  return (data, _isForSecurity, string) => newHash(type, algorithm, data, string);
}

export function newHmac(type: PyType, algorithm: Algorithm, key: Uint8Array, message: Value): Resumable<Hash> {
  const hash = withType(
    new Hash({ ...algorithm, name: `hmac-${algorithm.name}` }, KeyedDigest.start(algorithm, key)),
    type,
  );
  if (message !== null) hash.digest.update(wait(messageBytes(message)));
  return hash;
}

/** For SHAKE, whose digests have any length. */
export function declareExtendable(t: TypeBuilder): void {
  t.method(
    "digest(self, /, length: digest_length)",
    (self: Hash, length: number) => newBytes(self.read(length)),
    "So many bytes of the hash.",
  );
  t.method(
    "hexdigest(self, /, length: digest_length)",
    (self: Hash, length: number) => hexText(self.read(length)),
    "The same, in hexadecimal.",
  );
}

/** `declareMore` adds members, or replaces the usual ones. */
export function defineHashType(name: string, declareMore?: (t: TypeBuilder) => void, base?: PyType): PyType {
  const type = defineType(name, class extends PyObject {}, { base });
  declareMembers(type, (t) => {
    t.method(
      "update(self, /, msg: message)",
      (self: Hash, data: Uint8Array) => self.digest.update(data),
      "Hashes more bytes.",
    );
    t.method("digest(self, /)", (self: Hash) => newBytes(self.read()), "The hash of the bytes so far.");
    t.method(
      "hexdigest(self, /)",
      (self: Hash) => hexText(self.read()),
      "The hash of the bytes so far, in hexadecimal.",
    );
    t.method("copy(self, /)", (self: Hash) => self.copy(), "A copy that goes on by itself.");
    t.property("name", (self: Hash) => self.algorithm.name);
    t.property("digest_size", (self: Hash) => self.algorithm.digestSize);
    t.property("block_size", (self: Hash) => self.algorithm.blockSize);
    declareMore?.(t);
  });
  return type;
}

export function defineHmacType(name: string): PyType {
  return defineHashType(name, (t) =>
    t.method(
      "__repr__(self, /)",
      (self: Hash) => `<${self.algorithm.name.slice("hmac-".length)} HMAC object @ ${address(self)}>`,
    ),
  );
}
