import cProfile, faulthandler, itertools, pstats, re, tempfile

def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)

def letters():
    yield from "ab"

def work():
    found = []
    found.append(fibonacci(10))
    try:
        len(found, 1)
    except TypeError:
        return sorted(letters())

# A clock that ticks once at each reading makes the times exact.
with cProfile.Profile(itertools.count().__next__, 1.0) as profile:
    work()
for (_, _, name), (*numbers, callers) in sorted(pstats.Stats(profile).stats.items(), key=lambda item: item[0][2]):
    print(name, numbers, sorted(caller[2] for caller in callers))

def report(file):
    faulthandler.dump_traceback(file, all_threads=False)

with tempfile.TemporaryFile("w+") as file:
    report(file)
    file.seek(0)
    print(re.sub('".*"', "", "".join(file.readlines()[:3])))
