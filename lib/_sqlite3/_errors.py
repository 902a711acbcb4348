"""The DB-API's exceptions, and which of SQLite's results each stands for."""

from ._codes import RESULTS


class Warning(Exception):
    pass


class Error(Exception):
    pass


class InterfaceError(Error):
    pass


class DatabaseError(Error):
    pass


class InternalError(DatabaseError):
    pass


class OperationalError(DatabaseError):
    pass


class ProgrammingError(DatabaseError):
    pass


class IntegrityError(DatabaseError):
    pass


class DataError(DatabaseError):
    pass


class NotSupportedError(DatabaseError):
    pass


EXCEPTIONS: dict[str, type[Exception]] = {
    kind.__name__: kind for kind in (Warning, Error, *Error.__subclasses__(), *DatabaseError.__subclasses__())
}

_CAUSES: dict[type[Exception], str] = {
    InternalError: "INTERNAL NOTFOUND",
    OperationalError: "ERROR PERM ABORT BUSY LOCKED READONLY INTERRUPT IOERR FULL CANTOPEN PROTOCOL EMPTY SCHEMA",
    DataError: "TOOBIG",
    IntegrityError: "CONSTRAINT MISMATCH",
    InterfaceError: "MISUSE RANGE",
    MemoryError: "NOMEM",
}
_KINDS: dict[int, type[Exception]] = {
    RESULTS[f"SQLITE_{name}"]: kind for kind, names in _CAUSES.items() for name in names.split()
}
_NAMES: dict[int, str] = {code: name for name, code in RESULTS.items()}


def make_error(code: int, message: str) -> Exception:
    """A negative code is a mistake that was caught before it reached SQLite."""
    if code < 0:
        return ProgrammingError(message)
    error = _KINDS.get(code & 0xFF, DatabaseError)(message)
    error.sqlite_errorcode, error.sqlite_errorname = code, _NAMES.get(code, "unknown")
    return error
