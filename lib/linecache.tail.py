

# Taipan's addition: `-c` leaves its source in `sys`, to spare start-up the import of this module.
def _register_command() -> None:
    import sys

    if entry := vars(sys).pop("_command_source", None):
        _register_code(*entry)


_register_command()


# Taipan's addition: a file inside a zip archive on sys.path has source even when its module's globals are not at hand.
_read_lines = updatecache


def updatecache(filename: str, module_globals: dict | None = None) -> list[str]:
    """Read a file's lines into the cache, and return them. There are none if it cannot be read."""
    return _read_lines(filename, module_globals) or _read_archived_lines(filename)


def _read_archived_lines(filename: str) -> list[str]:
    import sys

    for importer in list((getattr(sys, "path_importer_cache", None) or {}).values()):
        archive = getattr(importer, "archive", None)
        if isinstance(archive, str) and isinstance(filename, str) and filename.startswith(archive + "/"):
            try:
                from importlib.util import decode_source

                source = decode_source(importer.get_data(filename))
            except ImportError, OSError, SyntaxError, ValueError:
                return []
            cache[filename] = (len(source), None, [line + "\n" for line in source.splitlines()], filename)
            return cache[filename][2]
    return []


# An embedded interpreter does the same with code that its host gave a file name.
def _register_snippet(name: str, source: str) -> None:
    cache[name] = (len(source), None, [f"{line}\n" for line in source.removesuffix("\n").split("\n")], name)


def _register_snippets() -> None:
    import sys

    for name, source in vars(sys).pop("_snippet_sources", {}).items():
        _register_snippet(name, source)


_register_snippets()
