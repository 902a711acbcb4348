"""The DB-API's exceptions, and which of them each of SQLite's codes becomes."""

from .constants import _RESULTS

__all__ = """Warning Error InterfaceError DatabaseError DataError OperationalError IntegrityError InternalError
    ProgrammingError NotSupportedError""".split()


def _exception(name: str, base: type[Exception]) -> type[Exception]:
    return type(name, (base,), {"__module__": "sqlite3"})


Warning = _exception("Warning", Exception)
Error = _exception("Error", Exception)
InterfaceError = _exception("InterfaceError", Error)
DatabaseError = _exception("DatabaseError", Error)
DataError = _exception("DataError", DatabaseError)
OperationalError = _exception("OperationalError", DatabaseError)
IntegrityError = _exception("IntegrityError", DatabaseError)
InternalError = _exception("InternalError", DatabaseError)
ProgrammingError = _exception("ProgrammingError", DatabaseError)
NotSupportedError = _exception("NotSupportedError", DatabaseError)

_NAMES: dict[int, str] = {number: f"SQLITE_{name}" for name, number in _RESULTS.items()}
_KINDS: dict[int, type[Exception]] = {
    _RESULTS[name]: kind
    for kind, names in {
        InternalError: "INTERNAL NOTFOUND",
        OperationalError: "ERROR PERM ABORT BUSY LOCKED READONLY INTERRUPT IOERR FULL CANTOPEN PROTOCOL EMPTY SCHEMA",
        DataError: "TOOBIG",
        IntegrityError: "CONSTRAINT MISMATCH",
        InterfaceError: "MISUSE RANGE",
    }.items()
    for name in names.split()
}


def error_for(code: int, message: str) -> Exception:
    if code & 0xFF == _RESULTS["NOMEM"]:
        return MemoryError()
    error = _KINDS.get(code & 0xFF, DatabaseError)(message)
    error.sqlite_errorcode = code
    error.sqlite_errorname = _NAMES.get(code, "unknown")
    return error


def checked_text(value: object, what: str) -> str:
    """Text that can be a C string."""
    if not isinstance(value, str):
        raise TypeError(f"{what} must be str, not {'None' if value is None else type(value).__name__}")
    if "\0" in value:
        raise ValueError("embedded null character")
    return value
