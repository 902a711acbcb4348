"""The DB-API for SQLite, which the module sqlite3 exports."""

try:
    import _sqlite
except ModuleNotFoundError:
    raise ModuleNotFoundError("sqlite3 works only in the taipan command", name=__name__) from None

from _sqlite import enable_callback_tracebacks
from _sqlite import keywords as SQLITE_KEYWORDS
from _sqlite import version as sqlite_version

from ._adapting import PrepareProtocol, adapt, adapters, converters, register_adapter, register_converter
from ._codes import CONSTANTS as _CONSTANTS
from ._connection import LEGACY_TRANSACTION_CONTROL, Connection, connect
from ._cursor import Cursor
from ._errors import EXCEPTIONS as _EXCEPTIONS
from ._query import PARSE_COLNAMES, PARSE_DECLTYPES
from ._row import Row
from ._statements import complete_statement

globals().update(_CONSTANTS | _EXCEPTIONS)
threadsafety: int = (0, 3, 1)[_sqlite.thread_mode]

for _exported in Connection, Cursor, PrepareProtocol, Row, *_EXCEPTIONS.values():
    _exported.__module__ = "sqlite3"
