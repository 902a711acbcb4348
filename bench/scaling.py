"""Shows how time grows with size: each operation runs at one size and at ten times that, and should take about ten
times as long. One that is quadratic takes a hundred times as long.

    taipan bench/scaling.py
"""

from collections import OrderedDict, deque
from collections.abc import Callable
from time import thread_time

type Work = Callable[[], object]

ROUNDS = 5


def appending(piece: str) -> Callable[[int], Work]:
    def prepare(size: int) -> Work:
        def work() -> str:
            text = ""
            for _ in range(size):
                text += piece
            return text[size // 2]

        return work

    return prepare


def indexing_emoji(size: int) -> Work:
    text = "a\U0001f40d" * (size // 2)
    return lambda: sum(text[i] == "a" for i in range(size))


def popping_items(size: int) -> Work:
    table = dict.fromkeys(range(size))

    def work() -> None:
        while table:
            table.popitem()

    return work


def deleting_first_keys(size: int) -> Work:
    table = dict.fromkeys(range(size))

    def work() -> None:
        while table:
            del table[next(iter(table))]

    return work


def moving_to_front(size: int) -> Work:
    table = OrderedDict.fromkeys(range(size))

    def work() -> None:
        for key in range(size):
            table.move_to_end(key, last=False)

    return work


def draining_queue(size: int) -> Work:
    queue = deque(range(size))

    def work() -> None:
        while queue:
            queue.popleft()

    return work


def compiling(size: int) -> Work:
    source = "".join(f"def f{i}(x):\n    return x + {i}\nv{i} = f{i}({i}) if v else 'v{i}'\n" for i in range(size))
    return lambda: compile(source, "long.py", "exec")


CASES: list[tuple[str, Callable[[int], Work], int]] = [
    ("s += x", appending("ab"), 50_000),
    ("s += emoji", appending("\U0001f40d"), 50_000),
    ("s[i] over emoji", indexing_emoji, 50_000),
    ("dict.popitem()", popping_items, 50_000),
    ("del d[first key]", deleting_first_keys, 20_000),
    ("move_to_end(last=False)", moving_to_front, 50_000),
    ("deque.popleft()", draining_queue, 50_000),
    ("compile a long file", compiling, 500),
]


def best_time(prepare: Callable[[int], Work], size: int) -> float:
    times = []
    for _ in range(ROUNDS):
        work = prepare(size)
        start = thread_time()
        work()
        times.append(thread_time() - start)
    return min(times)


def main() -> None:
    print(f"{'operation':<26}{'size':>8}{'ms':>9}{'ms at 10x':>12}{'ratio':>8}")
    for name, prepare, size in CASES:
        # The large one goes first, so that the small one does not pay for warming up.
        large = best_time(prepare, size * 10)
        small = best_time(prepare, size)
        print(f"{name:<26}{size:>8}{small * 1000:>9.2f}{large * 1000:>12.2f}{large / small:>8.1f}")


if __name__ == "__main__":
    main()
