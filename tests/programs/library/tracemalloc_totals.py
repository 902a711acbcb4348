"""tracemalloc follows what is allocated, what is dropped, and the peak between."""
import sys
import tracemalloc

old = [bytes(1000) for _ in range(3000)]
print(tracemalloc.is_tracing(), tracemalloc.get_traced_memory())
tracemalloc.start(5)
print(tracemalloc.is_tracing(), tracemalloc.get_traceback_limit())


def megabytes():
    return [round(size / 1e6) for size in tracemalloc.get_traced_memory()]


def local():
    rows = [bytes(1000) for _ in range(2000)]
    return megabytes()


print(local())
shared = ["x" * 1000] * 125_000
print(megabytes()[0], sys.getsizeof(shared) // 10**6)
del shared
megabytes()
len(bytes(9_000_000))
print(megabytes())
tracemalloc.reset_peak()
print(megabytes())

before = tracemalloc.take_snapshot()
kept = bytearray(3_000_000)
after = tracemalloc.take_snapshot()
print(round(sum(change.size_diff for change in after.compare_to(before, "filename")) / 1e6))
tracemalloc.clear_traces()
print(megabytes())
tracemalloc.stop()
print(tracemalloc.is_tracing(), tracemalloc.get_traced_memory())
try:
    tracemalloc.start(0)
except ValueError as error:
    print(error)
