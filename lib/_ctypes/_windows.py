"""What ctypes has only on Windows: its DLLs and its error codes."""

import _thread
import sys
from _foreign import address_of, allocate, signature, symbol

from ._data import POINTER_SIZE, load_address
from ._scalars import SCALARS, WIDE_SIZE, decode_wide

FUNCFLAG_STDCALL: int = 0

_MODULE_NOT_FOUND: int = 126
_SYSTEM_MESSAGE_AS_IT_IS: int = 0x1200
_LONGEST_MESSAGE: int = 2048
_WORD_MASK: int = 0xFFFFFFFF

_seven_words = signature("uint64", ("uint64",) * 7)
# Looked up now, since a look-up changes the last error.
_KERNEL: dict[str, int] = {
    name: symbol(name)
    for name in ("LoadLibraryExW", "FreeLibrary", "GetProcAddress", "GetLastError", "SetLastError", "FormatMessageW")
}
_this_thread = _thread._local()


def _call(name: str, *arguments: int | str | bytes | None) -> int:
    words = [memoryview(bytearray(POINTER_SIZE)) for _ in range(7)]
    texts = [SCALARS["Z" if isinstance(value, str) else "z"].store(word, value) for word, value in zip(words, arguments)]
    result, _ = _seven_words.call(_KERNEL[name], words, 0)
    texts.clear()
    return load_address(result)


def _system_error() -> int:
    return SCALARS["i"].load(_call("GetLastError").to_bytes(POINTER_SIZE, "little")[:4])


def _os_error(code: int) -> OSError:
    return OSError(None, FormatError(code), None, code)


def get_last_error() -> int:
    return getattr(_this_thread, "error", 0)


def set_last_error(value: int, /) -> int:
    previous, _this_thread.error = get_last_error(), value
    return previous


def swap_last_error() -> None:
    _call("SetLastError", set_last_error(_system_error()) & _WORD_MASK)


def FormatError(code: int = 0, /) -> str:
    code = (code or _system_error()) & _WORD_MASK
    text = memoryview(allocate(WIDE_SIZE * _LONGEST_MESSAGE))
    length = _call("FormatMessageW", _SYSTEM_MESSAGE_AS_IT_IS, None, code, 0, address_of(text), _LONGEST_MESSAGE)
    return decode_wide(text[: WIDE_SIZE * (length & _WORD_MASK)]).rstrip() or "<no description>"


def LoadLibrary(name: str, flags: int = 0, /) -> int:
    if not isinstance(name, str):
        raise TypeError(f"LoadLibrary() argument 1 must be str, not {type(name).__name__}")
    sys.audit("ctypes.dlopen", name)
    if handle := _call("LoadLibraryExW", name, None, flags):
        return handle
    if (code := _system_error()) == _MODULE_NOT_FOUND:
        raise FileNotFoundError(f"Could not find module {name!r}, or one that it depends on")
    raise _os_error(code)


def FreeLibrary(handle: int, /) -> None:
    if not _call("FreeLibrary", handle) & _WORD_MASK:
        raise _os_error(_system_error())


def find_function(handle: int, name: str | bytes | int, error_type: type[Exception]) -> int:
    if address := _call("GetProcAddress", handle, name.encode() if isinstance(name, str) else name):
        return address
    raise error_type(f"function {name!r} not found")


def _check_HRESULT(result: int, /) -> int:
    if result < 0:
        raise _os_error(result)
    return result


class COMError(Exception):
    def __init__(self, hresult: int, text: str | None, details: object) -> None:
        super().__init__(hresult, text, details)
        self.hresult, self.text, self.details = hresult, text, details


def CopyComPointer(source: object, destination: object, /) -> int:
    raise NotImplementedError("COM objects are not supported")
