import copy
import operator
from collections import deque
from functools import Placeholder, lru_cache, partial, reduce
from itertools import *


def attempt(action):
    try:
        print(repr(action()))
    except Exception as error:
        print(type(error).__name__, error)


def show(*iterators):
    print(*(list(iterator) for iterator in iterators))


def words(iterator):
    return map("".join, iterator)


show(accumulate([1, 2, 3], initial=10), batched(range(5), 2), chain("ab", [], [1]), compress("abc", [1, 0, 1]))
show(islice(count(5, 2), 1, 8, 3), islice(cycle("ab"), 5), repeat(None, 2), pairwise("abc"), starmap(pow, [(2, 3)]))
show(dropwhile(bool, [1, 0, 2]), takewhile(bool, [1, 0, 2]), filterfalse(None, [1, 0]), zip_longest("ab", "c"))
show(words(product("ab", repeat=2)), words(permutations("abcd", 2)), words(permutations("abc")))
show(words(combinations("abcd", 3)), words(combinations_with_replacement("ab", 3)), permutations("", 0))
show(((key, len(list(group))) for key, group in groupby("aabccc", str.upper)), map(sum, tee(range(200), 3)))
attempt(lambda: list(batched("abc", 2, strict=True)))
attempt(lambda: list(zip("ab", "ab", "abc", strict=True)))
attempt(lambda: list(map(max, "ab", "a", strict=True)))
attempt(lambda: islice("", -1))

# A copy goes on from where its original had got to.
for source in [1, 2, 3], (1, 2, 3), range(3), range(2**70, 2**70 + 3), dict.fromkeys("abc"), deque("abc"):
    for iterator in iter(source), reversed(source), enumerate(source, 2**53 - 2):
        next(iterator)
        print(operator.length_hint(iterator), list(copy.deepcopy(iterator)), end=" ")
    print()

big = range(-(10**20), 10**20, 7)
print(big[-1], big[:: 10**19][1], 5 in big, big.index(5), range(0) == range(5, 2), list(range(9)[::-4]))
print(min([], default=0), max("ab", "c", key=len), min(2, 1.0, True), all([]), any(x > 1 for x in range(3)))
show(iter([0, 1, 2].pop, 0), filter(None, [0, "", 3]), map(next, [iter("a"), iter(""), iter("b")]))

queue = deque(range(12), maxlen=10)
queue.rotate(3)
queue.appendleft("x")
del queue[2]
queue.insert(-2, "y")
print(queue, queue * 2 == queue, queue.index("y"), deque("ab") < deque("b"))
attempt(lambda: [queue.pop() for _ in queue])


@lru_cache(maxsize=3)
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


print(fibonacci(40), fibonacci.cache_info(), fibonacci(n=1), fibonacci.cache_info().currsize)
attempt(lambda: fibonacci([]))
nested = partial(partial(max, Placeholder, 1, key=abs), -5)
print(nested, nested(2), reduce(operator.mul, range(1, 6), 2))
print(operator.itemgetter(1, 0)("ab"), operator.attrgetter("real.imag")(1), operator.methodcaller("split", maxsplit=1))
