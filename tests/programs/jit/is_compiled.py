"""Hot code really is compiled, in each of the ways that it can be entered."""
import sys

def function(): return sys._jit.is_active()
def loop():
    for _ in range(100):
        is_active = sys._jit.is_active()
    return is_active
def generator():
    while True:
        yield sys._jit.is_active()

for action in function, loop, generator().__next__:
    print(action.__name__, any(action() for _ in range(200_000 if sys._jit.is_enabled() else 3)) == sys._jit.is_enabled())
