// Hash functions from `node:crypto`, which is loaded when something is first hashed.

import type { Hash } from "node:crypto";
import type { Digest, Hashing } from "../host.ts";
import { builtinModule } from "./builtin-modules.ts";

const loaded: { crypto?: typeof import("node:crypto") } = {};
const crypto = (): typeof import("node:crypto") => (loaded.crypto ??= builtinModule("node:crypto"));

class NodeDigest implements Digest {
  constructor(private readonly hash: Hash) {}

  update(data: Uint8Array): void {
    this.hash.update(data);
  }

  copy(): Digest {
    return new NodeDigest(this.hash.copy());
  }

  read(length: number): Uint8Array {
    return new Uint8Array(this.hash.copy({ outputLength: length }).digest());
  }
}

/** Node throws for an algorithm that its build or its security policy lacks. */
function unlessRefused<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const hashing: Hashing = {
  start: (algorithm) => unlessRefused(() => new NodeDigest(crypto().createHash(algorithm))),
  pbkdf2: (algorithm, password, salt, rounds, length) =>
    unlessRefused(() => new Uint8Array(crypto().pbkdf2Sync(password, salt, rounds, length, algorithm))),
};
