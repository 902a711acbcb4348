import array
import collections
import enum
import fractions

import probe
from showing import show


class Colour(enum.IntEnum):
    RED = 1


for convert in probe.as_long, probe.as_unsigned, probe.as_size, probe.as_masked, probe.as_pointer, probe.as_double:
    for value in 0, -1, 1000, 2**53 + 1, -(2**63), 2**64 - 1, 2**64, True, Colour.RED, -0.0, float("nan"), "1":
        show(convert, value)
for value in -1, 2**70, 0.5, (1, 2), []:
    show(probe.hash, value)
for size in 2, 4, 8:
    for x in 0.1, -0.0, 65520.0, 1e39, float("inf"), 6e-8:
        show(probe.pack, size, x, size == 4)
for pair in (2, 100), (0.5, 2), (fractions.Fraction(1, 2), 2), ("a", 1):
    show(probe.arithmetic, *pair)

VALUES = [None, ..., 1, 10**6, 2**80, True, Colour.RED, 1.5, 1j, "s", "\U0001f40d", b"", (), [], {}, set(), range(1), int, len]
for value in VALUES + [collections.OrderedDict(), collections.deque(), collections.UserDict()]:
    print(probe.kinds(value), probe.echo(value) is value, probe.same(value, value), probe.same(value, object()))

for value in "", "plain", "a\0\xe9\u20ac\U0001f40d", "\ud800", b"":
    show(probe.text, value)
print(probe.text("\xe9" * 3_000_000)[:3])
for value in b"caf\xc3\xa9", b"\xff", b"cut\0off", b"abcdef"[:3], "s":
    show(probe.decode, value)
show(probe.reverse_bytes, b"abc")
print(probe.reverse_bytes(bytes(range(256)) * 9)[0] == bytes(range(255, -1, -1)) * 9)

for value in "abca", (x / 2 for x in range(3)), (1 / x for x in (1, 0)), 5:
    show(probe.drain, value)
show(probe.invert, {1: "a", 2.5: None})
show(probe.invert, {1: []})
for container in (1, 2), [3, 4], "ab", {0: 1}, 7:
    for index in 1, -1, 2:
        show(probe.item, container, index)
show(probe.borrow_for_long, [12345.5, {"key": "borrowed" * 2}])
for key in slice(None), slice(None, None, -2), slice(-3, 10**30), slice(0, 0, 0), slice("a"):
    show(probe.indices, key, 10)

holder = collections.UserList()
for args in ("x", 1), ("x",), ("x", ...), ("x",), (5,):
    show(probe.attribute, holder, *args)

WRITABLE, FULL = 1, 0x11C
data = bytearray(b"abcd")
for value in b"abc", data, array.array("i", [1, 2]), memoryview(data)[::-2], "text":
    for flags in 0, WRITABLE, FULL:
        show(probe.view, value, flags, int)
del value
data = bytearray(data)
show(probe.view, data, 0, data.clear)
data.append(33)
print(data)

point = probe.point()
print(point, point.hidden, tuple(point))
