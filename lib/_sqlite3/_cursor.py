"""Cursors.

Without reference counts, a cursor that is dropped half read would keep its lock until it is collected. So rows are read
ahead, and a short result is finished, and its lock released, by the time that execute() returns.
"""

import sys
from _operator import index
from collections.abc import Callable, Iterable

from ._errors import OperationalError, ProgrammingError
from ._query import Query
from ._statements import Parameters
lazy from ._connection import Connection

_READ_AHEAD: int = 256


class Cursor:
    row_factory: Callable[[Cursor, tuple[object, ...]], object] | None = None
    _connection: Connection | None = None
    _query: Query | None = None
    _description: tuple[tuple[str | None, ...], ...] | None = None
    _lastrowid: int | None = None
    _rowcount: int = -1
    _arraysize: int = 1
    _is_closed: bool = False
    _is_at_work: bool = False

    def __init__(self, connection: Connection, /) -> None:
        if not isinstance(connection, Connection):
            raise TypeError(f"Cursor() argument 1 must be sqlite3.Connection, not {type(connection).__name__}")
        connection._check_thread()
        self._connection = connection

    connection = property(lambda self: self._connection)
    description = property(lambda self: self._description)
    lastrowid = property(lambda self: self._lastrowid)
    rowcount = property(lambda self: self._rowcount)

    @property
    def arraysize(self) -> int:
        return self._arraysize

    @arraysize.setter
    def arraysize(self, size: int) -> None:
        self._arraysize = _checked_size(size)

    def execute(self, sql: str, parameters: Parameters = (), /) -> Cursor:
        self._at_work(self._execute, sql, [parameters], False)
        self._lastrowid = self._connection._database.last_row_id()
        return self

    def executemany(self, sql: str, seq_of_parameters: Iterable[Parameters], /) -> Cursor:
        self._at_work(self._execute, sql, iter(seq_of_parameters), True)
        return self

    def executescript(self, sql_script: str, /) -> Cursor:
        self._at_work(self._connection and self._connection._run_script, sql_script)
        return self

    def fetchone(self) -> object:
        rows = self._at_work(self._fetch, 1)
        return rows[0] if rows else None

    def fetchmany(self, size: int | None = None) -> list[object]:
        return self._at_work(self._fetch, self._arraysize if size is None else _checked_size(size))

    def fetchall(self) -> list[object]:
        return self._at_work(self._fetch, sys.maxsize)

    def __iter__(self) -> Cursor:
        return self

    def __next__(self) -> object:
        for row in self._at_work(self._fetch, 1):
            return row
        raise StopIteration

    def close(self) -> None:
        if not self._is_closed:
            self._at_work(self._abandon_query)
        self._is_closed = True

    def setinputsizes(self, sizes: object, /) -> None:
        """The DB-API requires it, and SQLite has no use for it."""

    def setoutputsize(self, size: object, column: object = None, /) -> None:
        """The DB-API requires it, and SQLite has no use for it."""

    def __reduce__(self) -> None:
        raise TypeError("cannot pickle 'sqlite3.Cursor' object")

    def _at_work[T](self, action: Callable[..., T], *args: object) -> T:
        if self._connection is None:
            raise ProgrammingError("Base Cursor.__init__ not called.")
        if self._is_closed:
            raise ProgrammingError("Cannot operate on a closed cursor.")
        if self._is_at_work:
            raise ProgrammingError("Recursive use of cursors not allowed.")
        self._connection._checked()
        self._is_at_work = True
        try:
            return action(*args)
        finally:
            self._is_at_work = False

    def _abandon_query(self) -> None:
        query, self._query = self._query, None
        if query is not None:
            query.release()

    def _execute(self, sql: str, parameter_sets: Iterable[Parameters], is_many: bool) -> None:
        connection = self._connection
        self._abandon_query()
        self._description, self._rowcount, changes = None, -1, 0
        statement = connection._statements.take(sql)
        try:
            if is_many and not statement.changes_rows:
                raise ProgrammingError("executemany() can only execute DML statements.")
            if statement.changes_rows:
                connection._begin_implicitly()
        finally:
            connection._statements.give_back(statement)
        for parameters in parameter_sets:
            try:
                changes += self._start(sql, parameters) or 0
            except OperationalError as error:
                # What a cursor is still reading cannot be dropped, and that cursor may have been abandoned.
                if getattr(error, "sqlite_errorname", None) != "SQLITE_LOCKED" or not connection._finish_queries():
                    raise
                changes += self._start(sql, parameters) or 0
        if statement.changes_rows:
            self._rowcount = changes
        if is_many:
            self._abandon_query()

    def _start(self, sql: str, parameters: Parameters) -> int | None:
        statement = self._connection._statements.take(sql)
        query = Query(self._connection, statement)
        try:
            statement.bind(parameters)
            if statement.native is None:
                return None
            query.read(sys.maxsize if statement.changes_rows else _READ_AHEAD)
        except BaseException:
            query.release()
            raise
        if query.problem is not None and not query.rows:
            raise query.problem
        self._description = tuple((name, None, None, None, None, None, None) for name in query.names) or None
        self._query = query
        return query.changes

    def _fetch(self, count: int) -> list[object]:
        query, rows = self._query, []
        while query is not None and len(rows) < count:
            if query.rows:
                row = query.convert(query.rows.pop())
                rows.append(row if self.row_factory is None else self.row_factory(self, row))
            elif query.statement is not None:
                query.read(_READ_AHEAD)
            elif query.problem is not None:
                self._query = None
                raise query.problem
            else:
                break
        return rows


def _checked_size(size: int) -> int:
    if index(size) < 0:
        raise ValueError("value must be positive")
    if index(size) >= 2**32:
        raise OverflowError("Python int too large for C uint32_t")
    return index(size)
