"""C's data types and calls, for ctypes. Every value is a view of bytes that do not move."""

from ._arrays import Array
from ._data import _unpickle, addressof, alignment, buffer_info, byref, resize, sizeof
from ._functions import (
    CTYPES_MAX_ARGCOUNT,
    FUNCFLAG_CDECL,
    FUNCFLAG_PYTHONAPI,
    FUNCFLAG_USE_ERRNO,
    FUNCFLAG_USE_LASTERROR,
    ArgumentError,
    CFuncPtr,
    get_errno,
    set_errno,
)
from ._intrinsics import _cast_addr, _memmove_addr, _memoryview_at_addr, _memset_addr, _string_at_addr, _wstring_at_addr
from ._libraries import RTLD_GLOBAL, RTLD_LOCAL, dlclose, dlopen, dlsym
from ._pointers import _Pointer
from ._scalars import IS_WINDOWS as _IS_WINDOWS
from ._simple import _SimpleCData
from ._structures import CField, Structure, Union

if _IS_WINDOWS:
    from ._windows import FUNCFLAG_STDCALL, COMError, CopyComPointer, FormatError, FreeLibrary, LoadLibrary
    from ._windows import _check_HRESULT, get_last_error, set_last_error

SIZEOF_TIME_T: int = 8

for _exported in Array, CFuncPtr, Structure, Union, _Pointer, _SimpleCData, _SimpleCData.__base__:
    _exported.__module__ = __name__
ArgumentError.__module__ = CField.__module__ = "ctypes"
