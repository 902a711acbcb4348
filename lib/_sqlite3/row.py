"""`Row`."""

from collections.abc import Iterator

from .cursor import Cursor


def _folded(name: str) -> str:
    return name.lower() if name.isascii() else name


class Row:
    """A row whose values can be had by position, or by their columns' names in any case."""

    __slots__ = ("_description", "_values")

    def __new__(cls, cursor: Cursor, values: tuple[object, ...], /) -> "Row":
        if not issubclass(type(cursor), Cursor) or not isinstance(values, tuple):
            raise TypeError("Row() takes a sqlite3.Cursor and a tuple")
        self = super().__new__(cls)
        self._description, self._values = cursor.description, values
        return self

    def keys(self) -> list[str]:
        """The names of the columns."""
        return [column[0] for column in self._description or ()]

    def __getitem__(self, key: int | slice | str) -> object:
        if not isinstance(key, str):
            if isinstance(key, slice) or hasattr(key, "__index__"):
                return self._values[key]
            raise IndexError("Index must be int or string")
        wanted = _folded(key)
        for column, value in zip(self._description or (), self._values):
            if column[0] == key or _folded(column[0]) == wanted:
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
        return hash(self._description) ^ hash(self._values)
