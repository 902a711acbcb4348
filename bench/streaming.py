"""Streams a gigabyte through `open` and `gzip.open`, each in a process of its own, and shows the peak memory.

    taipan bench/streaming.py [MEGABYTES]

It needs that much room in the temporary folder.
"""

import gzip
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from typing import IO

MEGABYTE = 1 << 20
LINE = "{:>9} the quick brown fox jumps over the lazy dog, again and again and again\n"


def write_lines(file: IO[str], size: int) -> int:
    written = number = 0
    while written < size:
        written += file.write(LINE.format(number))
        number += 1
    return written


def read_lines(file: IO[str], size: int) -> int:
    return sum(len(line) for line in file)


def read_blocks(file: IO[bytes], size: int) -> int:
    return sum(len(block) for block in iter(lambda: file.read(MEGABYTE), b""))


STEPS: dict[str, tuple[Callable[[str], IO], Callable[[IO, int], int]]] = {
    "open, writing lines": (lambda path: open(path, "w"), write_lines),
    "open, reading lines": (open, read_lines),
    "gzip.open, writing lines": (lambda path: gzip.open(path, "wt", compresslevel=1), write_lines),
    "gzip.open, reading lines": (lambda path: gzip.open(path, "rt"), read_lines),
    "gzip.open, reading blocks": (gzip.open, read_blocks),
}


def run_step(name: str, path: str, size: int) -> None:
    opener, work = STEPS[name]
    started = time.process_time()
    with opener(path) as file:
        assert work(file, size) >= size
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name:28}{peak:6.0f} MB at most{time.process_time() - started:8.1f} CPU seconds")


def run_all(size: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in STEPS:
            subprocess.run([sys.executable, __file__, name, os.path.join(folder, "data"), str(size)], check=True)


if len(sys.argv) == 4:
    run_step(sys.argv[1], sys.argv[2], int(sys.argv[3]))
else:
    run_all(int(sys.argv[1] if len(sys.argv) > 1 else 1024) * MEGABYTE)
