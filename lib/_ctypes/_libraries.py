"""Shared libraries and their symbols."""

import os
import sys
from _foreign import signature, symbol

from ._data import POINTER_SIZE, load_address
from ._scalars import IS_WINDOWS, SCALARS, bytes_at

if IS_WINDOWS:
    from ._windows import find_function

RTLD_LOCAL: int = 0
RTLD_GLOBAL: int = 0x100
_RTLD_NOW: int = 2

_two_words = signature("uint64", ("uint64", "uint64"))
# Looked up now, since a look-up clears the error that dlerror() reports.
_LINKER: dict[str, int] = {name: symbol(name) for name in ("dlopen", "dlsym", "dlclose", "dlerror") if not IS_WINDOWS}
_THREAD_FUNCTION_NAMES: set[str] = {
    *(f"pthread_{verb}{what}" for verb in ("get", "set") for what in ("name_np", "affinity_np", "schedparam")),
    *(f"pthread_{action}" for action in ("kill", "cancel", "getcpuclockid", "getattr_np")),
}
_thread_functions: set[int] = set()


def _call_linker(name: str, *arguments: int | bytes | None) -> int:
    words = [memoryview(bytearray(POINTER_SIZE)) for _ in range(2)]
    texts = [SCALARS["z"].store(word, argument) for word, argument in zip(words, arguments)]
    result, _ = _two_words.call(_LINKER[name], words, 0)
    texts.clear()
    return load_address(result)


def _problem() -> str:
    return os.fsdecode(bytes_at(message)) if (message := _call_linker("dlerror")) else "the dynamic linker failed"


def dlopen(name: str | bytes | None, mode: int = RTLD_LOCAL, /) -> int:
    sys.audit("ctypes.dlopen", name)
    if name is None and not _LINKER["dlopen"]:
        return 0  # An embedded interpreter has no linker, and `import ctypes` opens the program itself.
    if handle := _call_linker("dlopen", name and os.fsencode(name), mode | _RTLD_NOW):
        return handle
    raise OSError(_problem())


def dlclose(handle: int, /) -> None:
    if _call_linker("dlclose", handle) & 0xFFFFFFFF:
        raise OSError(_problem())


def dlsym(handle: int, name: str, /) -> int:
    if address := _call_linker("dlsym", handle, os.fsencode(name)):
        if os.fsdecode(name) in _THREAD_FUNCTION_NAMES:
            _thread_functions.add(address)
        return address
    raise OSError(_problem())


def find_symbol(library: object, name: str, error_type: type[Exception]) -> int:
    sys.audit("ctypes.dlsym", library, name)
    if IS_WINDOWS and isinstance(name, (str, bytes, int)):
        return find_function(library._handle, name, error_type)
    if not isinstance(name, (str, bytes)):
        raise TypeError("function name must be string or bytes object")
    try:
        return dlsym(library._handle, name)
    except OSError as error:
        if name in ("PyOS_getsig", "PyOS_setsig") and getattr(library, "_name", "") is None and library._handle:
            from . import _signals

            return getattr(_signals, name)._b_as_address()
        raise error_type(*error.args) from None


def is_about_python_thread(function: int, first_argument: int) -> bool:
    """A thread's ident is no pthread_t, as it is in CPython, and C would crash on it. trio passes one to name it."""
    return function in _thread_functions and first_argument in sys._current_frames()
