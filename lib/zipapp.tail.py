

# Taipan's addition: a copy is made executable when a Path names it too.
_copy_to = _copy_archive


def _copy_archive(archive: object, new_archive: object, interpreter: str | None = None) -> None:
    _copy_to(archive, os.fspath(new_archive) if isinstance(new_archive, os.PathLike) else new_archive, interpreter)
