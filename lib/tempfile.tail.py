

# Taipan's addition: cleaning up must not mend permissions by path, since any folder on that path may have become a
# link meanwhile. Folders are unlocked through descriptors, and shutil.rmtree does all the removing.
def _open_unlocked(name: str, parent: int | None) -> int:
    flags = _os.O_DIRECTORY | _os.O_NOFOLLOW
    try:
        folder = _os.open(name, flags, dir_fd=parent)
    except PermissionError:
        handle = _os.open(name, flags | _os.O_PATH, dir_fd=parent)
        try:
            _os.chmod(f"/proc/self/fd/{handle}", 0o700)
        finally:
            _os.close(handle)
        folder = _os.open(name, flags, dir_fd=parent)
    try:
        _os.fchmod(folder, 0o700)
    except PermissionError:
        pass  # It is someone else's, but what is in it may not be.
    return folder


def _unlock_folders(top: str) -> None:
    way_down: list[tuple[int | None, list[str]]] = [(None, [top])]
    try:
        while way_down:
            parent, names = way_down[-1]
            if not names:
                way_down.pop()
                if parent is not None:
                    _os.close(parent)
                continue
            try:
                way_down.append((folder := _open_unlocked(names.pop(), parent), inner := []))
                with _os.scandir(folder) as entries:
                    inner += (entry.name for entry in entries if entry.is_dir(follow_symlinks=False))
            except OSError:
                pass  # Removing it will report the error.
    finally:
        for folder, _ in way_down[1:]:
            _os.close(folder)


def _remove_tree(cls: type, name: str, ignore_errors: bool = False, repeated: bool = False) -> None:
    was_denied = False

    def on_error(function: object, path: str, error: OSError) -> None:
        nonlocal was_denied
        was_denied |= isinstance(error, PermissionError) and not repeated
        if not (was_denied or ignore_errors or isinstance(error, FileNotFoundError)):
            raise error

    _shutil.rmtree(name, onexc=on_error)
    if was_denied:
        _unlock_folders(name)
        cls._rmtree(name, ignore_errors, repeated=True)


if _shutil.rmtree.avoids_symlink_attacks:
    TemporaryDirectory._rmtree = classmethod(_remove_tree)
