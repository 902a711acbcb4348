"""Prints the process's peak memory in KiB, after holding a million of what the argument names."""

import sys


class Point:
    def __init__(self, x: int, y: int) -> None:
        self.x = x
        self.y = y


MILLION = range(1_000_000)
if sys.argv[1] == "instances":
    held: object = [Point(i, -i) for i in MILLION]
else:
    held = {f"key{i}": f"value{i}" for i in MILLION}
with open("/proc/self/status") as status:
    print(next(line.split()[1] for line in status if line.startswith("VmHWM")))
