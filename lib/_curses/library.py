"""The system's ncurses, and calls into it."""

import os
import sys
from collections.abc import Callable
from functools import cache
from operator import index

ERR, OK = -1, 0


class error(Exception):
    """A function of ncurses has failed."""

    __module__ = "_curses"


def load(name: str, module: str) -> "ctypes.CDLL":
    try:
        import ctypes

        if sys.platform == "linux":
            return ctypes.CDLL(f"lib{name}w.so.6", os.RTLD_NOW)
        reason = "it is supported only on Linux"
    except (ImportError, OSError) as problem:
        reason = str(problem)
    raise ModuleNotFoundError(f"No module named {module!r}: {reason}", name=module)


ncurses = load("ncurses", "_curses")

import ctypes

libc = ctypes.CDLL(None)
# What has been set up: "setupterm", "initscr" and "start_color".
started: set[str] = set()


def require(step: str) -> None:
    if step not in started:
        raise error("must call (at least) setupterm() first" if step == "setupterm" else f"must call {step}() first")


@cache
def function(name: str, result: type | None = ctypes.c_int, library: ctypes.CDLL = ncurses) -> Callable:
    found = library[name]
    found.restype = result
    return found


def check(name: str, *args: object) -> None:
    if function(name)(*args) == ERR:
        raise error(f"{name}() returned ERR")


def pointer_from(name: str, *args: object, library: ctypes.CDLL = ncurses) -> ctypes.c_void_p:
    if not (address := function(name, ctypes.c_void_p, library)(*args)):
        raise error(f"{name}() returned NULL")
    return ctypes.c_void_p(address)


def integer(value: int, bits: int = 32) -> int:
    """ctypes would pass a string as a pointer, and cut a large number short."""
    value = index(value)
    if not -(1 << bits - 1) <= value < 1 << bits - 1:
        raise OverflowError(f"Python int too large to convert to C {'int' if bits == 32 else 'short'}")
    return value


def attributes(value: int) -> ctypes.c_uint:
    return ctypes.c_uint(index(value))


def cell(character: int | str | bytes, attribute: int = 0, encoding: str = "utf-8") -> ctypes.c_uint:
    """A `chtype`: one byte, with its attributes."""
    if isinstance(character, str | bytes) and len(character) == 1:
        data = character.encode(encoding) if isinstance(character, str) else character
        if len(data) != 1:
            raise OverflowError("byte doesn't fit in chtype")
        character = data[0]
    elif not isinstance(character, int):
        raise TypeError(f"expect int or bytes or str of length 1, got {type(character).__name__}")
    if not 0 <= character < 1 << 32:
        raise OverflowError("int doesn't fit in chtype")
    return attributes(character | attribute)


def text(value: str | bytes) -> str | bytes:
    if not isinstance(value, str | bytes):
        raise TypeError(f"expect bytes or str, got {type(value).__name__}")
    if ("\0" if isinstance(value, str) else b"\0") in value:
        raise ValueError("embedded null character")
    return value


def variable(name: str) -> int:
    return ctypes.c_int.in_dll(ncurses, name).value


def with_stream[T](descriptor: int, mode: bytes, action: Callable[[ctypes.c_void_p], T]) -> T:
    """Run an action on a `FILE *` for a copy of the descriptor."""
    stream = pointer_from("fdopen", os.dup(descriptor), mode, library=libc)
    try:
        return action(stream)
    finally:
        libc.fclose(stream)
