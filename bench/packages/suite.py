"""Runs a package's own tests under a Python, and goes on after a test that ends the process.

    python suite.py run LOG PYTHON PYTEST_ARGUMENT...
    python suite.py compare REFERENCE_LOG LOG
"""

import os
import subprocess
import sys
from pathlib import Path


def read(log: Path) -> dict[str, list[str]]:
    """The last outcome of each test, and its message. A test that ended the process has only `started`."""
    rows = [line.split("\t") for line in log.read_text().splitlines()] if log.exists() else []
    return {test: [outcome, detail] for outcome, test, detail in rows}


def run(log: Path, python: str, arguments: list[str]) -> None:
    environment = {**os.environ, "OUTCOMES": str(log.absolute()), "PYTHONPATH": str(Path(__file__).absolute().parent)}
    command = [python, "-m", "pytest", "-p", "outcomes", "-p", "no:cacheprovider", "-q", "--tb=line", *arguments]
    while True:
        before = len(read(log))
        status = subprocess.run([*command, "--continue-on-collection-errors"], env=environment).returncode
        if status in (0, 1, 5) or len(read(log)) == before:
            return


def compare(reference: Path, log: Path) -> None:
    wanted = [test for test, (outcome, _) in read(reference).items() if outcome == "passed"]
    found = read(log)
    missed = [test for test in wanted if found.get(test, ["absent"])[0] != "passed"]
    for test in missed:
        print(test, *found.get(test, ["absent"]))
    ended = sum(outcome == "started" for outcome, _ in found.values())
    print(f"{len(wanted) - len(missed)} of {len(wanted)} pass; {ended} ended the process")


if sys.argv[1] == "run":
    run(Path(sys.argv[2]), sys.argv[3], sys.argv[4:])
else:
    compare(Path(sys.argv[2]), Path(sys.argv[3]))
