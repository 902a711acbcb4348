

# Taipan's addition: the parser above takes any version string that it does not know for CPython's.
_parse_sys_version = _sys_version


def _sys_version(sys_version: str | None = None) -> tuple[str, ...]:
    parts = _parse_sys_version(sys_version)
    return ("Taipan", *parts[1:]) if parts[-1].startswith("Taipan") else parts
