"""Seeded cases for the built-in types: an expression in `a`, `b` and `c`, and the source of their values.

Sizes and indices stay below 2**31 where the outcome would depend on the reference's being a 32-bit build.
"""
import math
import random
import struct

rng = random.Random()
pick, below = rng.choice, rng.randrange


def integer():
    size = pick([1, 3, 8, 16, 30, 31, 32, 33, 52, 53, 54, 63, 64, 65, 130, 400, 1100])
    return pick([1, -1]) * pick([rng.getrandbits(size), (1 << size) + below(-2, 3)])


def double():
    kind = below(5)
    if kind == 0:
        return pick([0.0, -0.0, 0.5, -2.5, 1e16, 1e22, 5e-324, 1.7976931348623157e308, math.inf, -math.inf, math.nan])
    if kind == 1:
        return struct.unpack("d", rng.randbytes(8))[0]
    return (rng.getrandbits(pick([4, 12, 53])) - 8) / pick([1, 8, 10, 1000, 2**40])


def number():
    return pick([integer, double, small, lambda: below(2) == 0])()


def small():
    return below(-12, 13)


def bound():
    return pick([None, small(), small(), small(), pick([1, -1]) * 10**30])


def drawn(*alphabets, longest=12):
    def draw():
        alphabet = pick(alphabets)
        return "".join(pick(alphabet) for _ in range(below(pick([3, longest]))))

    return draw


text = drawn("ab", "aAb 1_\t\n\r'\"\\", "a\U0001f40d \U00010400", "aßΣσς İǅﬁ\u0345'", "a\ud800é\0\x85\u2028\x1c", "1٣²½ \xa0")
numeral = drawn("0123456789", "01_-+ ", "019.e-_", "0xXbo1f_", "1٣ \n.", longest=7)


def data():
    return pick([bytes, bytes, bytearray])(drawn("ab", "aAb 1_\t\n\r'\"\\", "a\0\xff\x85\xc3\xa9\xed\xa0\xf0\x9f")(), "latin-1")


def sequence():
    return pick([text, data, lambda: list(data()), lambda: tuple(text()), lambda: range(small(), 20, below(1, 4))])()


def maybe(*choices):
    return pick(choices) if below(3) == 0 else ""


def specification():
    start = maybe("<", ">", "^", "=", "*^", "0=", "\U0001f40d>") + maybe("+", "-", " ") + maybe("#", "z", "") + maybe("0")
    precision = maybe(".0", ".1", ".3", ".17", ".25", ".6_")
    return start + maybe("1", "9", "24") + maybe(",", "_") + precision + pick(["", *"bdoxXeEfFgG%sn"])


def directive():
    flags = maybe("-") + maybe("+", " ") + maybe("#") + maybe("0") + maybe("1", "9", "24")
    return f"<%{flags}{maybe('.', '.0', '.3', '.20')}{pick('dioxXeEfFgGsra')}>"


def one_of(*choices):
    return lambda: pick(choices)


def each(template, names, *makers):
    return [(template.replace("?", name), makers) for name in names.split()]


def shared_by_strings(string):
    return [
        *each("a.?()", "upper lower title capitalize swapcase strip split rsplit splitlines isalpha isalnum", string),
        *each("a.?()", "isdigit isspace islower isupper istitle isascii __repr__", string),
        *each("a.?(b)", "strip lstrip rstrip partition rpartition removeprefix removesuffix", string, string),
        *each("a.?(b, *c)", "find rfind index count startswith endswith", string, string, lambda: (bound(), bound())),
        *each("a.?(b or None, c)", "split rsplit", string, string, small),
        *each("a.?(b)", "center ljust rjust zfill expandtabs splitlines __mul__", string, small),
        *each("a ? b", "+ == < >= in", string, string),
        ("a.replace(b, a[:2], c)", (string, string, small)),
        ("a.join([b, c, b])", (string, string, string)),
        ("sorted([a, b, c])", (string, string, string)),
    ]


