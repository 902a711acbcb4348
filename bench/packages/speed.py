"""NumPy, pandas and pydantic beside CPython. Both environments need those three packages.

    python speed.py TAIPAN_ENV/bin/python CPYTHON_ENV/bin/python [WORD]
"""

import json
import os
import resource
import subprocess
import sys
import time

ROUNDS: int = 7
FRAME: str = """import numpy as np, pandas as pd
random = np.random.default_rng(1)
frame = pd.DataFrame({"key": random.integers(0, 1000, 10**6), "value": random.random(10**6)})"""
MODEL: str = """import pydantic
class User(pydantic.BaseModel):
    id: int
    name: str
    active: bool = True
data = {"id": 1, "name": "Ada"}"""

# Set-up, statement, and how many times a round runs it.
CASES: dict[str, tuple[str, str, int]] = {
    "1000x1000 matrix product": ("import numpy as np; a = np.random.default_rng(1).random((1000, 1000))", "a @ a", 5),
    "million-row group-by": (FRAME, "frame.groupby('key')['value'].mean()", 20),
    "add two 10-element arrays": ("import numpy as np; a = np.arange(10.0); b = a.copy()", "a + b", 200_000),
    "validate a small model": (MODEL, "User.model_validate(data)", 100_000),
    "construct a small model": (MODEL, "User(id=1, name='Ada')", 100_000),
    "make and drop 8 MB": ("import numpy as np", "np.ones(10**6)", 300),
}


def measure(name: str) -> tuple[float, float]:
    """Seconds of processor time for the statement in the best round, and the peak of resident memory in MB."""
    set_up, statement, count = CASES[name]
    namespace: dict = {}
    exec(f"{set_up}\ndef run():\n for _ in range({count}): {statement}", namespace)
    times = []
    for _ in range(ROUNDS):
        start = time.process_time()
        namespace["run"]()
        times.append(time.process_time() - start)
    return min(times) / count, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main(taipan: str, cpython: str, word: str = "") -> None:
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    print(f"{'':28}{'Taipan':>12}{'CPython':>12}{'ratio':>7}{'peak MB':>12}")
    for name in (name for name in CASES if word in name):
        (ours, our_peak), (theirs, their_peak) = (
            json.loads(subprocess.check_output([python, __file__, "--measure", name], env=environment)) for python in (taipan, cpython)
        )
        print(f"{name:28}{ours * 1e6:9.2f} µs{theirs * 1e6:9.2f} µs{ours / theirs:7.2f}{our_peak:7.0f}{their_peak:5.0f}", flush=True)


if sys.argv[1] == "--measure":
    print(json.dumps(measure(sys.argv[2])))
else:
    main(*sys.argv[1:])
