"""Handles and single keys, over Taipan's portable host. A handle is the same number as its descriptor."""

import _terminal
import os
import select
import sys

_ECHO_AND_LINES: int = 0xB


def get_osfhandle(fd: int, /) -> int:
    os.fstat(fd)
    return fd


def open_osfhandle(handle: int, flags: int, /) -> int:
    return get_osfhandle(handle)


def setmode(fd: int, mode: int, /) -> int:
    """Every descriptor is binary, and stays so."""
    get_osfhandle(fd)
    return os.O_BINARY


def _raw_settings() -> list[object]:
    """Makes the console give keys as they are typed, and returns its settings as they were."""
    usual = _terminal.tcgetattr(0)
    _terminal.tcsetattr(0, _terminal.TCSANOW, [*usual[:3], usual[3] & ~_ECHO_AND_LINES, *usual[4:]])
    return usual


def kbhit() -> bool:
    """Whether a key is waiting. The console stays raw until it has been read."""
    _raw_settings()
    return bool(select.select([0], [], [], 0)[0])


def getwch() -> str:
    """Read one key without showing it. A key such as an arrow comes as a terminal's escape sequence."""
    usual = _raw_settings()
    try:
        data = os.read(0, 1)
        while data and data[0] >= 0xC0 and data.decode(errors="ignore") == "" and len(data) < 4:
            data += os.read(0, 1)
        return data.decode(errors="replace")
    finally:
        _terminal.tcsetattr(0, _terminal.TCSANOW, [*usual[:3], usual[3] | _ECHO_AND_LINES, *usual[4:]])


def getch() -> bytes:
    return getwch().encode()


def putwch(character: str, /) -> None:
    os.write(2 if sys.__stderr__.isatty() else 1, character.encode())


def putch(character: bytes, /) -> None:
    putwch(character.decode("latin-1"))