encoding = one_of("utf-8", "ascii", "latin-1", "utf-16", "utf-16-be", "utf-32-le", "cp1252", "unicode_escape")
handler = one_of("strict", "ignore", "replace", "backslashreplace", "surrogateescape", "surrogatepass")

AREAS = {
    "int": [
        *each("a ? b", "+ - * // % / & | ^ < ==", integer, integer),
        *each("a ? b", "<< >>", integer, lambda: below(-1, 70)),
        *each("?(a)", "- ~ abs float str hex oct bin int.bit_length int.bit_count", integer),
        ("divmod(a, b)", (integer, small)),
        ("a ** abs(b)", (integer, small)),
        ("pow(a, b, c)", (integer, small, integer)),
        ("round(a, b)", (integer, small)),
        ("int(a, b)", (numeral, one_of(0, 2, 10, 16, 36))),
        ("a.to_bytes(abs(b), 'little', signed=c > 0)", (integer, small, small)),
        ("int.from_bytes(a, signed=b > 0)", (data, small)),
    ],
    "float": [
        *each("a ? b", "+ - * / // % < <= ==", double, number),
        *each("a ? b", "- / // % > !=", number, double),
        *each("?(a)", "repr int round float.hex float.is_integer float.as_integer_ratio", double),
        ("divmod(a, b)", (double, double)),
        ("round(a, b)", (double, small)),
        ("float(a)", (numeral,)),
        ("float.fromhex(a.hex())", (double,)),
        ("sum([a, b, c, -a])", (double, double, number)),
    ],
    "str": [
        *shared_by_strings(text),
        *each("a.?()", "casefold isdecimal isnumeric isidentifier isprintable", text),
        ("a.encode(b, c)", (text, encoding, handler)),
        ("a.translate(dict.fromkeys(map(ord, b), c or None))", (text, text, text)),
        ("[*map(ord, reversed(a + b))]", (text, text)),
    ],
    "bytes": [
        *shared_by_strings(data),
        ("a.decode(b, c)", (data, one_of("utf-8", "ascii", "utf-16", "utf-32-be", "cp1252"), handler)),
        ("a.hex(':', b)", (data, small)),
        ("bytes.fromhex(a)", (drawn("0aF ", "19g"),)),
        ("a.translate(bytes.maketrans(b, b[::-1]), c)", (data, data, data)),
    ],
    "formatting": [
        *each("format(a, b)", "int", integer, specification),
        *each("format(a, b)", "float", double, specification),
        *each("f'{a:{b}}'", "any", lambda: pick([number, text])(), specification),
        ("format(complex(a, b), c)", (double, double, specification)),
        ("b % a", (lambda: pick([number, text])(), directive)),
        ("b.encode() % a", (lambda: pick([number, data])(), directive)),
        ("a.format(b, x=[c])", (drawn("{}", ["{", "}", "0", "x", "[0]", "!r", ":", ">4", ".real"], longest=7), small, text)),
    ],
    "slicing": [
        ("a[b]", (sequence, small)),
        ("a[b:c]", (sequence, bound, bound)),
        ("a[slice(*b)]", (sequence, lambda: (bound(), bound(), bound()))),
        ("slice(*a).indices(b)", (lambda: (bound(), bound(), bound()), small)),
        ("memoryview(a)[slice(*b)].tolist()", (data, lambda: (bound(), bound(), small()))),
        *each("(s := ?(a)).__delitem__(slice(*b)) or s", "list bytearray", data, lambda: (bound(), bound(), bound())),
        *each("(s := ?(a)).__setitem__(slice(*b), c) or s", "list bytearray", data, lambda: (bound(), bound(), pick([None, small()])), data),
    ],
}


def cases(area, seed, count):
    rng.seed(f"{area} {seed}")
    return [(expression, ascii([make() for make in makers])) for expression, makers in rng.choices(AREAS[area], k=count)]
