"""A database in one SQLite file, with the table that CPython's module of this name also reads and writes."""

import os
import sqlite3
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Self

__all__ = ["error", "open"]

type _Text = str | bytes

_URI_MODES = {"r": "ro", "w": "rw", "c": "rwc", "n": "rwc"}
_TABLE = "CREATE TABLE IF NOT EXISTS Dict (key BLOB UNIQUE NOT NULL, value BLOB NOT NULL)"
_BY_KEY = "FROM Dict WHERE key = CAST(? AS BLOB)"


class error(OSError):
    pass


def _normalize_uri(path: str | os.PathLike) -> str:
    return Path(path).absolute().as_uri()


class _Database(MutableMapping):
    """Every change is committed before it returns."""

    def __init__(self, path: Path, flag: str) -> None:
        try:
            uri = f"{_normalize_uri(path)}?mode={_URI_MODES[flag]}"
            self._connection: sqlite3.Connection | None = sqlite3.connect(uri, autocommit=True, uri=True)
        except sqlite3.Error as failure:
            raise error(str(failure)) from None
        if flag in "cn":
            self._run(_TABLE)

    def _check_open(self) -> None:
        if self._connection is None:
            raise error("DBM object has already been closed")

    def _run(self, sql: str, *parameters: object) -> list[tuple]:
        self._check_open()
        try:
            return self._connection.execute(sql, parameters).fetchall()
        except sqlite3.Error as failure:
            raise error(str(failure)) from None

    def __getitem__(self, key: _Text) -> bytes:
        for (value,) in self._run(f"SELECT value {_BY_KEY}", key):
            return value
        raise KeyError(key)

    def __setitem__(self, key: _Text, value: _Text) -> None:
        self._run("REPLACE INTO Dict (key, value) VALUES (CAST(? AS BLOB), CAST(? AS BLOB))", key, value)

    def __delitem__(self, key: _Text) -> None:
        if not self._run(f"DELETE {_BY_KEY} RETURNING 1", key):
            raise KeyError(key)

    def __iter__(self) -> Iterator[bytes]:
        for key in self.keys():
            self._check_open()
            yield key

    def __len__(self) -> int:
        return self._run("SELECT COUNT(key) FROM Dict")[0][0]

    def keys(self) -> list[bytes]:
        return [key for (key,) in self._run("SELECT key FROM Dict")]

    def clear(self) -> None:
        self._run("DELETE FROM Dict")

    def reorganize(self) -> None:
        """Give back the room of values that were deleted or replaced."""
        self._run("VACUUM")

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open(filename: str | bytes | os.PathLike, /, flag: str = "r", mode: int = 0o666) -> _Database:
    """Open a database to read ('r') or write ('w'), creating it if need be ('c') or in any case ('n')."""
    if flag not in _URI_MODES:
        raise ValueError(f"Flag must be one of 'r', 'w', 'c', or 'n', not {flag!r}")
    path = Path(os.fsdecode(filename))
    if flag == "n":
        path.unlink(missing_ok=True)
    if flag in "cn":
        path.touch(mode)
    return _Database(path, flag)
