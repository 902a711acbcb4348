# Seeded operands in narrow contexts, so that rounding, overflow and underflow all happen.
import decimal
import pickle
from binascii import crc32
from decimal import Context, Decimal, localcontext
from fractions import Fraction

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


ROUNDINGS = sorted(name for name in dir(decimal) if name.startswith("ROUND_"))


def number():
    if bits(4) == 0:
        return Decimal(pick(["Inf", "-Inf", "NaN", "-sNaN12", "0", "-0E+5", "1", "1.00", "10"]))
    return Decimal(f"{pick('++-')}{bits(pick([2, 10, 40, 90]))}E{pick([0, 0, -2, bits(6) - 40])}")


def in_context(name, count):
    context = Context(pick([1, 5, 16]), pick(ROUNDINGS), -30, 30, 1, bits(1), [], [])
    result = getattr(context, name)(*[number() for _ in range(count)])
    return f"{result} {[signal.__name__ for signal, is_set in context.flags.items() if is_set]}"


for name in "abs minus sqrt exp ln log10 logb normalize next_plus to_integral_exact to_eng_string".split():
    report(name, [in_context(name, 1) for _ in range(40)])
for name in "add subtract multiply divide divmod remainder_near quantize compare_total max_mag next_toward".split():
    report(name, [in_context(name, 2) for _ in range(60)])
report("fma", [in_context("fma", 3) for _ in range(60)])
report("format", [format(number(), pick(["", ".2f", "012,.1f", "+.3e", "*^15.4g", ".1%"])) for _ in range(150)])
report("ratio", [outcome(number().as_integer_ratio) for _ in range(50)])

print(Decimal(0.1), Decimal("2.675").quantize(Decimal("0.01")), round(Decimal("2.5")), Decimal(2) ** Decimal("0.5"))
print(Decimal("1.10") ** 3, Decimal(2) ** -3, Decimal("6.25") ** Decimal("0.5"), pow(Decimal(7), 222, 1000))
print(Decimal("0.5") == 0.5 == Fraction(1, 2) == Decimal("0.50"), len({Decimal("0.25"), 0.25, Fraction(1, 4)}))
with localcontext(prec=3) as context:
    print(Decimal(1) / 7, context)
with localcontext(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX):
    print(Decimal(1) / 64, Decimal(2) ** 200, Decimal("1.44").sqrt())
print(outcome(Decimal, "1.2.3"), outcome(lambda: Decimal(1) / 0), outcome(lambda: Decimal(1) + 1.0))
print(pickle.loads(pickle.dumps([Decimal("-1.50"), Context(prec=4)])), Decimal("-1.50").as_tuple())
