"""Does what most programs do, so that the code cache holds those parts of Taipan already compiled."""

import argparse
import collections
import copy
import dataclasses
import functools
import io
import itertools
import json
import logging
import math
import pathlib
import re
import time
import typing


@dataclasses.dataclass
class Sample:
    name: str
    sizes: list[float]


class Shape:
    count = 0

    def __init__(self, width: float, height: int = 1) -> None:
        self.width, self.height = width, height

    def __add__(self, other: Shape) -> Shape:
        return Square(self.width + other.width)

    @property
    def area(self) -> float:
        return self.width * self.height


class Square(Shape):
    def __init__(self, side: float) -> None:
        super().__init__(side, height=int(side))


def texts(count: int) -> typing.Iterator[str]:
    for index in range(count):
        sample = Sample(f"n{index:03}", [index / 2, index**2 + 0.5])
        text = json.dumps([dataclasses.asdict(sample), None, True, "é\n"])
        yield re.sub(r"\d+", "#", json.loads(text)[0]["name"]).upper()
        yield from ("%s %d %.2f" % (sample, index, 1.5)).strip().replace("n", "m").split(" ", 2)
        yield "{} {:>4}".format(re.findall(r"(\w+)[:,]", text), re.match(r".(.)", text).group(1)).encode().decode()


def numbers(count: int) -> float:
    total, table = 0.0, [0] * 8
    while count > 0:
        count -= 1
        table[count % 8] += (count * 3 // 2 << 1 & 255) ^ -1
        total += math.sqrt(abs(table[-1])) * min(count, 2) - len(table) / 3
        if isinstance(total, str) or not (Shape(total % 7) + Square(2.0)).area:
            break
    return total


def containers(count: int) -> None:
    for index in range(count):
        items = list(range(index % 9 + 2))
        items[1:2] = items[::-1] + items[:1]
        items.insert(0, items.pop())
        pairs = {(a, b): [a] for a, b in zip(items, reversed(items)) if a in {1, 2}}
        rows = sorted((key, sum(value), float(at)) for at, (key, value) in enumerate(pairs.items()))
        rows.sort(key=lambda row: row[1], reverse=any(item > 3 for item in items))
        try:
            pairs[index].extend(tuple(max(rows)))
        except KeyError:
            pairs.setdefault(index, pairs.get(None, b"ab"[:1] + bytes(items)))


argparse.ArgumentParser().parse_args([])
logging.basicConfig(stream=io.StringIO())
logging.warning("%s", sorted(set(texts(1000))))
numbers(20_000)
containers(5000)
copy.deepcopy([Sample("", [0.5]), {"a": (1, [])}])
collections.Counter(map(str, itertools.chain(collections.deque([1]), collections.defaultdict(list)[0])))
functools.lru_cache(functools.partial(round, time.perf_counter()).__call__)(2)
print(pathlib.Path(__file__).read_text()[:0], end="")
