# Sorts of every shape and kind of key are ordered and stable, and heaps and bisection agree with them.
import bisect
import heapq
from functools import cmp_to_key

state = 7


def below(n):
    global state
    state = (state * 1103515245 + 12345) % 2**31
    return (state >> 8) % n


def shapes(n):
    yield [below(2**23) * 256 - 2**30 for _ in range(n)]
    yield [below(4) for _ in range(n)]
    yield [(n - i) // 3 for i in range(n)]
    yield [i if below(20) else below(n) for i in range(n)]
    yield [i % 50 for i in range(n)]


keys = [int, lambda x: x / 3, lambda x: x * 2**60, str, lambda x: (x % 3, str(x)), cmp_to_key(lambda a, b: b - a)]
keys += [lambda x: -x * 0.0 if x % 2 else x, lambda x: ("dir/" + "aÿ€"[x % 3] + str(x) * (x % 5), x % 2)]
for n in 0, 1, 2, 9, 65, 320:
    for data in shapes(n):
        for key in keys:
            ranks = [key(x) for x in data]
            reverse = below(2) == 1
            order = sorted(range(n), key=ranks.__getitem__, reverse=reverse)
            assert len(set(order)) == n
            for a, b in zip(order, order[1:]):
                assert a < b if ranks[a] == ranks[b] else (ranks[a] > ranks[b]) == reverse, (data, key)
        heap, grown = data[:], []
        heapq.heapify(heap)
        for x in data:
            bisect.insort(grown, x)
        assert sorted(data) == grown == [heapq.heappop(heap) for _ in data]
        assert sorted(data, reverse=True) == grown[::-1]
print("ordered")


class Counted(int):
    comparisons = 0

    def __lt__(self, other):
        Counted.comparisons += 1
        return int(self) < int(other)


for data in range(500), range(500, 0, -1):
    Counted.comparisons = 0
    sorted(map(Counted, data))
    print(Counted.comparisons)

nan = float("nan")
print(sorted([3, nan, 1, 2.5, nan, 0]), sorted([{1, 2}, {3}, {1}, set()]), sorted([1, True, 1.0, 0, False]))
items = [3, "a", 1]
for attempt in items.sort, lambda: items.sort(key=lambda x: items.append(x) or 0):
    try:
        attempt()
    except (TypeError, ValueError) as error:
        print(repr(error), len(items))
