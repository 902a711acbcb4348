"""A database in two plain files, which CPython's module of this name also reads and writes.

NAME.dat has the values, each starting at a multiple of 512 bytes. NAME.dir has a line for each key: the repr of its
Latin-1 text, and its value's offset and size. A later line overrides an earlier one. NAME.bak is the previous NAME.dir.
"""

import ast
import builtins
import os
from collections.abc import Iterator, MutableMapping
from typing import IO, Self

__all__ = ["error", "open"]

error = OSError

_BLOCKSIZE = 512

type _Text = str | bytes
type _Place = tuple[int, int]


def _whole_blocks(size: int) -> int:
    return -(-size // _BLOCKSIZE) * _BLOCKSIZE


def _encoded(text: _Text) -> bytes:
    return text.encode() if isinstance(text, str) else text


def _line(key: bytes, place: _Place) -> str:
    return f"{key.decode('latin-1')!r}, {place!r}\n"


class _Database(MutableMapping):
    """Every change reaches the files before it returns, so a database that is never closed loses nothing."""

    def __init__(self, path: bytes, mode: int, flag: str = "c") -> None:
        self._values_path, self._index_path, self._backup_path = (path + end for end in (b".dat", b".dir", b".bak"))
        self._mode = mode
        self._is_writable = flag != "r"
        self._has_stale_lines = False
        self._places: dict[bytes, _Place] | None = {}
        if flag in "cn":
            for name in self._values_path, self._index_path:
                self._open(name, "wb" if flag == "n" else "ab").close()
        os.stat(self._values_path)
        with self._open(self._index_path, "r") as index:
            for line in index:
                key, place = ast.literal_eval(line)
                self._places[key.encode("latin-1")] = place

    def _open(self, path: bytes, how: str) -> IO:
        encoding = None if "b" in how else "latin-1"
        return builtins.open(path, how, encoding=encoding, opener=lambda name, flags: os.open(name, flags, self._mode))

    def _index(self, *, to_change: bool = False) -> dict[bytes, _Place]:
        if to_change and not self._is_writable:
            raise error("The database is opened for reading only")
        if self._places is None:
            raise error("DBM object has already been closed")
        return self._places

    def _write_index(self) -> None:
        draft = self._index_path + b".new"
        with self._open(draft, "w") as index:
            index.writelines(_line(*entry) for entry in self._index().items())
        if os.path.exists(self._index_path):
            os.replace(self._index_path, self._backup_path)
        os.replace(draft, self._index_path)
        self._has_stale_lines = False

    def __getitem__(self, key: _Text) -> bytes:
        offset, size = self._index()[_encoded(key)]
        with self._open(self._values_path, "rb") as values:
            values.seek(offset)
            return values.read(size)

    def __setitem__(self, key: _Text, value: _Text) -> None:
        places = self._index(to_change=True)
        key, value = _encoded(key), _encoded(value)
        for what, given in ("keys", key), ("values", value):
            if not isinstance(given, bytes | bytearray):
                raise TypeError(f"{what} must be bytes or strings")
        key = bytes(key)
        old = places.get(key)
        with self._open(self._values_path, "r+b") as values:
            if old is not None and len(value) <= _whole_blocks(old[1]):
                offset = values.seek(old[0])
            else:
                end = values.seek(0, os.SEEK_END)
                offset = end + values.write(bytes(_whole_blocks(end) - end))
            values.write(value)
        places[key] = offset, len(value)
        if places[key] != old:
            with self._open(self._index_path, "a") as index:
                index.write(_line(key, places[key]))
            self._has_stale_lines |= old is not None

    def __delitem__(self, key: _Text) -> None:
        del self._index(to_change=True)[_encoded(key)]
        self._write_index()

    def __contains__(self, key: _Text) -> bool:
        return _encoded(key) in self._index()

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._index())

    iterkeys = __iter__

    def __len__(self) -> int:
        return len(self._index())

    def keys(self) -> list[bytes]:
        return list(self._index())

    def items(self) -> list[tuple[bytes, bytes]]:
        return [(key, self[key]) for key in self._index()]

    def clear(self) -> None:
        self._index(to_change=True).clear()
        self._write_index()

    def reorganize(self) -> None:
        """Give back the room of values that were deleted or replaced."""
        places = self._index(to_change=True)
        moved: dict[bytes, _Place] = {}
        draft = self._values_path + b".new"
        with self._open(draft, "wb") as values:
            for key in places:
                offset = values.seek(_whole_blocks(values.tell()))
                moved[key] = offset, values.write(self[key])
        os.replace(draft, self._values_path)
        places.update(moved)
        self._write_index()

    def sync(self) -> None:
        if self._has_stale_lines and self._places is not None:
            self._write_index()

    def close(self) -> None:
        try:
            self.sync()
        finally:
            self._places = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def open(file: str | bytes | os.PathLike, flag: str = "c", mode: int = 0o666) -> _Database:
    """Open a database to read ('r') or write ('w'), creating it if need be ('c') or in any case ('n')."""
    if flag not in ("r", "w", "c", "n"):
        raise ValueError("Flag must be one of 'r', 'w', 'c', or 'n'")
    return _Database(os.fsencode(file), mode, flag)
