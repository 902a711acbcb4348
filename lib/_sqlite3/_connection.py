"""Connections: transactions, and the Python functions that SQL can call."""

import _sqlite
import os
import sys
import time
from _thread import get_ident
from collections.abc import Callable, Iterable, Iterator

from ._codes import CONSTANTS, OPTIONS, RESULTS
from ._cursor import Cursor
from ._errors import EXCEPTIONS, NotSupportedError, ProgrammingError, make_error
from ._query import Query
from ._statements import Parameters, Statements, encode

type _Path = str | bytes | os.PathLike

LEGACY_TRANSACTION_CONTROL: int = -1

_READ_WRITE_CREATE, _URI, _DETERMINISTIC = 0x6, 0x40, 0x800


def _aggregating(aggregate_class: type | None) -> Callable[..., object] | None:
    instances = {}

    def handle(method: str, group: int, *args: object) -> object:
        if group not in instances:
            if method == "finalize":
                return None
            instances[group] = aggregate_class()
        return getattr(instances.pop(group) if method == "finalize" else instances[group], method)(*args)

    return aggregate_class and handle


def _checked_level(level: str | None) -> str | None:
    if level is not None and not isinstance(level, str):
        raise TypeError("isolation_level must be str or None")
    if level is not None and str.upper(level) not in ("", "DEFERRED", "IMMEDIATE", "EXCLUSIVE"):
        raise ValueError("isolation_level string must be '', 'DEFERRED', 'IMMEDIATE', or 'EXCLUSIVE'")
    return level and str.upper(level)


def _checked_autocommit(mode: bool | int) -> bool | int:
    if not isinstance(mode, bool) and (not isinstance(mode, int) or mode != LEGACY_TRANSACTION_CONTROL):
        raise ValueError("autocommit must be True, False, or sqlite3.LEGACY_TRANSACTION_CONTROL")
    return mode


