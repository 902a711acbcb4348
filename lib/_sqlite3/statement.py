"""A prepared statement, and the binding of its parameters."""

from collections.abc import Mapping, Sequence

from .adapting import PrepareProtocol, adapt, plain_types
from .constants import SQLITE_LIMIT_SQL_LENGTH
from .errors import DataError, ProgrammingError

type Parameters = Sequence[object] | Mapping[str, object]


def _past_comments(sql: str) -> str:
    while (sql := sql.lstrip(" \t\f\n\r")).startswith(("--", "/*")):
        sql = sql[2:].partition("\n" if sql[0] == "-" else "*/")[2]
    return sql


def check_length(database: "_sqlite.Database", sql: str) -> None:
    if len(sql.encode()) > database.limit(SQLITE_LIMIT_SQL_LENGTH, -1):
        raise DataError("query string is too large")


class Statement:
    """`native` is None if the text has only comments."""

    def __init__(self, database: "_sqlite.Database", sql: str) -> None:
        check_length(database, sql)
        if "\0" in sql:
            raise ProgrammingError("the query contains a null character")
        self.sql = sql
        self.native, rest = database.prepare(sql)
        if _past_comments(rest):
            self.finalize()
            raise ProgrammingError("You can only execute one statement at a time.")
        self.names: tuple[str | None, ...] = self.native.parameter_names if self.native else ()
        self.changes_rows = _past_comments(sql)[:7].lower().startswith(("insert", "update", "delete", "replace"))
        self._first_name = next((name for name in self.names if name is not None and name[0] != "?"), None)

    def finalize(self) -> None:
        if self.native is not None:
            self.native.finalize()

    def bind(self, parameters: Parameters) -> None:
        values = self._by_name(parameters) if isinstance(parameters, dict) else self._by_position(parameters)
        for value in values:
            if type(value) not in plain_types:
                values = tuple([v if type(v) in plain_types else adapt(v, PrepareProtocol, v) for v in values])
                break
        if values and (position := self.native.bind(values)):
            kind = type(values[position - 1]).__name__
            raise ProgrammingError(f"Error binding parameter {position}: type '{kind}' is not supported")

    def _by_position(self, parameters: Parameters) -> tuple[object, ...]:
        if type(parameters) is not tuple and not hasattr(type(parameters), "__getitem__"):
            raise ProgrammingError("parameters are of unsupported type")
        count = len(parameters)
        if count != len(self.names):
            raise ProgrammingError(
                "Incorrect number of bindings supplied. "
                f"The current statement uses {len(self.names)}, and there are {count} supplied."
            )
        if (name := self._first_name) is not None:
            raise ProgrammingError(
                f"Binding {self.names.index(name) + 1} ({name!r}) is a named parameter, but you supplied a sequence "
                "which requires nameless (qmark) placeholders."
            )
        return parameters if type(parameters) is tuple else tuple([parameters[i] for i in range(count)])

    def _by_name(self, parameters: Mapping[str, object]) -> tuple[object, ...]:
        values = []
        for position, name in enumerate(self.names, 1):
            if name is None:
                raise ProgrammingError(
                    f"Binding {position} has no name, but you supplied a dictionary (which has only names)."
                )
            try:
                values.append(parameters[name[1:]])
            except KeyError:
                raise ProgrammingError(f"You did not supply a value for binding parameter :{name[1:]}.") from None
        return tuple(values)
