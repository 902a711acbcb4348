# Seeded operands around the sizes at which an int changes its representation.
import math
import operator as op
from binascii import crc32

state = 20240229


def bits(count):
    global state
    value = 0
    for _ in range(0, count, 32):
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        value = value << 32 | state >> 32
    return value >> (-count % 32)


def pick(choices):
    return choices[bits(16) % len(choices)]


def outcome(action, *args):
    try:
        return repr(action(*args))
    except Exception as error:
        return type(error).__name__


def report(name, outcomes):
    print(name, len(outcomes), crc32("\n".join(outcomes).encode()), outcomes[-1][:60])


def integer():
    size = pick([0, 1, 5, 16, 30, 31, 32, 33, 52, 53, 54, 63, 64, 65, 130, 400])
    return pick([1, -1]) * pick([bits(size), (1 << size) + bits(2) - 2])


pairs = [(integer(), integer()) for _ in range(400)]
for f in (op.add, op.sub, op.mul, op.floordiv, op.mod, divmod, op.truediv, op.and_, op.or_, op.xor, op.lt, op.eq,
          math.gcd, math.lcm):
    report(f.__name__, [outcome(f, a, b) for a, b in pairs])
for f in (op.neg, op.invert, abs, float, hex, oct, bin, int.bit_length, int.bit_count, math.isqrt):
    report(f.__name__, [outcome(f, a) for a, _ in pairs])
for f in (op.lshift, op.rshift):
    report(f.__name__, [outcome(f, a, b % 70 - 1) for a, b in pairs])
report("pow", [outcome(pow, a, b % 7) for a, b in pairs])
report("modular", [outcome(pow, a, b, integer()) for a, b in pairs[:150]])
report("round", [outcome(round, a, -(b % 20)) for a, b in pairs])
report("beside floats", [repr((a < float(b), a == float(a), float(a) >= a)) for a, b in pairs])
report("to_bytes", [outcome(lambda: a.to_bytes(b % 10, pick(["big", "little"]), signed=b & 16)) for a, b in pairs])
report("format", [format(a, pick(["", ",", "_x", "+030,d", "#b", "^25o", ".3e"])) for a, _ in pairs])
report("comb", [outcome(pick([math.comb, math.perm]), a % 150, b % 80) for a, b in pairs])
report("shared factor", [repr(math.gcd(a * c, b * c)) for a, b in pairs[:60] for c in [bits(900)]])

for a, b in pairs:
    assert int(str(a)) == int(hex(a), 0) == int.from_bytes(a.to_bytes(60, signed=True), signed=True) == a
    assert hash(a) == hash(float(a)) or a != float(a)
print(outcome(op.lshift, 1, 10**12) in ("MemoryError", "OverflowError"), outcome(str, 10**5000))
