"""Reading a statement's rows, and converting their values."""

import re
from collections.abc import Callable

from ._adapting import converters
from ._statements import Statement
lazy from ._connection import Connection

type _Converter = Callable[[bytes], object]

PARSE_DECLTYPES: int = 1
PARSE_COLNAMES: int = 2


def _converter(detect_types: int, name: str, declared: str | None) -> _Converter | None:
    if detect_types & PARSE_COLNAMES and (hint := re.search(r"\[([^\[\]]*)\]", name)) and hint[1].upper() in converters:
        return converters[hint[1].upper()]
    if detect_types & PARSE_DECLTYPES and declared:
        return converters.get(re.split("[ (]", declared)[0].upper())
    return None


def _converted(convert: _Converter | None, value: object) -> object:
    return value if convert is None else convert(value) if value else None


class Query:
    """A statement under way, and the rows that have been read ahead, last first."""

    def __init__(self, connection: Connection, statement: Statement) -> None:
        self.connection = connection
        self.statement: Statement | None = statement
        self.rows: list[tuple[object, ...]] = []
        self.problem: Exception | None = None
        self.changes: int | None = None
        self.names: tuple[str, ...] | None = None
        self._text_factory = connection.text_factory
        self._converters: list[_Converter | None] = []

    def read(self, limit: int) -> None:
        """A failure is kept until the rows before it have been taken."""
        connection, native, rows = self.connection, self.statement.native, []
        try:
            # The columns are known only after the first step, which notices a change of the schema.
            has_row = self.names is not None or connection._statements.patiently(native.step)
            if self.names is None:
                self._describe()
            raw = tuple(convert is not None for convert in self._converters)
            is_done = not has_row or native.fetch(rows, limit, raw, self._text_factory is not str)
        except Exception as error:
            is_done, self.problem = True, error
        self.rows[:0] = reversed(rows)
        if not is_done:
            return connection._unfinished.add(self)
        if self.statement.changes_rows:
            self.changes = connection._database.changes()
        self.release()

    def release(self) -> None:
        statement, self.statement = self.statement, None
        self.connection._unfinished.discard(self)
        if statement is not None:
            self.connection._statements.give_back(statement)

    def convert(self, row: tuple[object, ...]) -> tuple[object, ...]:
        if self._text_factory is not str:
            row = tuple(self._text_factory(value[0]) if type(value) is tuple else value for value in row)
        return tuple(map(_converted, self._converters, row)) if any(self._converters) else row

    def _describe(self) -> None:
        native, detect_types = self.statement.native, self.connection._detect_types
        self.names = native.column_names()
        if detect_types and self.names:
            self._converters = [_converter(detect_types, *column) for column in zip(self.names, native.declared_types())]
        if detect_types & PARSE_COLNAMES:
            self.names = tuple(re.split(r" ?\[", name)[0] for name in self.names)
