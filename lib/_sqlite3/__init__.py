"""What CPython's sqlite3 package is built on: the DB-API, over the native module `_sqlite`."""

import os as _os

import _sqlite

_sqlite.start(__spec__.loader.get_data(_os.path.join(__path__[0], "sqlite3.wasm")))

from .adapting import PrepareProtocol, adapt, adapters, converters, register_adapter, register_converter
from .callbacks import enable_callback_tracebacks
from .connection import Connection, connect
from .constants import *
from .cursor import Cursor
from .errors import *
from .row import Row

sqlite_version: str = _sqlite.version
threadsafety: int = 3


def complete_statement(statement: str) -> bool:
    """Whether the text holds one or more whole SQL statements."""
    return _sqlite.is_complete(statement)


class Blob:
    """The type of what `Connection.blobopen` would give."""

    def __new__(cls, *args: object) -> "Blob":
        raise TypeError("cannot create 'sqlite3.Blob' instances")


for _class in Blob, Connection, Cursor, PrepareProtocol, Row:
    _class.__module__ = "sqlite3"
del adapting, callbacks, connection, constants, cursor, errors, row, statement, unfinished
