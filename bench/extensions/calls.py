"""The cost of calling a C extension, beside CPython's, and the memory that a million calls leave.

    taipan bench/extensions/calls.py [CPYTHON]

Both Pythons load the same binary, which is built here against Taipan's header.
"""

import json
import os
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Callable

CALLS: int = 250_000
ROUNDS: int = 4
CASES: dict[str, str] = {
    "no arguments": "nothing()",
    "two ints to an int": "add(i, 1000)",
    "an object, returned": "echo([i])",
    "a method": "box.put(i)",
    "a call back to Python": "call_back(callee)",
    "parse three, build a list": "describe(i, 'text', box)",
    "a new instance": "Box()",
    "a new cycle": "made = Box(); made.put([made])",
}


def resident_megabytes() -> float:
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def measure(statement: str) -> tuple[float, list[float]]:
    """Nanoseconds of processor time for a call in the best round, and the resident memory after each round."""
    import subject

    namespace = {**vars(subject), "box": subject.Box(), "callee": lambda: None}
    exec(f"def run():\n for i in range({CALLS}): {statement}", namespace)
    run: Callable[[], None] = namespace["run"]
    times, memory = [], []
    for _ in range(ROUNDS):
        start = time.process_time()
        run()
        times.append(time.process_time() - start)
        memory.append(resident_megabytes())
    return min(times) / CALLS * 1e9, memory


def measure_in(python: str, folder: str, statement: str) -> tuple[float, list[float]]:
    command = [python, __file__, "--measure", statement]
    return json.loads(subprocess.run(command, env={**os.environ, "PYTHONPATH": folder}, check=True, stdout=subprocess.PIPE).stdout)


def main(cpython: str = "python3") -> None:
    with tempfile.TemporaryDirectory() as folder:
        source = os.path.join(os.path.dirname(__file__), "subject.c")
        flags = ["-O2", "-shared", "-fPIC", "-DPy_LIMITED_API=0x030b0000", "-I", sysconfig.get_path("include")]
        subprocess.run(["cc", *flags, source, "-o", os.path.join(folder, "subject.abi3.so")], check=True)
        print(f"{'':26} {'Taipan':>9} {'CPython':>9} {'ratio':>6}   Taipan's MB after each quarter")
        for name, statement in CASES.items():
            ours, memory = measure_in(sys.executable, folder, statement)
            theirs, _ = measure_in(cpython, folder, statement)
            sizes = " ".join(f"{size:.0f}" for size in memory)
            print(f"{name:26} {ours:6.0f} ns {theirs:6.0f} ns {ours / theirs:6.1f}   {sizes}", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(sys.argv[2])))
    else:
        main(*sys.argv[1:])
