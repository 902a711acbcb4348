"""A short tour: some of Python 3.15, its library, and a loop for the JIT."""

import json
import platform
import re
import time
from collections import Counter
from dataclasses import asdict, dataclass
from fractions import Fraction

SHADES = " .,:;-=+*#%@"


@dataclass(frozen=True)
class Snake:
    name: str
    metres: float


def escape_time(x0: float, y0: float, limit: int) -> int:
    x = y = 0.0
    for step in range(limit):
        if x * x + y * y > 4.0:
            return step
        x, y = x * x - y * y + x0, 2.0 * x * y + y0
    return limit


def draw_mandelbrot(width: int, height: int, limit: int) -> int:
    """Returns how many steps that took."""
    total = 0
    for row in range(height):
        steps = [escape_time(3 * column / width - 2.2, 2.4 * row / (height - 1) - 1.2, limit) for column in range(width)]
        print("".join(SHADES[-1 if n == limit else min(n // 2, len(SHADES) - 2)] for n in steps))
        total += sum(steps)
    return total


print(f"{platform.python_implementation()}, Python {platform.python_version()}\n")
start = time.perf_counter()
steps = draw_mandelbrot(76, 23, 100_000)
print(f"\n{steps:,} steps in {time.perf_counter() - start:.2f} s\n")

print("dataclasses, json: ", json.dumps(asdict(Snake("inland taipan", 1.8))))
print("re, collections:   ", Counter(re.findall(r"\w*o\w*", "to be or not to be")).most_common(2))
print("big ints, fractions:", 2**100, sum(Fraction(1, n) for n in range(1, 21)))
print("new in 3.15:       ", [*range(n) for n in (1, 2, 3)], frozendict(venom=True))
