"""Runs one module of CPython's regression tests inside the Python being measured.

    run_module.py MODULE LOG [SELECTION]

Appends a line of "word<TAB>test" to LOG as each test starts and ends, so that a crash or a hang loses one test.
Tests that are already in LOG, or missing from SELECTION, are not run.
"""

import importlib
import sys
import unittest
from collections.abc import Callable, Iterator
from types import TracebackType

type Failure = tuple[type[BaseException], BaseException, TracebackType]


def keep[T](test: T) -> T:
    return test


def ignore_rustpython_marks() -> None:
    """The copy of the tests carries RustPython's own skips and expected failures."""

    def is_theirs(reason: object) -> bool:
        return isinstance(reason, str) and "RUSTPYTHON" in reason.upper()

    def unless_theirs(skip: Callable[[object, str], object]) -> Callable[[object, str], object]:
        return lambda condition, reason: keep if is_theirs(reason) else skip(condition, reason)

    skip = unittest.skip
    unittest.skip = lambda reason: keep if is_theirs(reason) else skip(reason)
    unittest.skipIf, unittest.skipUnless = unless_theirs(unittest.skipIf), unless_theirs(unittest.skipUnless)
    unittest.expectedFailureIf = unittest.expectedFailureIfWindows = lambda *reasons, **named: keep
    unittest.expectedSuccess = keep


def each_test(suite: unittest.TestSuite) -> Iterator[unittest.TestCase]:
    for test in suite:
        if isinstance(test, unittest.TestSuite):
            yield from each_test(test)
        else:
            yield test


def main(module: str, log_path: str, selection_path: str | None = None) -> None:
    ignore_rustpython_marks()
    from test import support

    support.use_resources = {}  # None would switch on the tests that reach the network
    support.verbose = 0

    with open(log_path) as previous:
        seen = {line.rstrip("\n").split("\t")[1] for line in previous if "\t" in line}
    selection = None
    if selection_path:
        with open(selection_path) as listed:
            selection = set(listed.read().splitlines())

    log = open(log_path, "a")

    def name(test: unittest.TestCase) -> str:
        return test.id().removeprefix("test.").removeprefix(module + ".")

    def record(word: str, test: unittest.TestCase) -> None:
        log.write(f"{word}\t{name(test)}\n")
        log.flush()

    class Result(unittest.TestResult):
        def startTest(self, test: unittest.TestCase) -> None:
            record("start", test)

        def addSuccess(self, test: unittest.TestCase) -> None:
            record("pass", test)

        def addSkip(self, test: unittest.TestCase, reason: str) -> None:
            record("skip", getattr(test, "test_case", test))

        def addError(self, test: unittest.TestCase, error: Failure) -> None:
            record("fail", test)
            print(f"FAIL {name(test)}\n{self._exc_info_to_string(error, test)}", file=sys.__stderr__)

        addFailure = addError

        def addSubTest(self, test: unittest.TestCase, subtest: unittest.TestCase, error: Failure | None) -> None:
            if error:
                self.addError(test, error)

    sys.argv = [sys.argv[0]]
    tests = each_test(unittest.defaultTestLoader.loadTestsFromModule(importlib.import_module("test." + module)))
    wanted = [test for test in tests if name(test) not in seen and (selection is None or name(test) in selection)]
    unittest.TestSuite(wanted).run(Result())
    log.write("done\n")
    log.close()


main(*sys.argv[1:])
