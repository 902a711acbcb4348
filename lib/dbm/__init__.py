"""Files that map byte strings to byte strings. Taipan reads and writes those of `dbm.sqlite3` and `dbm.dumb`."""

import builtins
import importlib
import os
from collections.abc import MutableMapping

__all__ = ["open", "whichdb", "error"]

type _Path = str | bytes | os.PathLike


class error(Exception):
    pass


_Error = error
error = (_Error, OSError)

# A new database is made by the first of these that imports.
_names = ["dbm.sqlite3", "dbm.dumb"]
_GNU_MAGIC = (0x13579ACE, 0x13579ACD, 0x13579ACF)


def _start_of(path: bytes) -> bytes | None:
    try:
        with builtins.open(path, "rb") as file:
            return file.read(16)
    except OSError:
        return None


def whichdb(filename: _Path) -> str | None:
    """The name of the module that reads a database: empty if none does, and None if the file cannot be read."""
    path = os.fsencode(filename)
    index = _start_of(path + b".dir")
    if index is not None and os.path.exists(path + b".pag"):
        return "dbm.ndbm"
    if index is not None and os.path.exists(path + b".dat") and index[:1] in b"'\"":
        return "dbm.dumb"
    start = _start_of(path)
    if start is None:
        return "dbm.ndbm" if os.path.exists(path + b".db") else None
    if start == b"SQLite format 3\0":
        return "dbm.sqlite3"
    return "dbm.gnu" if int.from_bytes(start[:4], "little") in _GNU_MAGIC else ""


def open(file: _Path, flag: str = "r", mode: int = 0o666) -> MutableMapping[bytes, bytes]:
    """Open a database to read ('r') or write ('w'), creating it if need be ('c') or in any case ('n')."""
    kind = None if "n" in flag else whichdb(file)
    if kind is None and "c" not in flag and "n" not in flag:
        raise _Error("db file doesn't exist; use 'c' or 'n' flag to create a new db")
    if kind == "":
        raise _Error("db type could not be determined")
    for name in _names if kind is None else [kind]:
        try:
            module = importlib.import_module(name)
        except ImportError:
            continue
        return module.open(file, flag, mode)
    raise _Error(f"db type is {kind}, but the module is not available")
