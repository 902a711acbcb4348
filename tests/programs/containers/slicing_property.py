# Random slices of each kind of sequence, against a model that only indexes. The digest ties the run to CPython's.
state = 20260101


def below(n):
    global state
    state = (state * 1103515245 + 12345) % 2**31
    return (state >> 8) % n


class Index:
    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


def part(is_step=False):
    kind = below(10)
    if kind < 2:
        return None
    value = (below(3) - 1 or 1) * 10 ** (9 + below(20)) if kind == 2 else below(25) - 12
    if is_step and value == 0:
        value = 1
    return Index(value) if kind == 3 else value


def positions(key, length):
    start, stop, step = (p.value if isinstance(p, Index) else p for p in (key.start, key.stop, key.step))
    step = 1 if step is None else step
    start, stop = (p + length if p is not None and p < 0 else p for p in (start, stop))
    if step > 0:
        inside = [i for i in range(length) if (start is None or i >= start) and (stop is None or i < stop)]
    else:
        inside = [i for i in range(length - 1, -1, -1) if (start is None or i <= start) and (stop is None or i > stop)]
    return [i for i in inside if (i - inside[0]) % step == 0]


digest = 0
for case in range(700):
    length = below(11)
    key = slice(part(), part(), part(is_step=True))
    chosen = positions(key, length)
    assert list(range(*key.indices(length))) == chosen, (key, length)
    items = list(range(length))
    wide = "a\U0001f40dé\U0001f600bcdefgh"[:length]
    for sequence in items, tuple(items), range(5, 5 + 3 * length, 3), "abcdefghijk"[:length], wide, bytes(items):
        assert list(sequence[key]) == [sequence[i] for i in chosen], (sequence, key)
    for kind in list, bytearray:
        target = kind(items)
        del target[key]
        assert list(target) == [i for i in items if i not in chosen], (kind, key, length)
        target = kind(items)
        is_plain = key.indices(length)[2] == 1
        new = [100 + i for i in range(below(5) if is_plain else len(chosen))]
        target[key] = new
        if is_plain:
            start = key.indices(length)[0]
            assert list(target) == items[:start] + new + items[start + len(chosen) :], (kind, key, length)
        else:
            assert list(target) == [new[chosen.index(i)] if i in chosen else i for i in items], (kind, key, length)
        for item in target:
            digest = (digest * 31 + item) % 1000003
print(case + 1, "cases", digest)
