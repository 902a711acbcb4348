"""`Connection`."""

import gc
import operator
import os
import sys
import time
from _thread import get_ident
from collections.abc import Callable, Iterable, Iterator

import _sqlite

from . import errors
from .callbacks import Aggregate, Scalar, as_order, as_verdict, guarded
from .constants import (
    _OTHERS,
    LEGACY_TRANSACTION_CONTROL,
    SQLITE_BUSY,
    SQLITE_DBCONFIG_DQS_DDL,
    SQLITE_DBCONFIG_DQS_DML,
    SQLITE_DENY,
    SQLITE_LIMIT_FUNCTION_ARG,
    SQLITE_LOCKED,
)
from .cursor import Cursor
from .errors import NotSupportedError, OperationalError, ProgrammingError, checked_text
from .sharing import busy_timeout_pragma, with_shared_memory
from .statement import Parameters, Statement
from .unfinished import Unfinished, finish_all_short_ones, free_all_locks, has_rival

_PATIENCE = 0.1
_DETERMINISTIC = 0x800
_OPTIONS = frozenset(number for name, number in _OTHERS.items() if name.startswith("DBCONFIG_"))

_sqlite.before_sharing(finish_all_short_ones)


def _checked_level(level: str | None) -> str | None:
    if level is None:
        return None
    if not isinstance(level, str):
        raise TypeError("isolation_level must be str or None")
    if str.upper(level) not in ("", "DEFERRED", "IMMEDIATE", "EXCLUSIVE"):
        raise ValueError("isolation_level string must be '', 'DEFERRED', 'IMMEDIATE', or 'EXCLUSIVE'")
    return str.upper(level)


def _checked_mode(mode: object) -> int:
    if isinstance(mode, bool) or (isinstance(mode, int) and mode == LEGACY_TRANSACTION_CONTROL):
        return mode
    raise ValueError("autocommit must be True, False, or sqlite3.LEGACY_TRANSACTION_CONTROL")


class _Waiter:
    """SQLite's busy handler. Nothing can be collected beneath it, so if a rival may have been dropped it gives up once."""

    def __init__(self, native: "_sqlite.Database", timeout: float) -> None:
        self._native, self.timeout, self._start = native, timeout, 0.0
        self.may_give_up = False

    def __call__(self, tries: int) -> int:
        if tries == 0:
            self._start = time.monotonic()
            if free_all_locks():
                return 1
        waited = time.monotonic() - self._start
        if self.may_give_up and waited > _PATIENCE and has_rival(self._native):
            return 0
        time.sleep(max(0, min(self.timeout - waited, 0.001 * (tries + 1), 0.05)))
        return int(waited < self.timeout)


