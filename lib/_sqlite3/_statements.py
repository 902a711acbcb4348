"""Preparing statements, keeping them for reuse, and binding their parameters."""

import _sqlite
import re
import time
from collections.abc import Callable, Mapping, Sequence

from ._adapting import PrepareProtocol, adapt, stored_as_they_are
from ._codes import RESULTS
from ._errors import DataError, OperationalError, ProgrammingError

type Parameters = Sequence[object] | Mapping[str, object]

_BLANK: str = r"(?:\s|--[^\n]*|/\*.*?(?:\*/|\Z))*+"
_is_blank = re.compile(_BLANK, re.DOTALL | re.ASCII).fullmatch
_changes_rows = re.compile(f"{_BLANK}(?:insert|update|delete|replace)", re.DOTALL | re.ASCII | re.IGNORECASE).match
_BUSY: int = RESULTS["SQLITE_BUSY"]
_BUSY_SNAPSHOT: int = RESULTS["SQLITE_BUSY_SNAPSHOT"]
_SQL_LENGTH: int = 1


def encode(text: str, null_error: type[Exception] = ValueError, message: str = "embedded null character") -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"argument must be str, not {type(text).__name__}")
    if "\0" in text:
        raise null_error(message)
    return text.encode()


def complete_statement(statement: str) -> bool:
    return _sqlite.is_complete(encode(statement))


class Statement:
    """`native` is None if the text holds only comments."""

    def __init__(self, sql: str, native: _sqlite.Statement | None) -> None:
        self.sql = sql
        self.native = native
        self.changes_rows = _changes_rows(sql) is not None
        self.names = () if native is None else native.parameter_names()

    def bind(self, parameters: Parameters) -> None:
        if isinstance(parameters, dict):
            values = [self._named(parameters, position) for position in range(len(self.names))]
        elif not hasattr(parameters, "__getitem__"):
            raise ProgrammingError("parameters are of unsupported type")
        elif len(parameters) != len(self.names):
            counts = f"The current statement uses {len(self.names)}, and there are {len(parameters)} supplied."
            raise ProgrammingError(f"Incorrect number of bindings supplied. {counts}")
        else:
            values = [self._numbered(parameters, position) for position in range(len(self.names))]
        if values:
            self.native.bind([v if type(v) in stored_as_they_are else adapt(v, PrepareProtocol, v) for v in values])

    def _numbered(self, parameters: Sequence[object], position: int) -> object:
        if (name := self.names[position]) is not None and name[0] != "?":
            raise ProgrammingError(
                f"Binding {position + 1} ('{name}') is a named parameter, but you supplied a sequence which requires "
                "nameless (qmark) placeholders."
            )
        return parameters[position]

    def _named(self, parameters: Mapping[str, object], position: int) -> object:
        if (name := self.names[position]) is None:
            raise ProgrammingError(
                f"Binding {position + 1} has no name, but you supplied a dictionary (which has only names)."
            )
        try:
            return parameters[name[1:]]
        except LookupError:
            raise ProgrammingError(f"You did not supply a value for binding parameter :{name[1:]}.") from None


class Statements:
    """Those of one database. A statement that is in use is not in the cache."""

    def __init__(self, database: _sqlite.Database, capacity: int, timeout: float) -> None:
        self._database = database
        self._capacity = capacity
        self._timeout = timeout
        self._idle: dict[str, Statement] = {}

    def patiently[T](self, action: Callable[..., T], *args: object) -> T:
        """Waits for a lock here, since while SQLite waited no other thread could run and release it."""
        deadline, pause = None, 0.001
        while True:
            try:
                return action(*args)
            except OperationalError as error:
                deadline = deadline or time.monotonic() + self._timeout
                code = error.sqlite_errorcode
                if code & 0xFF != _BUSY or code == _BUSY_SNAPSHOT or time.monotonic() >= deadline:
                    raise
            time.sleep(pause := min(2 * pause, 0.05))

    def take(self, sql: str) -> Statement:
        if isinstance(sql, str) and (statement := self._idle.pop(sql, None)) is not None:
            return statement
        text = self._checked(encode(sql, ProgrammingError, "the query contains a null character"))
        native, length = self.patiently(_sqlite.prepare, self._database, text)
        if not _is_blank(text[length:].decode()):
            native.close()
            raise ProgrammingError("You can only execute one statement at a time.")
        return Statement(sql, native)

    def give_back(self, statement: Statement) -> None:
        if statement.native is None:
            return
        statement.native.reset()
        if self._idle.setdefault(statement.sql, statement) is not statement:
            statement.native.close()
        elif len(self._idle) > self._capacity:
            self._idle.pop(next(iter(self._idle))).native.close()

    def run_script(self, script: str) -> None:
        rest = memoryview(self._checked(encode(script)))
        while rest:
            native, length = self.patiently(_sqlite.prepare, self._database, rest)
            rest = rest[length:]
            if native is not None:
                try:
                    while self.patiently(native.step):
                        pass
                finally:
                    native.close()

    def _checked(self, text: bytes) -> bytes:
        if len(text) > self._database.limit(_SQL_LENGTH, -1):
            raise DataError("query string is too large")
        return text
