"""Prints the milliseconds that one job takes on one interpreter, and shared between two. Their start is included."""

from concurrent.futures import InterpreterPoolExecutor
from time import perf_counter

PART = 1_500_000


def count_primes(start: int, stop: int) -> int:
    count = 0
    for number in range(start | 1, stop, 2):
        divisor = 3
        while divisor * divisor <= number and number % divisor:
            divisor += 2
        count += divisor * divisor > number
    return count


def milliseconds(workers: int) -> float:
    starts = range(10 * PART, 18 * PART, PART)
    began = perf_counter()
    with InterpreterPoolExecutor(workers) as pool:
        sum(pool.map(count_primes, starts, [start + PART for start in starts]))
    return 1000 * (perf_counter() - began)


if __name__ == "__main__":
    print(*(min(milliseconds(workers) for _ in range(3)) for workers in (1, 2)))
