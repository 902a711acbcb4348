# Seeded doubles through the operations whose results are fixed to the last bit.
import math
import operator as op
import struct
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


def double():
    kind = bits(8) % 6
    if kind == 0:
        return pick([0.0, -0.0, 0.5, -2.5, 1e16, 1e22, 1e23, 5e-324, 1.7976931348623157e308, math.inf, -math.inf])
    if kind == 1:
        return math.ldexp(bits(53), bits(11) - 1126) * pick([1, -1])
    return (bits(pick([4, 12, 53])) - 8) / pick([1, 8, 10, 1000, 2**40])


pairs = [(double(), double()) for _ in range(400)]
for f in (op.add, op.mul, op.truediv, op.floordiv, op.mod, divmod, op.le, math.fmod, math.remainder, math.copysign,
          math.nextafter, math.hypot):
    report(f.__name__, [outcome(f, a, b) for a, b in pairs])
for f in (repr, int, round, math.floor, math.ceil, math.sqrt, math.frexp, math.modf, math.ulp, float.hex,
          float.as_integer_ratio):
    report(f.__name__, [outcome(f, a) for a, _ in pairs])
report("round to places", [outcome(round, a, bits(5) - 8) for a, _ in pairs])
report("ldexp", [outcome(math.ldexp, a, bits(12) - 2048) for a, _ in pairs])
report("fma", [outcome(math.fma, a, b, pick([double(), -a * b])) for a, b in pairs])
report("fsum", [outcome(math.fsum, [a, b, double(), -a, double()]) for a, b in pairs])
report("sumprod", [outcome(math.sumprod, [a, b, 3], [double(), 7, double()]) for a, b in pairs])
report("pack", [outcome(struct.pack, pick(["<e", ">e", "<f", ">f", "<d", ">d"]), a) for a, _ in pairs])
for kind in "efg%":
    report(kind, [format(a, f"{pick(['', '#', '+z', '020,'])}.{bits(5)}{kind}") for a, _ in pairs])
for f in (op.mul, op.truediv):
    report("complex " + f.__name__, [outcome(f, complex(a, b), complex(double(), double())) for a, b in pairs])

for a, _ in pairs:
    assert float(repr(a)) == float.fromhex(a.hex()) == float(f"{a:.17g}") == a
for f in (math.exp, math.log, math.log10, math.sin, math.atan, math.erf, math.erfc, math.gamma, math.lgamma):
    print(f.__name__, *(f"{f(x):.13g}" for x in (0.003, 0.5, 2.75, 5.9, 21.5)))
print([10.0**n for n in (-5, 22, 300)], math.log(10**400), math.log10(1000), math.log2(2**70))
print([math.gamma(n + 1) == math.factorial(n) for n in (0, 5, 22)], math.gamma(-190.5), math.gamma(-201.5), f"{math.lgamma(-150.25):.13g}")
print(math.fsum([1.0, 2.0**-53, 2.0**-200]), math.fsum([-1e100, -1.0, 1e-100, 1e100, -(2.0**-53)]))
