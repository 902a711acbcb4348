"""The few parts of pyperf's interface that the programs call, in one process.

Prints a line for each benchmark: RESULT <name> <first run, s> <steady state, s>.
Steady state is the median of the later half of the samples taken within the budget.
"""

from __future__ import annotations

import os
from time import perf_counter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace
    from collections.abc import Callable

BUDGET = float(os.environ["BENCH_SECONDS"])
SHORTEST_SAMPLE = 0.02


class Runner:
    def __init__(self, **_options: object) -> None:
        self.metadata: dict[str, object] = {}
        self._argparser: ArgumentParser | None = None

    @property
    def argparser(self) -> ArgumentParser:
        if self._argparser is None:
            import argparse

            self._argparser = argparse.ArgumentParser()
        return self._argparser

    def parse_args(self) -> Namespace:
        return self.argparser.parse_args()

    def bench_time_func(self, name: str, timed: Callable[..., float], *args: object, **_options: object) -> None:
        deadline = perf_counter() + BUDGET
        loops, samples = 1, []
        while len(samples) < 3 or perf_counter() < deadline:
            elapsed = timed(loops, *args)
            samples.append(elapsed / loops)
            if elapsed < SHORTEST_SAMPLE:
                loops *= 2
        later = sorted(samples[len(samples) // 2 :])
        print("RESULT", name, samples[0], later[(len(later) - 1) // 2], flush=True)

    def bench_func(self, name: str, func: Callable[..., object], *args: object, **_options: object) -> None:
        def timed(loops: int) -> float:
            start = perf_counter()
            for _ in range(loops):
                func(*args)
            return perf_counter() - start

        self.bench_time_func(name, timed)
