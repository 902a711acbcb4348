"""The statements of a connection that have rows left, and so hold locks.

CPython resets a statement as soon as its cursor is dropped, and programs rely on that:

    first = connection.execute("select * from t").fetchone()
    connection.execute("drop table t")

Here only a collection tells a dropped cursor from a live one, and that is slow. So when a lock is in the way, the
cursors first read their remaining rows into memory, which frees their locks and loses nothing.
"""

import gc
from _weakref import ref
from collections.abc import Callable

from .cursor import Cursor
from .statement import Statement

_FEW_ROWS = 1000
_MANY_ROWS = 100_000
# Weak references are dear, so only cursors past this many get them.
_MOST_HELD = 64

_open: dict[ref, "_sqlite.Database"] = {}


class Unfinished:
    """It lives as long as its connection. If that is collected while open, the database is closed."""

    def __init__(self, give_back: Callable[[Statement], None], native: "_sqlite.Database") -> None:
        self._reference = ref(self, lambda reference: (_open.pop(reference, None), native.close()))
        _open[self._reference] = native
        self._give_back = give_back
        self._held: dict[Statement, Cursor] = {}
        self._watched: dict[Statement, ref] = {}

    def add(self, statement: Statement, cursor: Cursor) -> None:
        if len(self._held) >= _MOST_HELD:
            self._let_go()
        self._held[statement] = cursor

    def remove(self, statement: Statement) -> bool:
        return self._held.pop(statement, None) is not None or self._watched.pop(statement, None) is not None

    def _let_go(self) -> None:
        while self._held:
            statement, cursor = self._held.popitem()
            self._watched[statement] = ref(cursor, lambda _, statement=statement: self._give_back(statement))

    def _cursors(self) -> list[Cursor]:
        watched = [reference() for reference in list(self._watched.values())]
        return [cursor for cursor in [*self._held.values(), *watched] if cursor is not None and not cursor._is_busy]

    def _read_ahead(self, most: int) -> None:
        for cursor in self._cursors():
            cursor._read_ahead(most)

    def finish_short_ones(self) -> None:
        if self._held or self._watched:
            self._read_ahead(_FEW_ROWS)

    def free_locks(self) -> bool:
        """Whether any statement has finished."""
        before = len(self._held) + len(self._watched)
        self.finish_short_ones()
        if self._cursors():
            self._let_go()
            gc.collect()
            self._read_ahead(_MANY_ROWS)
        return len(self._held) + len(self._watched) < before

    def abandon(self) -> None:
        for cursor in self._cursors():
            cursor._release()
        self._held.clear()
        self._watched.clear()
        _open.pop(self._reference, None)


def _each_open() -> list[Unfinished]:
    return [unfinished for reference in list(_open) if (unfinished := reference())]


def free_all_locks() -> bool:
    return any([unfinished.free_locks() for unfinished in _each_open()])


def finish_all_short_ones() -> None:
    """Another process cannot write while a statement is under way here."""
    for unfinished in _each_open():
        unfinished.finish_short_ones()


def has_rival(native: "_sqlite.Database") -> bool:
    """Whether another connection, which may have been dropped, is in a transaction."""
    return any(other is not native and other.in_transaction for other in list(_open.values()))
