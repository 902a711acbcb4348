# Sizes that no machine has are refused at once, and the container is left as it was.
from collections import deque
from itertools import combinations_with_replacement, product, tee

items = [0]
for expression in [
    "[0] * 10**12",
    "(0, 1) * 10**12",
    "items.__imul__(10**12)",
    "items.extend(range(10**12))",
    "list(range(10**12))",
    "sorted(range(10**12))",
    "[*range(10**12)]",
    "product('ab', repeat=10**12)",
    "combinations_with_replacement('ab', 10**12)",
    "tee('ab', 10**12)",
    "[0] * 10**30",
    "list(range(10**30))",
]:
    try:
        eval(expression)
    except (MemoryError, OverflowError) as error:
        print(expression, type(error).__name__)
print(items, [] * 10**12, deque([1], 2) * 10**12)
