/** The hash functions: the host's where it has them, and otherwise those of a library. */
import { md5, ripemd160, sha1 } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512, sha512_224, sha512_256 } from "@noble/hashes/sha2.js";
import { sha3_224, sha3_256, sha3_384, sha3_512, shake128, shake256 } from "@noble/hashes/sha3.js";
import { BLAKE2b } from "@stablelib/blake2b";
import { BLAKE2s } from "@stablelib/blake2s";
import type { Digest } from "../../host/host.ts";
import { concatenateBytes } from "../../objects/bytes/builder.ts";
import { current } from "../../objects/model/state.ts";

const NOTHING = new Uint8Array(0);

export interface Algorithm {
  readonly name: string;
  readonly openSslName: string;
  /** In bytes; 0 if the caller chooses. */
  readonly digestSize: number;
  readonly blockSize: number;
  start(): Digest;
}

interface NobleState {
  update(data: Uint8Array): unknown;
  clone(): NobleState;
  _cloneInto(target: NobleState): NobleState;
  digest(): Uint8Array;
  xof?(length: number): Uint8Array;
}

class NobleDigest implements Digest {
  constructor(
    private readonly state: NobleState,
    private readonly isExtendable: boolean,
  ) {}

  update(data: Uint8Array): void {
    this.state.update(data);
  }

  copy(): Digest {
    return new NobleDigest(this.state.clone(), this.isExtendable);
  }

  read(length: number): Uint8Array {
    return this.isExtendable ? this.state.clone().xof!(length) : this.state.clone().digest();
  }
}

interface BlakeState<Saved> {
  update(data: Uint8Array): unknown;
  digest(): Uint8Array;
  saveState(): Saved;
  restoreState(saved: Saved): unknown;
}

export class BlakeDigest<Saved> implements Digest {
  private readonly state: BlakeState<Saved>;

  constructor(private readonly create: () => BlakeState<Saved>) {
    this.state = create();
  }

  update(data: Uint8Array): void {
    this.state.update(data);
  }

  copy(): BlakeDigest<Saved> {
    const copy = new BlakeDigest(this.create);
    copy.state.restoreState(this.state.saveState());
    return copy;
  }

  read(): Uint8Array {
    return this.copy().state.digest();
  }
}

/** Up to this many bytes, a library is quicker than loading and calling the host's function. */
const SHORT_MESSAGE = 512;

/** Holds a message back until it is clear whether it is short. */
class UndecidedDigest implements Digest {
  constructor(
    private readonly hashShort: (data: Uint8Array) => Uint8Array,
    private readonly startLong: () => Digest,
    private state: Uint8Array | Digest = NOTHING,
  ) {}

  update(data: Uint8Array): void {
    const { state } = this;
    if (!(state instanceof Uint8Array)) return state.update(data);
    if (state.length + data.length <= SHORT_MESSAGE) return void (this.state = concatenateBytes([state, data]));
    this.state = this.startLong();
    this.state.update(state);
    this.state.update(data);
  }

  copy(): Digest {
    const { state } = this;
    return state instanceof Uint8Array ? new UndecidedDigest(this.hashShort, this.startLong, state) : state.copy();
  }

  read(length: number): Uint8Array {
    return this.state instanceof Uint8Array ? this.hashShort(this.state) : this.state.read(length);
  }
}

/** Making a state costs more than hashing a short message, so one is used again and again. */
function shortHasher(create: () => NobleState): (data: Uint8Array) => Uint8Array {
  let states: [fresh: NobleState, used: NobleState] | undefined;
  return (data) => {
    const [fresh, used] = (states ??= [create(), create()]);
    fresh._cloneInto(used).update(data);
    return used.digest();
  };
}

function define(
  name: string,
  openSslName: string,
  digestSize: number,
  blockSize: number,
  portable: () => Digest,
): Algorithm {
  const start = (): Digest => current.interpreter.host.hashing?.start(openSslName) ?? portable();
  return { name, openSslName, digestSize, blockSize, start };
}

const NOBLE = {
  md5,
  sha1,
  sha224,
  sha256,
  sha384,
  sha512,
  sha512_224,
  sha512_256,
  ripemd160,
  sha3_224,
  sha3_256,
  sha3_384,
  sha3_512,
  shake_128: shake128,
  shake_256: shake256,
};

export const ALGORITHMS: readonly Algorithm[] = [
  ...Object.entries(NOBLE).map(([name, hash]) => {
    const isExtendable = name.startsWith("shake");
    const portable = (): Digest => new NobleDigest(hash.create() as NobleState, isExtendable);
    const algorithm = define(
      name,
      name.replace("_", isExtendable ? "" : "-"),
      isExtendable ? 0 : hash.outputLen,
      hash.blockLen,
      portable,
    );
    if (isExtendable || name.startsWith("sha3_")) return algorithm;
    const hashShort = shortHasher(() => hash.create() as NobleState);
    return { ...algorithm, start: () => new UndecidedDigest(hashShort, algorithm.start) };
  }),
  define("blake2b", "blake2b512", 64, 128, () => new BlakeDigest(() => new BLAKE2b())),
  define("blake2s", "blake2s256", 32, 64, () => new BlakeDigest(() => new BLAKE2s())),
];

const squeezed = (name: string): string =>
  name
    .toLowerCase()
    .replace(/^sha2-|^sha-/, "sha")
    .replace(/[-_/]/g, "");
const byName = new Map(
  ALGORITHMS.flatMap((algorithm) =>
    [algorithm.name, squeezed(algorithm.name), squeezed(algorithm.openSslName)].map((name) => [name, algorithm]),
  ),
);

/** By Python's name or any of OpenSSL's, such as "SHA-256". */
export function findAlgorithm(name: string): Algorithm | undefined {
  return byName.get(name) ?? byName.get(squeezed(name));
}

/** RFC 2104. */
export class KeyedDigest implements Digest {
  private constructor(
    private readonly inner: Digest,
    private readonly outer: Digest,
  ) {}

  static start(algorithm: Algorithm, key: Uint8Array): KeyedDigest {
    const block = new Uint8Array(algorithm.blockSize);
    const digestOf = (data: Uint8Array): Digest => {
      const digest = algorithm.start();
      digest.update(data);
      return digest;
    };
    block.set(key.length > block.length ? digestOf(key).read(algorithm.digestSize) : key);
    return new KeyedDigest(digestOf(block.map((byte) => byte ^ 0x36)), digestOf(block.map((byte) => byte ^ 0x5c)));
  }

  update(data: Uint8Array): void {
    this.inner.update(data);
  }

  copy(): KeyedDigest {
    return new KeyedDigest(this.inner.copy(), this.outer);
  }

  read(length: number): Uint8Array {
    const outer = this.outer.copy();
    outer.update(this.inner.read(length));
    return outer.read(length);
  }
}
