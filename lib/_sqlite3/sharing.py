"""What connections need to share a database, where SQLite's WebAssembly build falls short."""

_LONGEST_TIMEOUT = 2**31 - 1


def with_shared_memory(uri: bytes) -> bytes:
    """This build has no shared cache, but its `memdb` file system also shares a database in memory by name."""
    location, _, query = uri.partition(b"#")[0].partition(b"?")
    options = query.split(b"&")
    name = location.removeprefix(b"file:")
    is_in_memory = name == b":memory:" or b"mode=memory" in options
    if name in (location, b"") or not is_in_memory or b"cache=shared" not in options:
        return uri
    kept = [option for option in options if not option.startswith((b"mode=memory", b"cache=", b"vfs="))]
    return b"file:/shared-" + name + b"?" + b"&".join([*kept, b"vfs=memdb"])


def busy_timeout_pragma(sql: str, seconds: float) -> int | None:
    """If the statement is `PRAGMA busy_timeout`, the milliseconds that hold after it, given the seconds before."""
    if "busy_timeout" not in sql.lower():
        return None
    import re

    found = re.fullmatch(r"""(?ai)\s*pragma\s+(?:main\.)?busy_timeout\s*(?:[=(]\s*['"]?([-+]?\d+)['"]?\s*\)?)?[\s;]*""", sql)
    if found is None:
        return None
    milliseconds = round(min(seconds * 1000, _LONGEST_TIMEOUT)) if found[1] is None else int(found[1])
    return milliseconds if 0 <= milliseconds <= _LONGEST_TIMEOUT else 0
