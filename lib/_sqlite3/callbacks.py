"""The program's functions, as SQLite calls them. Their exceptions cannot pass through it."""

import operator
from collections.abc import Callable

import _sqlite

from .constants import _RESULTS

_shows_errors: bool = False


def enable_callback_tracebacks(enable: bool, /) -> None:
    """Choose whether an exception in a callback is passed to `sys.unraisablehook`."""
    global _shows_errors
    _shows_errors = bool(enable)


def _report(error: BaseException, callback: object) -> None:
    if _shows_errors:
        _sqlite.report(error, f"Exception ignored on sqlite3 callback {callback!r}")


def _outcome(error: BaseException, message: str) -> tuple[int, str]:
    if isinstance(error, MemoryError):
        return _RESULTS["NOMEM"], "out of memory"
    if isinstance(error, OverflowError):
        return _RESULTS["TOOBIG"], "string or blob too big"
    return _RESULTS["ERROR"], message


def guarded(callback: Callable[..., object] | None, convert: Callable[..., int], failure: int) -> Callable | None:
    """A function that gives SQLite an int, whatever the callback does."""

    def run(*args: object) -> int:
        try:
            return convert(callback(*args))
        except BaseException as error:
            _report(error, callback)
            return failure

    return None if callback is None else run


def as_order(result: int) -> int:
    number = operator.index(result)
    return (number > 0) - (number < 0)


def as_verdict(result: object) -> int:
    """An authorizer's answer. Anything but a C int denies."""
    return result if isinstance(result, int) and -(2**31) <= result < 2**31 else 1


class Scalar:
    def __init__(self, function: Callable[..., object]) -> None:
        self.call = function

    def explain(self, stage: str, error: BaseException) -> tuple[int, str]:
        _report(error, self.call)
        return _outcome(error, "user-defined function raised exception")


class Aggregate:
    """Keeps an instance of the program's class for each group that SQLite has open."""

    def __init__(self, factory: Callable[[], object]) -> None:
        self._factory = factory
        self._groups: dict[int, object] = {}
        self._trouble = ""

    def _run(self, instance: object, name: str, *args: object) -> object:
        self._trouble = f"'{name}' method not defined"
        method = getattr(instance, name)
        try:
            return method(*args)
        finally:
            self._trouble = f"'{name}' method raised error"

    def _instance(self, group: int) -> object:
        if group not in self._groups:
            self._trouble = "'__init__' method raised error"
            self._groups[group] = self._factory()
        return self._groups[group]

    def step(self, group: int, *args: object) -> None:
        self._run(self._instance(group), "step", *args)

    def inverse(self, group: int, *args: object) -> None:
        self._run(self._instance(group), "inverse", *args)

    def value(self, group: int) -> object:
        return self._run(self._instance(group), "value")

    def finalize(self, group: int) -> object:
        return self._run(self._groups.pop(group), "finalize") if group in self._groups else None

    def explain(self, stage: str, error: BaseException) -> tuple[int, str]:
        _report(error, self._factory)
        return _outcome(error, f"user-defined aggregate's {self._trouble}")
