"""Pickles of every protocol, against the pickler in Python and CPython's bytes; and shelves."""
import collections
import dataclasses
import dbm
import dbm.dumb
import decimal
import enum
import io
import pickle
import random
import shelve
import zlib


@dataclasses.dataclass
class Point:
    x: object

    class Colour(enum.Enum):
        RED = 1


@dataclasses.dataclass(slots=True)
class Slotted:
    y: object


generator = random.Random(5)
ATOMS = None, True, 0, 255, 65536, -(2**31), 2**31, -(2**64), 1.5, "é\n\N{SNAKE}\ud800", b"", b"\xff", 2j, len, type(None)


def anything(depth):
    items = [anything(depth - 1) for _ in range(generator.randrange(5) if depth else 0)]
    if not depth:
        return generator.choice([*ATOMS, Point.Colour.RED, decimal.Decimal(1), bytearray(b"ab"), {7}, frozenset([8])])
    kind = generator.choice([list, tuple, collections.deque, Point, Slotted, dict, collections.OrderedDict])
    return kind(enumerate(items)) if issubclass(kind, dict) else kind(items)


for protocol in range(2, 6):
    for _ in range(20):
        value = anything(3)
        data = pickle.dumps(value, protocol)
        assert pickle.loads(data) == pickle._loads(data) == pickle.loads(pickle._dumps(value, protocol)) == value

cycle = ([], {"point": Point(None)}, list(range(1500)), "x" * 70_000, *ATOMS)
cycle[0].append(cycle)
for protocol in range(6):
    file = io.BytesIO()
    pickle.dump(cycle, file, protocol)
    pickle.dump("next", file, protocol)
    file.seek(0)
    copy = pickle.load(file)
    print(copy[0][0] is copy, copy[1:] == cycle[1:], pickle.load(file), zlib.crc32(pickle.dumps(cycle[1:-3], protocol)))

buffers = []
data = pickle.dumps(pickle.PickleBuffer(bytearray(b"apart")), buffer_callback=buffers.append)
print(data, bytes(pickle.loads(data, buffers=buffers)))


class Careful(pickle.Unpickler):
    def find_class(self, module, name):
        raise pickle.UnpicklingError(f"no {module}.{name}")


for attempt in (
    lambda: Careful(io.BytesIO(pickle.dumps(Point(1)))).load(),
    lambda: pickle.dumps({"key": [Point(iter(x for x in ()))]}),
    lambda: pickle.loads(pickle.dumps("text")[:-3]),
    lambda: pickle.loads(b"0."),
    lambda: pickle.loads(b"\xff"),
    lambda: pickle.loads(b""),
):
    try:
        attempt()
    except Exception as error:
        print(repr(error), getattr(error, "__notes__", ""))

with shelve.Shelf(dbm.dumb.open("shelf")) as shelf:
    shelf.update(small=1, gone=2, é=Point([3]))
    shelf["small"] = "now long" * 100
    del shelf["gone"]
with shelve.open("shelf", "r") as shelf:
    print(dbm.whichdb("shelf"), sorted(shelf), shelf["é"], len(shelf["small"]), open("shelf.dir", "rb").read())
with shelve.open("usual") as shelf:
    shelf.update(kept=Point(1), gone=2)
    del shelf["gone"]
with shelve.open("usual", "r") as shelf:
    print(dbm.whichdb("usual"), dict(shelf), "gone" in shelf)