class Connection:
    """An open database."""

    __slots__ = """_native _thread _level _mode _detection _idle _most_idle _unfinished _waiter row_factory text_factory
        __weakref__""".split()

    def __new__(cls, *args: object, **kwargs: object) -> "Connection":
        self = super().__new__(cls)
        self._native = self._thread = self._idle = None
        return self

    def __init__(
        self,
        database: str | bytes | os.PathLike,
        *,
        timeout: float = 5.0,
        detect_types: int = 0,
        isolation_level: str | None = "",
        check_same_thread: bool = True,
        factory: object = None,
        cached_statements: int = 128,
        uri: bool = False,
        autocommit: int = LEGACY_TRANSACTION_CONTROL,
    ) -> None:
        path = os.fsencode(database)
        if b"\0" in path:
            raise ValueError("embedded null byte")
        level, mode = _checked_level(isolation_level), _checked_mode(autocommit)
        sys.audit("sqlite3.connect", database)
        self._shut()
        self._idle = None
        self._native = native = _sqlite.open(with_shared_memory(path) if uri else path, uri, errors.error_for)
        self._thread = get_ident() if check_same_thread else None
        self._level, self._mode, self._detection = level, mode, operator.index(detect_types)
        self._most_idle = operator.index(cached_statements)
        self._idle: dict[str, Statement] = {}
        self._unfinished = Unfinished(self._give_back, native)
        self.row_factory, self.text_factory = None, str
        self._waiter = _Waiter(native, float(timeout))
        native.set_busy(self._waiter)
        # The usual builds of SQLite take "text" for a string where no column has that name.
        native.configure(SQLITE_DBCONFIG_DQS_DML, 1)
        native.configure(SQLITE_DBCONFIG_DQS_DDL, 1)
        sys.audit("sqlite3.connect/handle", self)
        if mode is False:
            native.run_script("BEGIN")

    def _check_thread(self) -> None:
        if self._thread is not None and self._thread != get_ident():
            raise ProgrammingError(
                "SQLite objects created in a thread can only be used in that same thread. "
                f"The object was created in thread id {self._thread} and this is thread id {get_ident()}."
            )

    def _from_any_thread(self) -> "_sqlite.Database":
        if self._native is None:
            raise ProgrammingError(
                "Base Connection.__init__ not called." if self._idle is None else "Cannot operate on a closed database."
            )
        return self._native

    def _database(self) -> "_sqlite.Database":
        self._check_thread()
        return self._from_any_thread()

    def _take_statement(self, cursor: Cursor, sql: str) -> Statement:
        statement = self._idle.pop(sql, None) or self._prepare(sql)
        self._unfinished.add(statement, cursor)
        return statement

    def _prepare(self, sql: str) -> Statement:
        # SQLite would replace the waiter by a handler of its own, which lets no other thread run.
        if (milliseconds := busy_timeout_pragma(sql, self._waiter.timeout)) is not None:
            self._waiter.timeout = milliseconds / 1000
            sql = f"SELECT {milliseconds} AS timeout"
        return self._despite_rivals(Statement, self._native, sql)

    def _give_back(self, statement: Statement) -> None:
        if not self._unfinished.remove(statement):
            return
        if statement.native is not None:
            statement.native.reset()
        if self._idle.setdefault(statement.sql, statement) is not statement:
            statement.finalize()
        elif len(self._idle) > self._most_idle:
            self._idle.pop(next(iter(self._idle))).finalize()

    def _despite_rivals[T](self, action: Callable[..., T], *args: object) -> T:
        """For an action that can be repeated after "database is locked", which a dropped connection may have caused."""
        self._waiter.may_give_up = True
        try:
            return action(*args)
        except OperationalError as error:
            if error.sqlite_errorcode != SQLITE_BUSY or not has_rival(self._native):
                raise
        finally:
            self._waiter.may_give_up = False
        gc.collect()
        return action(*args)

    def _despite_cursors(self, action: Callable[..., None], *args: object) -> None:
        """For an action that SQLite refuses outright while a statement is under way."""
        try:
            return action(*args)
        except OperationalError:
            if not self._unfinished.free_locks():
                raise
        action(*args)

    def _begin_implicitly(self) -> None:
        if self._mode == LEGACY_TRANSACTION_CONTROL and self._level is not None and not self._native.in_transaction:
            self._despite_rivals(self._native.run_script, f"BEGIN {self._level}")

    def _end(self, how: str) -> None:
        database = self._database()
        if self._mode is False or (self._mode == LEGACY_TRANSACTION_CONTROL and database.in_transaction):
            # Other processes cannot write while a statement is under way here.
            self._unfinished.finish_short_ones()
            self._despite_cursors(self._despite_rivals, database.run_script, how)
            if self._mode is False:
                database.run_script("BEGIN")

    def _run_script(self, script: str) -> None:
        if self._mode == LEGACY_TRANSACTION_CONTROL:
            self._end("COMMIT")
        if any(word in script.lower() for word in ("drop", "vacuum", "journal_mode")):
            self._unfinished.free_locks()
        # A script cannot be repeated.
        if has_rival(self._native):
            gc.collect()
        self._native.run_script(script)

    def _shut(self) -> None:
        if self._native is None:
            return
        if self._native.is_running:
            raise ProgrammingError("Cannot close a database from one of its callbacks.")
        if self._mode is False and self._native.in_transaction:
            self._native.run_script("ROLLBACK")
        self._unfinished.abandon()
        self._native.close()
        self._native = None

    def close(self) -> None:
        """Close the database. What is not committed is rolled back."""
        self._check_thread()
        if self._idle is None:
            self._from_any_thread()
        self._shut()

    def commit(self) -> None:
        """Commit any open transaction."""
        self._end("COMMIT")

    def rollback(self) -> None:
        """Roll back any open transaction."""
        self._end("ROLLBACK")

    def __enter__(self) -> "Connection":
        self._from_any_thread()
        return self

    def __exit__(self, kind: object, value: object, traceback: object, /) -> bool:
        try:
            self._end("COMMIT" if kind is None else "ROLLBACK")
        except errors.Error:
            if kind is None:
                self._end("ROLLBACK")
            raise
        return False

    @property
    def isolation_level(self) -> str | None:
        self._from_any_thread()
        return self._level

    @isolation_level.setter
    def isolation_level(self, level: str | None) -> None:
        self._level = _checked_level(level)
        if level is None:
            self._end("COMMIT")

    @property
    def autocommit(self) -> int:
        self._database()
        return self._mode

    @autocommit.setter
    def autocommit(self, mode: int) -> None:
        _checked_mode(mode)
        database = self._database()
        self._mode = mode
        if mode is database.in_transaction:
            database.run_script("COMMIT" if mode else "BEGIN")

    in_transaction = property(lambda self: self._from_any_thread().in_transaction)
    total_changes = property(lambda self: self._from_any_thread().total_changes)

    def cursor(self, factory: Callable[["Connection"], Cursor] = Cursor) -> Cursor:
        """A new cursor."""
        self._database()
        cursor = factory(self)
        if not issubclass(type(cursor), Cursor):
            raise TypeError(f"factory must return a cursor, not {type(cursor).__name__}")
        if self.row_factory is not None:
            cursor.row_factory = self.row_factory
        return cursor

    def execute(self, sql: str, parameters: Parameters = (), /) -> Cursor:
        """Run one statement, on a new cursor."""
        return Connection.cursor(self).execute(sql, parameters)

    def executemany(self, sql: str, parameters: Iterable[Parameters], /) -> Cursor:
        """Run a statement for each set of parameters, on a new cursor."""
        return Connection.cursor(self).executemany(sql, parameters)

    def executescript(self, sql_script: str, /) -> Cursor:
        """Run any number of statements, on a new cursor."""
        return Connection.cursor(self).executescript(sql_script)

    def _define(self, name: str, count: int, label: str, flags: int, kind: str, handler: object) -> None:
        database = self._database()
        most = database.limit(SQLITE_LIMIT_FUNCTION_ARG, -1)
        if not -1 <= operator.index(count) <= most:
            raise ProgrammingError(f"'{label}' must be between -1 and {most}, not {count}")
        self._despite_cursors(database.create_function, checked_text(name, "name"), count, flags, kind, handler)

    def create_function(self, name: str, narg: int, func: Callable, /, *, deterministic: bool = False) -> None:
        """Make a Python function an SQL function."""
        self._define(name, narg, "narg", _DETERMINISTIC if deterministic else 0, "scalar", Scalar(func))

    def create_aggregate(self, name: str, n_arg: int, aggregate_class: Callable, /) -> None:
        """Make a class with `step` and `finalize` an aggregate."""
        self._define(name, n_arg, "n_arg", 0, "aggregate", Aggregate(aggregate_class))

    def create_window_function(self, name: str, num_params: int, aggregate_class: Callable | None, /) -> None:
        """Make a class with `step`, `inverse`, `value` and `finalize` a window function."""
        self._define(name, num_params, "num_params", 0, "window", aggregate_class and Aggregate(aggregate_class))

    def create_collation(self, name: str, callback: Callable[[str, str], int] | None, /) -> None:
        """Name an order of strings."""
        checked_text(name, "create_collation() argument 1")
        database = self._database()
        if callback is not None and not callable(callback):
            raise TypeError("parameter must be callable")
        self._despite_cursors(database.create_collation, name, guarded(callback, as_order, 0))

    def set_authorizer(self, authorizer_callback: Callable | None, /) -> None:
        """Have a function allow or deny each access to a column."""
        self._database().set_authorizer(guarded(authorizer_callback, as_verdict, SQLITE_DENY))

    def set_progress_handler(self, progress_handler: Callable[[], object] | None, /, n: int) -> None:
        """Have a function called every `n` instructions. A true result ends the query."""
        self._database().set_progress(guarded(progress_handler, bool, 1) if n > 0 else None, n)

    def set_trace_callback(self, trace_callback: Callable[[str], object] | None, /) -> None:
        """Have a function told of each statement."""
        self._database().set_trace(guarded(trace_callback, lambda _: 0, 0))

    def interrupt(self) -> None:
        """End any query that is under way."""
        self._from_any_thread().interrupt()

    def setlimit(self, category: int, limit: int, /) -> int:
        """Set one of SQLite's limits, and give what it was."""
        previous = self._database().limit(category, limit)
        if previous < 0:
            raise ProgrammingError("'category' is out of bounds")
        return previous

    def getlimit(self, category: int, /) -> int:
        """One of SQLite's limits."""
        return Connection.setlimit(self, category, -1)

    def _configure(self, option: int, value: int) -> bool:
        database = self._database()
        if option not in _OPTIONS:
            raise ValueError(f"unknown config 'op': {option}")
        return database.configure(option, value)

    def setconfig(self, op: int, enable: bool = True, /) -> None:
        """Switch one of SQLite's options."""
        if self._configure(op, bool(enable)) != bool(enable):
            raise OperationalError("Unable to set config")

    def getconfig(self, op: int, /) -> bool:
        """Whether one of SQLite's options is on."""
        return self._configure(op, -1)

    def iterdump(self, *, filter: str | None = None) -> Iterator[str]:
        """The SQL that would make the database again."""
        from sqlite3.dump import _iterdump

        self._from_any_thread()
        return _iterdump(self, filter=filter)

    def backup(
        self,
        target: "Connection",
        *,
        pages: int = -1,
        progress: Callable[[int, int, int], object] | None = None,
        name: str = "main",
        sleep: float = 0.25,
    ) -> None:
        """Copy the database into another."""
        if not isinstance(target, Connection):
            raise TypeError(f"backup() argument 'target' must be sqlite3.Connection, not {type(target).__name__}")
        source, destination = self._database(), target._from_any_thread()
        if target is self:
            raise ValueError("target cannot be the same connection instance")
        if progress is not None and not callable(progress):
            raise TypeError("progress argument must be a callable")

        def between(status: int, remaining: int, total: int) -> None:
            if progress is not None:
                progress(status, remaining, total)
            if status in (SQLITE_BUSY, SQLITE_LOCKED):
                time.sleep(sleep)

        target._unfinished.free_locks()
        source.back_up(destination, name, pages or -1, between)

    def serialize(self, *, name: str = "main") -> bytes:
        """The bytes that the database's file would have."""
        if (data := self._database().serialize(name)) is None:
            raise OperationalError(f"unable to serialize '{name}'")
        return data

    def deserialize(self, data: bytes, /, *, name: str = "main") -> None:
        """Replace the database by one in memory that has these bytes."""
        database = self._database()
        self._unfinished.free_locks()
        database.deserialize(data, name)

    def blobopen(self, *args: object, **kwargs: object) -> None:
        """Taipan's build of SQLite cannot open a blob as a file."""
        raise NotSupportedError("Taipan does not support blobopen(): select or update the whole value")


for _name in errors.__all__:
    setattr(Connection, _name, getattr(errors, _name))


def connect(database: str | bytes | os.PathLike, **options: object) -> Connection:
    """Open a database file, or ":memory:". The options are those of `Connection`, which `factory` may replace."""
    return options.get("factory", Connection)(database, **options)
