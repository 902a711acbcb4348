"""Named shared memory, which on Linux is a file in /dev/shm."""

import errno
import os


def _file(name: str) -> str:
    stem = name.lstrip("/")
    if stem in ("", ".", "..") or "/" in stem:
        raise OSError(errno.EINVAL, os.strerror(errno.EINVAL), name)
    return f"/dev/shm/{stem}"


def shm_open(path: str, flags: int, mode: int = 0o777) -> int:
    return os.open(_file(path), flags | os.O_NOFOLLOW, mode)


def shm_unlink(path: str, /) -> None:
    os.unlink(_file(path))
