"""A pytest plug-in that appends each test's outcome to the file that OUTCOMES names, and skips the tests that are there."""

import os
from pathlib import Path

import pytest

LOG: Path = Path(os.environ["OUTCOMES"])


def note(outcome: str, test: str, detail: str = "") -> None:
    with LOG.open("a") as file:
        file.write(f"{outcome}\t{test}\t{' '.join(detail.split())[:300]}\n")


def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    done = {line.split("\t")[1] for line in LOG.read_text().splitlines()} if LOG.exists() else set()
    items[:] = [item for item in items if item.nodeid not in done]


def pytest_runtest_logstart(nodeid: str) -> None:
    note("started", nodeid)


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if report.when == "call" or not report.passed:
        note(report.outcome, report.nodeid, str(getattr(getattr(report.longrepr, "reprcrash", None), "message", "")))
