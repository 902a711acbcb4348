"""A signal's handler ends loops that run no Python code, and would otherwise never end."""
import collections, functools, itertools, re, signal

signal.signal(signal.SIGALRM, signal.default_int_handler)
data = list(range(20_000, 0, -1))


def repeat(step, times):
    for _ in range(times):
        step(data)


ENDLESS = {
    "any of map": lambda: any(map(lambda n: False, itertools.count())),
    "filter": lambda: next(filter(lambda n: False, itertools.cycle("ab"))),
    "sentinel": lambda: collections.deque(iter(lambda: 1, 0), maxlen=0),
    "reduce": lambda: functools.reduce(lambda a, b: a, itertools.repeat(1)),
    "nested repeats": lambda: re.match(r"(a+)+$", "a" * 80 + "!"),
    "overlapping choices": lambda: re.search(r"(?:aa|a|\w\w)*b", "a" * 80),
    "many stars": lambda: re.sub(r".*a.*a.*a.*a.*b", "", "a" * 5000),
    "a whole match": lambda: re.fullmatch(r"(?:\d+,?)*", "1" * 80 + "!"),
    "a hot loop that turns slow": lambda: repeat(sorted, 10**12),
}
repeat(len, 10**6)
for name, action in ENDLESS.items():
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        action()
    except KeyboardInterrupt:
        print(name, "was interrupted")
