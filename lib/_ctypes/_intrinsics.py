"""The helpers that ctypes calls as if they were C. Those written here have addresses that no code can have."""

from _foreign import symbol
from collections.abc import Callable

from ._data import CType, _CData, blank, keep, referents_of, storage_of, store_address, view_at
from ._scalars import bytes_at, text_at


def _cast(address: int, holder: _CData, source: object, ctype: CType) -> _CData:
    if storage_of(ctype) is None or ctype._b_storage_.format[:2] not in ("<z", "<Z", "<P", "<O", "X{"):
        if not hasattr(ctype, "set_type"):
            raise TypeError(f"cast() argument 2 must be a pointer type, not {getattr(ctype, '__name__', ctype)}")
    result = blank(ctype)
    store_address(result._b_memory_, address)
    keep(result, result._b_memory_, (holder, source, isinstance(source, _CData) and referents_of(source)))
    return result


def _string_at(address: int, holder: object, size: int) -> bytes:
    if size < -1:
        raise SystemError("Negative size passed to PyBytes_FromStringAndSize")
    return bytes_at(address, size)


def _wstring_at(address: int, holder: object, size: int) -> str:
    return text_at(address, size)


def _memoryview_at(address: int, holder: object, size: int, is_read_only: bool) -> memoryview:
    if size < 0:
        raise ValueError(f"memoryview_at: size is negative (or overflowed): {size}")
    return view_at(address, size).toreadonly() if is_read_only else view_at(address, size)


# Each takes the address that its first argument stands for, what keeps that alive, and the other arguments.
INTRINSICS: dict[int, Callable[..., object]] = {1: _cast, 2: _string_at, 3: _wstring_at, 4: _memoryview_at}
_cast_addr, _string_at_addr, _wstring_at_addr, _memoryview_at_addr = INTRINSICS
_memmove_addr: int = symbol("memmove")
_memset_addr: int = symbol("memset")
