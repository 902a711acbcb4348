/** `_random`: Matsumoto and Nishimura's Mersenne Twister, MT19937, seeded as CPython seeds it. */
import { allocateBytes } from "../objects/bytes/builder.ts";
import { bitLength, intAbs, MAX_INT_BITS } from "../objects/int/arithmetic.ts";
import { intFromBytes, intToBytes } from "../objects/int/bytes.ts";
import { memoryError, overflowError, typeError, valueError } from "../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  type Int,
  PyObject,
  type PyType,
  type Value,
  withType,
} from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { newTuple, PyTuple } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { hash } from "../objects/protocol/hash.ts";
import { intValue } from "../objects/protocol/number.ts";

const SIZE = 624;
const MIDDLE = 397;
const TWO_32 = 4294967296;

class Random extends PyObject {
  readonly words = new Int32Array(SIZE);
  position = 0;

  /** The next 32 bits, as a signed integer. */
  nextWord(): number {
    if (this.position >= SIZE) this.twist();
    let word = this.words[this.position++];
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return word ^ (word >>> 18);
  }

  seed(key: Int32Array): void {
    const { words } = this;
    const spread = (i: number, factor: number): number => Math.imul(words[i - 1] ^ (words[i - 1] >>> 30), factor);
    words[0] = 19650218;
    for (let i = 1; i < SIZE; i++) words[i] = spread(i, 1812433253) + i;
    const keyed = Math.max(SIZE, key.length);
    for (let round = 0; round < keyed + SIZE - 1; round++) {
      const i = 1 + (round % (SIZE - 1));
      const k = round % key.length;
      words[i] = round < keyed ? (words[i] ^ spread(i, 1664525)) + key[k] + k : (words[i] ^ spread(i, 1566083941)) - i;
      if (i === SIZE - 1) words[0] = words[i];
    }
    words[0] = 0x80000000;
    this.position = SIZE;
  }

  private twist(): void {
    const { words } = this;
    for (let i = 0; i < SIZE; i++) {
      const joined = (words[i] & 0x80000000) | (words[i === SIZE - 1 ? 0 : i + 1] & 0x7fffffff);
      const far = words[i < SIZE - MIDDLE ? i + MIDDLE : i + MIDDLE - SIZE];
      words[i] = far ^ (joined >>> 1) ^ (-(joined & 1) & 0x9908b0df);
    }
    this.position = 0;
  }
}
const randomType = defineType("_random.Random", Random, { subclassable: true });

function seed(self: Random, source: Value): void {
  let key: Uint8Array;
  if (source === null) {
    current.interpreter.host.randomBytes((key = new Uint8Array(4 * SIZE)));
  } else {
    const size = intAbs(intValue(source) ?? BigInt.asUintN(64, BigInt(hash(source))));
    key = intToBytes(size, 4 * Math.max(Math.ceil(bitLength(size) / 32), 1), true, false);
  }
  self.seed(new Int32Array(key.buffer, key.byteOffset, key.length / 4));
}

function manyBits(self: Random, count: Int): Int {
  if (count < 0) throw valueError("Cannot convert negative int");
  if (count >= 2 ** 64) throw overflowError("Python int too large for C uint64_t");
  if (typeof count === "bigint" || count > MAX_INT_BITS) throw memoryError();
  if (count === 0) return 0;
  if (count <= 53) return (self.nextWord() >>> 0) + (self.nextWord() >>> (64 - count)) * TWO_32;
  const data = allocateBytes(4 * Math.ceil(count / 32));
  for (let at = 0, left = count; left > 0; left -= 32) {
    const word = self.nextWord() >>> Math.max(32 - left, 0);
    for (let shift = 0; shift < 32; shift += 8) data[at++] = word >>> shift;
  }
  return intFromBytes(data, true, false);
}

function stateWord(item: Value): number {
  const word = intValue(item);
  if (word === undefined) throw typeError("an integer is required");
  if (word < 0) throw overflowError("can't convert negative value to unsigned int");
  if (word >= 2 ** 64) throw overflowError("Python int too large to convert to C unsigned long");
  return Number(BigInt.asUintN(32, BigInt(word)));
}

function setState(self: Random, state: Value): void {
  if (!(state instanceof PyTuple)) throw typeError("state vector must be a tuple");
  if (state.items.length !== SIZE + 1) throw valueError("state vector is the wrong size");
  const words = state.items.slice(0, SIZE).map(stateWord);
  const position = intValue(state.items[SIZE]);
  if (position === undefined) throw typeError("an integer is required");
  if (position < 0 || position > SIZE) throw valueError("invalid state");
  self.words.set(words);
  self.position = Number(position);
}

declareMembers(randomType, (t) => {
  t.doc("A generator of pseudo-random numbers, with a state of its own.");
  t.classMethod("__new__(cls, *args, **kwargs)", (cls: PyType) => withType(new Random(), cls));
  t.method("__init__(self, seed=None, /)", seed);
  t.method(
    "random(self, /) -> float",
    (self: Random) => ((self.nextWord() >>> 5) * 67108864 + (self.nextWord() >>> 6)) / 9007199254740992,
    "The next float x with 0 <= x < 1.",
  );
  t.method(
    "getrandbits(self, k: int, /)",
    (self: Random, count: Int) =>
      typeof count === "number" && count > 0 && count <= 32 ? self.nextWord() >>> (32 - count) : manyBits(self, count),
    "An integer of k random bits.",
  );
  t.method("seed(self, n=None, /)", seed, "Starts over from n, or from the system's randomness.");
  t.method(
    "getstate(self, /)",
    (self: Random) => newTuple([...new Uint32Array(self.words.buffer), self.position]),
    "The state, for setstate().",
  );
  t.method("setstate(self, state, /)", setState, "Returns to what getstate() gave.");
});

export default function fill(m: ModuleBuilder): void {
  m.doc("The generator beneath the random module.");
  m.types(randomType);
}
