"""Rows whose values can be had by name."""

from collections.abc import Iterator

from ._cursor import Cursor


class Row:
    __slots__ = ("_description", "_values")

    def __new__(cls, cursor: Cursor, data: tuple[object, ...], /) -> Row:
        if not isinstance(cursor, Cursor) or not isinstance(data, tuple):
            raise TypeError("Row() takes a cursor and a tuple")
        row = super().__new__(cls)
        row._description, row._values = cursor.description or (), data
        return row

    def keys(self) -> list[str]:
        return [column[0] for column in self._description]

    def __getitem__(self, key: int | slice | str) -> object:
        if not isinstance(key, str):
            if not isinstance(key, slice) and not hasattr(key, "__index__"):
                raise IndexError("Index must be int or string")
            return self._values[key]
        for column, value in zip(self._description, self._values):
            if column[0] == key or key.isascii() and column[0].isascii() and column[0].lower() == key.lower():
                return value
        raise IndexError(f"No item with key {key!r}")

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[object]:
        return iter(self._values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Row):
            return NotImplemented
        return self._description == other._description and self._values == other._values

    def __hash__(self) -> int:
        return hash((self._description, self._values))