class Connection:
    _database: _sqlite.Database | None = None
    _is_closed: bool = False
    _thread: int | None = None

    def __init__(
        self,
        database: _Path,
        *,
        timeout: float = 5.0,
        detect_types: int = 0,
        isolation_level: str | None = "",
        check_same_thread: bool = True,
        factory: object = None,
        cached_statements: int = 128,
        uri: bool = False,
        autocommit: bool | int = LEGACY_TRANSACTION_CONTROL,
    ) -> None:
        self._isolation_level, self._autocommit = _checked_level(isolation_level), _checked_autocommit(autocommit)
        sys.audit("sqlite3.connect", database)
        if b"\0" in (path := os.fsencode(database)):
            raise ValueError("embedded null byte")
        self._database = None
        self._database = _sqlite.open_database(path, _READ_WRITE_CREATE | _URI * bool(uri), make_error)
        self._statements = Statements(self._database, cached_statements, float(timeout))
        self._unfinished: set[Query] = set()
        self._detect_types = detect_types
        self._thread = get_ident() if check_same_thread else None
        self._is_closed = False
        self.row_factory: Callable[[Cursor, tuple[object, ...]], object] | None = None
        self.text_factory: Callable[[bytes], object] = str
        sys.audit("sqlite3.connect/handle", self)
        if autocommit is False:
            self._statements.run_script("BEGIN")

    @property
    def in_transaction(self) -> bool:
        return self._open().in_transaction()

    @property
    def total_changes(self) -> int:
        return self._open().total_changes()

    @property
    def isolation_level(self) -> str | None:
        self._open()
        return self._isolation_level

    @isolation_level.setter
    def isolation_level(self, level: str | None) -> None:
        self._isolation_level = _checked_level(level)
        if level is None:
            Connection.commit(self)

    @property
    def autocommit(self) -> bool | int:
        self._checked()
        return self._autocommit

    @autocommit.setter
    def autocommit(self, mode: bool | int) -> None:
        self._autocommit = _checked_autocommit(mode)
        if self._checked().in_transaction() is mode:
            self._statements.run_script("COMMIT" if mode else "BEGIN")

    def cursor(self, factory: Callable[[Connection], Cursor] = Cursor) -> Cursor:
        self._checked()
        if not isinstance(cursor := factory(self), Cursor):
            raise TypeError(f"factory must return a cursor, not {type(cursor).__name__}")
        if self.row_factory is not None:
            cursor.row_factory = self.row_factory
        return cursor

    def execute(self, sql: str, parameters: Parameters = (), /) -> Cursor:
        return Connection.cursor(self).execute(sql, parameters)

    def executemany(self, sql: str, parameters: Iterable[Parameters], /) -> Cursor:
        return Connection.cursor(self).executemany(sql, parameters)

    def executescript(self, sql_script: str, /) -> Cursor:
        return Connection.cursor(self).executescript(sql_script)

    def commit(self) -> None:
        self._end_transaction("COMMIT")

    def rollback(self) -> None:
        self._end_transaction("ROLLBACK")

    def close(self) -> None:
        self._check_thread()
        if self._is_closed:
            return
        if self._open().in_transaction() and self._autocommit is False:
            self._statements.run_script("ROLLBACK")
        self._database.close()
        self._is_closed = True

    def __enter__(self) -> Connection:
        self._open()
        return self

    def __exit__(self, type: type | None, value: object, traceback: object, /) -> bool:
        try:
            self._end_transaction("COMMIT" if type is None else "ROLLBACK")
        except Exception:
            if type is None:
                self._end_transaction("ROLLBACK")
            raise
        return False

    def __reduce__(self) -> None:
        raise TypeError("cannot pickle 'sqlite3.Connection' object")

    def create_function(self, name: str, narg: int, func: Callable[..., object], /, *, deterministic: bool = False) -> None:
        self._define("function", name, narg, _DETERMINISTIC * bool(deterministic), func)

    def create_aggregate(self, name: str, n_arg: int, aggregate_class: type | None, /) -> None:
        self._define("aggregate", name, n_arg, 0, _aggregating(aggregate_class))

    def create_window_function(self, name: str, num_params: int, aggregate_class: type | None, /) -> None:
        self._define("window", name, num_params, 0, _aggregating(aggregate_class))

    def create_collation(self, name: str, callback: Callable[[str, str], int] | None, /) -> None:
        encode(name)
        if callback is not None and not callable(callback):
            raise TypeError("parameter must be callable")
        self._checked().set_collation(name, callback)

    def set_authorizer(self, authorizer_callback: Callable[..., int] | None, /) -> None:
        self._checked().set_authorizer(authorizer_callback)

    def set_progress_handler(self, progress_handler: Callable[[], object] | None, /, n: int) -> None:
        self._checked().set_progress(progress_handler and (lambda: bool(progress_handler())), n)

    def set_trace_callback(self, trace_callback: Callable[[str], object] | None, /) -> None:
        self._checked().set_trace(trace_callback)

    def interrupt(self) -> None:
        self._open().interrupt()

    def getlimit(self, category: int, /) -> int:
        return Connection.setlimit(self, category, -1)

    def setlimit(self, category: int, limit: int, /) -> int:
        if (previous := self._checked().limit(category, limit)) < 0:
            raise ProgrammingError("'category' is out of bounds")
        return previous

    def getconfig(self, op: int, /) -> bool:
        return self._configure(op, -1)

    def setconfig(self, op: int, enable: bool = True, /) -> None:
        self._configure(op, bool(enable))

    def serialize(self, *, name: str = "main") -> bytes:
        return self._checked().serialize(name)

    def deserialize(self, data: bytes, /, *, name: str = "main") -> None:
        self._finish_queries()
        self._checked().deserialize(name, data)

    def iterdump(self, *, filter: str | None = None) -> Iterator[str]:
        from sqlite3.dump import _iterdump

        self._open()
        return _iterdump(self, filter=filter)

    def backup(
        self,
        target: Connection,
        *,
        pages: int = -1,
        progress: Callable[[int, int, int], object] | None = None,
        name: str = "main",
        sleep: float = 0.25,
    ) -> None:
        if not isinstance(target, Connection):
            raise TypeError(f"backup() argument 'target' must be sqlite3.Connection, not {type(target).__name__}")
        if target is self:
            raise ValueError("target cannot be the same connection instance")
        if progress is not None and not callable(progress):
            raise TypeError("progress argument must be a callable")

        def after_step(status: int, remaining: int, total: int) -> None:
            if progress is not None:
                progress(status, remaining, total)
            if status in (RESULTS["SQLITE_BUSY"], RESULTS["SQLITE_LOCKED"]):
                time.sleep(sleep)

        self._checked().back_up(name, target._open(), pages or -1, after_step)

    def blobopen(self, *args: object, **kwargs: object) -> None:
        raise NotSupportedError("blobopen() is not supported: read and write the whole value with SQL")

    def _check_thread(self) -> None:
        if self._thread is not None and self._thread != get_ident():
            raise ProgrammingError(
                "SQLite objects created in a thread can only be used in that same thread. "
                f"The object was created in thread id {self._thread} and this is thread id {get_ident()}."
            )

    def _open(self) -> _sqlite.Database:
        if self._database is None:
            raise ProgrammingError("Base Connection.__init__ not called.")
        if self._is_closed:
            raise ProgrammingError("Cannot operate on a closed database.")
        return self._database

    def _checked(self) -> _sqlite.Database:
        self._check_thread()
        return self._open()

    def _define(self, kind: str, name: str, count: int, flags: int, handler: Callable[..., object] | None) -> None:
        encode(name)
        if not -1 <= count <= (limit := self._checked().limit(CONSTANTS["SQLITE_LIMIT_FUNCTION_ARG"], -1)):
            label = {"function": "narg", "aggregate": "n_arg", "window": "num_params"}[kind]
            raise ProgrammingError(f"'{label}' must be between -1 and {limit}, not {count}")
        self._database.define(kind, name, count, flags, handler)

    def _configure(self, option: int, setting: int) -> bool:
        if option not in OPTIONS.values():
            raise ValueError(f"unknown config 'op': {option}")
        return self._checked().configure(option, setting)

    def _begin_implicitly(self) -> None:
        is_wanted = self._autocommit == LEGACY_TRANSACTION_CONTROL and self._isolation_level is not None
        if is_wanted and not self._database.in_transaction():
            self._statements.run_script(f"BEGIN {self._isolation_level}")

    def _end_transaction(self, command: str) -> None:
        is_open = self._checked().in_transaction()
        if self._autocommit is False:
            self._statements.run_script(command)
            self._statements.run_script("BEGIN")
        elif is_open and self._autocommit is not True:
            self._statements.run_script(command)

    def _run_script(self, script: str) -> None:
        if self._autocommit == LEGACY_TRANSACTION_CONTROL:
            self._end_transaction("COMMIT")
        self._statements.run_script(script)

    def _finish_queries(self) -> bool:
        """Reads the rest of every result, and says whether there was any."""
        self._checked()
        queries = list(self._unfinished)
        for query in queries:
            query.read(sys.maxsize)
        return bool(queries)


for _name, _exception in EXCEPTIONS.items():
    setattr(Connection, _name, _exception)


def connect(database: _Path, **options: object) -> Connection:
    """Open a database. The options are those of Connection, and `factory` is called with them in its place."""
    return options.get("factory", Connection)(database, **options)
