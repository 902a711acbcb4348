"""Run by waiting.test.ts. `host.later(x)` is an async function of the host's that gives x."""
import collections
import contextlib
import functools
import itertools
import re

import host

waits = [True]
choices = [lambda value: value, host.later]


def later(value):
    return choices[waits[0]](value)


class Descriptor:
    def __get__(self, instance, owner):
        return later("got")

    def __set__(self, instance, value):
        instance.log.append(later(value))


class Remote:
    field = Descriptor()

    def __init__(self):
        self.log = [later(0)]

    @property
    def size(self):
        return later(1)

    @size.setter
    def size(self, value):
        self.log.append(later(value))

    @property
    def absent(self):
        raise AttributeError(later("absent"))

    @functools.cached_property
    def cached(self):
        return later(2)

    def __getattr__(self, name):
        if later(name) == "missing":
            raise AttributeError
        return name.upper

    def __getitem__(self, key):
        return later(key)

    def __setitem__(self, key, value):
        self.log.append(later(key + value))


class Recorder:
    def __setattr__(self, name, value):
        super().__setattr__(name, later(value))


def count(stop):
    for n in range(stop):
        yield later(n)


@contextlib.contextmanager
def entered():
    yield later("in")


def failure(action):
    try:
        action()
    except Exception as error:
        return error


def attributes(remote):
    remote.size, remote.field, remote[1] = 1, 2, 2
    recorder = Recorder()
    recorder.x = 5
    assert remote.log == [0, 1, 2, 3] and recorder.x == 5
    assert (remote.size, remote.field, remote.cached, remote[7]) == (1, "got", 2, 7)
    assert (remote.other(), remote.absent(), getattr(remote, "named")()) == ("OTHER", "ABSENT", "NAMED")
    assert failure(lambda: remote.missing).name == "missing"
    with entered() as value:
        assert value == "in"


def unpacking():
    a, b = count(2)
    c, *d, e = count(4)
    assert (a, b, c, d, e, [9, *count(2), 9]) == (0, 1, 0, [1, 2], 3, [9, 0, 1, 9])
    assert "too many" in str(failure(lambda: [a for a, b in [count(9)]]))
    assert "expected 2, got 1" in str(failure(lambda: [a for a, b in [count(1)]]))


def callbacks():
    items = [1, 3, 2]
    assert sorted(items, key=lambda n: -later(n)) == [3, 2, 1] and max(count(3), key=later) == 2
    assert isinstance(failure(lambda: items.sort(key=lambda n: 1 / later(n - 2))), ZeroDivisionError)
    items.sort(key=later)
    assert items == [1, 2, 3] == list(filter(later, count(4))) == list(map(later, items))
    assert functools.reduce(lambda a, b: later(a + b), count(4)) == 6
    assert re.subn("[ab]", lambda match: later(match[0].upper()), "-a-b-") == ("-A-B-", 2)
    assert collections.Counter(itertools.chain(count(2), count(1))) == {0: 2, 1: 1}


def check():
    attributes(Remote())
    unpacking()
    callbacks()
