"""`Cursor`. It is always one row ahead, so that a statement lets go of its locks as its last row is fetched."""

import operator
from collections import deque
from collections.abc import Callable, Iterable
from itertools import islice

from .adapting import converters
from .constants import PARSE_COLNAMES, PARSE_DECLTYPES, SQLITE_LOCKED
from .errors import OperationalError, ProgrammingError, checked_text
from .statement import Parameters, Statement, check_length

_BUSY_HERE = "statements in progress", "from within a transaction"


def _count(value: int) -> int:
    count = operator.index(value)
    if count < 0:
        raise ValueError("Cannot convert negative int")
    if count >= 2**32:
        raise OverflowError("Python int too large for C uint32_t")
    return count


def _converter(name: str, declared: str | None, detection: int) -> Callable[[bytes], object] | None:
    hint, bracket, _ = name.partition("[")[2].partition("]")
    if detection & PARSE_COLNAMES and bracket and hint.upper() in converters:
        return converters[hint.upper()]
    if detection & PARSE_DECLTYPES and declared:
        return converters.get(declared.replace("(", " ").partition(" ")[0].upper())
    return None


class Cursor:
    """Runs statements, and goes through their rows."""

    __slots__ = """_connection _statement _converters _spare_rows _description _row_count _last_row_id _array_size
        _is_closed _is_busy row_factory __weakref__""".split()

    def __new__(cls, *args: object, **kwargs: object) -> "Cursor":
        self = super().__new__(cls)
        self._connection = self._statement = self._converters = self._spare_rows = None
        self._description = self._last_row_id = self.row_factory = None
        self._row_count, self._array_size = -1, 1
        self._is_closed = self._is_busy = False
        return self

    def __init__(self, connection: "Connection", /) -> None:
        if not hasattr(type(connection), "_take_statement"):
            raise TypeError(f"Cursor() argument 1 must be sqlite3.Connection, not {type(connection).__name__}")
        self._refuse_recursion()
        self._release()
        self._spare_rows = None
        connection._check_thread()
        self._connection = connection

    connection = property(lambda self: self._connection)
    description = property(lambda self: self._description)
    rowcount = property(lambda self: self._row_count)
    lastrowid = property(lambda self: self._last_row_id)
    arraysize = property(lambda self: self._array_size, lambda self, size: setattr(self, "_array_size", _count(size)))

    def _refuse_recursion(self) -> None:
        if self._is_busy:
            raise ProgrammingError("Recursive use of cursors not allowed.")

    def _database(self) -> "_sqlite.Database":
        if self._connection is None:
            raise ProgrammingError("Base Cursor.__init__ not called.")
        if self._is_closed:
            raise ProgrammingError("Cannot operate on a closed cursor.")
        self._refuse_recursion()
        return self._connection._database()

    def _release(self) -> None:
        statement, self._statement = self._statement, None
        if statement is not None:
            self._connection._give_back(statement)

    def execute(self, sql: str, parameters: Parameters = (), /) -> "Cursor":
        """Run one statement."""
        return self._run(sql, (parameters,), False)

    def executemany(self, sql: str, seq_of_parameters: Iterable[Parameters], /) -> "Cursor":
        """Run a statement that changes rows, once for each set of parameters."""
        return self._run(sql, seq_of_parameters, True)

    def executescript(self, sql_script: str, /) -> "Cursor":
        """Run any number of statements, after committing what is pending."""
        checked_text(sql_script, "executescript() argument")
        check_length(self._database(), sql_script)
        self._connection._run_script(sql_script)
        return self

    def _run(self, sql: str, parameter_sets: Iterable[Parameters], is_many: bool) -> "Cursor":
        if not isinstance(sql, str):
            raise TypeError(f"execute{'many' * is_many}() argument 1 must be str, not {type(sql).__name__}")
        database = self._database()
        connection = self._connection
        self._release()
        self._description, self._spare_rows, self._row_count = None, None, -1
        self._is_busy = True
        has_row = False
        try:
            self._statement = statement = connection._take_statement(self, sql)
            if is_many and (statement.native is None or statement.native.is_read_only):
                raise ProgrammingError("executemany() can only execute DML statements.")
            if statement.changes_rows:
                connection._begin_implicitly()
            count = 0 if statement.changes_rows else -1
            for parameters in parameter_sets:
                connection._database()
                statement.bind(parameters)
                has_row = statement.native is not None and self._first_step(statement)
                while has_row and is_many:
                    has_row = statement.native.step()
                if statement.changes_rows and not has_row:
                    count += database.changes
            self._row_count = count
            if not is_many:
                self._last_row_id = database.last_insert_rowid
            if statement.native is not None and (names := statement.native.column_names):
                self._describe(names, connection._detection)
        except BaseException:
            has_row = False
            raise
        finally:
            self._is_busy = False
            if not has_row:
                self._release()
        return self

    def _first_step(self, statement: Statement) -> bool:
        try:
            return self._connection._despite_rivals(statement.native.step)
        except OperationalError as error:
            is_in_the_way = error.sqlite_errorcode == SQLITE_LOCKED or any(words in str(error) for words in _BUSY_HERE)
            if not (is_in_the_way and self._connection._unfinished.free_locks()):
                raise
        return statement.native.step()

    def _describe(self, names: tuple[str, ...], detection: int) -> None:
        self._converters = None
        if detection:
            self._converters = [_converter(*column, detection) for column in zip(names, self._statement.native.column_types)]
        if detection & PARSE_COLNAMES:
            names = [name.partition("[")[0].removesuffix(" ") if "[" in name else name for name in names]
        self._description = tuple([(name, None, None, None, None, None, None) for name in names])

    def _column(self, index: int) -> object:
        convert = self._converters and self._converters[index]
        value, is_text = self._statement.native.column(index, convert is not None)
        if convert is not None:
            return convert(value) if value else None
        factory = self._connection.text_factory
        if not is_text or factory is not str:
            return factory(value) if is_text else value
        try:
            return value.decode()
        except UnicodeDecodeError:
            name, text = self._description[index][0], value.decode("ascii", "replace")
            raise OperationalError(f"Could not decode to UTF-8 column '{name}' with text '{text}'") from None

    def _take_row(self) -> tuple[object, ...]:
        statement = self._statement
        has_row = False
        self._is_busy = True
        try:
            is_plain = self._converters is None and self._connection.text_factory is str
            row = is_plain and statement.native.row() or tuple(map(self._column, range(len(self._description))))
            has_row = statement.native.step()
            if statement.changes_rows and not has_row:
                self._row_count += self._connection._from_any_thread().changes
            return row
        finally:
            self._is_busy = False
            if not has_row:
                self._release()

    def _read_ahead(self, most: int) -> None:
        """Moves rows into memory, until it has so many. After the last, the statement has no locks."""
        self._spare_rows = rows = self._spare_rows or deque()
        try:
            while self._statement is not None and len(rows) < most:
                rows.append(self._take_row())
        except Exception as error:
            rows.append(error)

    def __iter__(self) -> "Cursor":
        return self

    def __next__(self) -> object:
        self._database()
        if self._spare_rows:
            if isinstance(row := self._spare_rows.popleft(), Exception):
                raise row
        elif self._statement is None:
            raise StopIteration
        else:
            row = self._take_row()
        return row if self.row_factory is None else self.row_factory(self, row)

    def fetchone(self) -> object:
        """The next row, or None."""
        try:
            return Cursor.__next__(self)
        except StopIteration:
            return None

    def _rows(self) -> Iterable[object]:
        self._database()
        while self._statement is not None or self._spare_rows:
            yield Cursor.__next__(self)

    def fetchmany(self, size: int | None = None) -> list[object]:
        """The next rows: `arraysize` of them, unless told."""
        return list(islice(self._rows(), self._array_size if size is None else _count(size)))

    def fetchall(self) -> list[object]:
        """All of the remaining rows."""
        return list(self._rows())

    def setinputsizes(self, sizes: object, /) -> None:
        """SQLite has no use for this part of the DB-API."""

    def setoutputsize(self, size: object, column: object = None, /) -> None:
        """SQLite has no use for this part of the DB-API."""

    def close(self) -> None:
        """Give up the remaining rows."""
        self._refuse_recursion()
        if self._connection is None:
            raise ProgrammingError("Base Cursor.__init__ not called.")
        self._connection._database()
        self._release()
        self._is_closed = True
