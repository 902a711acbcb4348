"""Function pointers: calls from Python to C, and back."""

import _imp
import sys
import _foreign
import _thread
from collections.abc import Callable, Sequence
from errno import ESRCH

from ._arrays import Array
from ._data import CArgObject, CType, Shape, _CData, keep, load_address, pointer_storage, storage_of
from ._data import store_address
from ._intrinsics import INTRINSICS
from ._libraries import find_symbol, is_about_python_thread
from ._scalars import IS_WINDOWS, SCALARS

if IS_WINDOWS:
    from ._windows import swap_last_error

FUNCFLAG_CDECL: int = 1
FUNCFLAG_PYTHONAPI: int = 4
FUNCFLAG_USE_ERRNO: int = 8
FUNCFLAG_USE_LASTERROR: int = 16
CTYPES_MAX_ARGCOUNT: int = 1024

_INPUT, _OUTPUT, _ZERO_BY_DEFAULT = 1, 2, 4

_this_thread = _thread._local()
_signatures: dict[tuple[Shape, tuple[Shape, ...]], _foreign.Signature] = {}


class ArgumentError(Exception):
    pass


def get_errno() -> int:
    return getattr(_this_thread, "errno", 0)


def set_errno(value: int, /) -> int:
    previous, _this_thread.errno = get_errno(), value
    return previous


def _signature(result: Shape, parameters: tuple[Shape, ...]) -> _foreign.Signature:
    if (result, parameters) not in _signatures:
        _signatures[result, parameters] = _foreign.signature(result, parameters)
    return _signatures[result, parameters]


def _shape(ctype: CType | None) -> Shape:
    if ctype is None:
        return "void"
    if issubclass(ctype, Array) or ctype._b_storage_.shape is None:
        raise NotImplementedError(f"passing {ctype.__name__} by value is not supported")
    return ctype._b_storage_.shape


def _argument(value: object, position: int) -> tuple[Shape, memoryview, object]:
    """How a value is passed, its bytes, and what must live through the call."""
    if isinstance(value, _CData) and not isinstance(value, Array):
        return _shape(type(value)), value._b_memory_, value
    if isinstance(value, (Array, CArgObject)):
        scalar, plain = SCALARS["P"], value._b_as_address() if isinstance(value, Array) else value._b_address_
    elif value is None or isinstance(value, (bytes, str, int)):
        scalar, plain = SCALARS["i" if isinstance(value, int) else "Z" if isinstance(value, str) else "z"], value
    elif hasattr(value, "_as_parameter_"):
        return _argument(value._as_parameter_, position)
    else:
        raise TypeError(f"Don't know how to convert parameter {position}")
    memory = memoryview(bytearray(scalar.size))
    return scalar.shape, memory, (value, scalar.store(memory, plain))


def _value(ctype: CType, data: bytes) -> object:
    return ctype._b_load(memoryview(bytearray(data)), None)


def _check_argtypes(argtypes: Sequence[object]) -> None:
    for position, ctype in enumerate(argtypes, 1):
        if not hasattr(ctype, "from_param"):
            raise TypeError(f"item {position} in _argtypes_ has no from_param method")


def _make_callback(function: Callable[..., object], restype: CType | None, argtypes: Sequence[CType]) -> _foreign.Callback:
    if restype is not None and not hasattr(restype, "_b_scalar_"):
        raise TypeError("invalid result type for callback function")
    size = 0 if restype is None else restype._b_size()
    # C may use what a result points to at any later time.
    results = []

    def run(*arguments: bytes) -> memoryview:
        result = function(*map(_value, argtypes, arguments))
        memory = memoryview(bytearray(size))
        if restype is not None and (referent := restype._b_scalar_.store(memory, result)) is not None:
            results.append(referent)
        return memory

    return _signature(_shape(restype), tuple(map(_shape, argtypes))).callback(run, size)


class PyCFuncPtrType(CType):
    def __init__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, object], **options: object) -> None:
        super().__init__(name, bases, namespace, **options)
        if bases == (_CData,):
            return
        if not isinstance(getattr(cls, "_flags_", None), int):
            raise TypeError("class must define _flags_ which must be an integer")
        _check_argtypes(cls._argtypes_ or ())
        cls._b_storage_ = pointer_storage("X{}")


class CFuncPtr(_CData, metaclass=PyCFuncPtrType):
    _argtypes_: Sequence[CType] | None = None
    _restype_: object = int
    _paramflags: tuple[tuple[object, ...], ...] | None = None
    errcheck: Callable[..., object] | None = None

    def __init__(self, source: object = 0, paramflags: tuple[tuple[object, ...], ...] | None = None, /) -> None:
        if paramflags is not None and len(paramflags) != len(self._argtypes_ or ()):
            raise ValueError("paramflags must have the same length as argtypes")
        self._paramflags = paramflags
        if isinstance(source, int):
            address, referent = source, None
        elif isinstance(source, tuple):
            address, referent = find_symbol(source[1], source[0], AttributeError), source[1]
        elif not callable(source):
            raise TypeError("argument must be callable or integer function address")
        elif self._argtypes_ is None:
            raise TypeError("cannot construct instance of this class: no argtypes")
        else:
            referent = _make_callback(source, self._restype_, self._argtypes_)
            address = referent.address
        store_address(self._b_memory_, address)
        keep(self, self._b_memory_, referent)

    @property
    def argtypes(self) -> Sequence[CType] | None:
        return self._argtypes_

    @argtypes.setter
    def argtypes(self, argtypes: Sequence[CType] | None) -> None:
        _check_argtypes(argtypes or ())
        self._argtypes_ = argtypes

    @property
    def restype(self) -> object:
        return self._restype_

    @restype.setter
    def restype(self, restype: object) -> None:
        if restype is not None and not callable(restype):
            raise TypeError("restype must be a type, a callable, or None")
        self._restype_ = restype

    def __bool__(self) -> bool:
        return self._b_as_address() != 0

    def __repr__(self) -> str:
        return f"<{type(self).__name__} object at {id(self):#x}>"

    def __call__(self, /, *arguments: object, **named: object) -> object:
        if self._paramflags is not None:
            arguments = self._b_bind(list(arguments), named)
        result = self._b_call(arguments)
        if self.errcheck is not None and (checked := self.errcheck(result, self, arguments)) is not arguments:
            return checked
        outputs = [
            argument if flags & _INPUT else argument.__ctypes_from_outparam__()
            for (flags, *_), argument in zip(self._paramflags or (), arguments)
            if flags & _OUTPUT
        ]
        return result if not outputs else outputs[0] if len(outputs) == 1 else tuple(outputs)

    def _b_bind(self, given: list[object], named: dict[str, object]) -> tuple[object, ...]:
        bound = []
        for (flags, *details), ctype in zip(self._paramflags, self._argtypes_):
            name, default = details[0] if details else None, details[1:]
            if flags & _ZERO_BY_DEFAULT:
                bound.append(default[0] if default else 0)
            elif flags == _OUTPUT:
                bound.append(default[0] if default else ctype() if issubclass(ctype, Array) else ctype._type_())
            elif given or name in named or default:
                bound.append(given.pop(0) if given else named.pop(name) if name in named else default[0])
            else:
                raise TypeError(f"required argument {name!r} missing" if name else "not enough arguments")
        if given or named:
            raise TypeError(f"call takes exactly {len(bound)} arguments ({len(bound) + len(given) + len(named)} given)")
        return tuple(bound)

    def _b_arguments(self, arguments: tuple[object, ...]) -> list[tuple[Shape, memoryview, object]]:
        argtypes, converted = self._argtypes_ or (), []
        for position, value in enumerate(arguments):
            try:
                value = argtypes[position].from_param(value) if position < len(argtypes) else value
                converted.append(_argument(value, position + 1))
            except Exception as error:
                raise ArgumentError(f"argument {position + 1}: {type(error).__name__}: {error}") from None
        return converted

    def _b_call(self, arguments: tuple[object, ...]) -> object:
        address, restype, least = self._b_as_address(), self._restype_, len(self._argtypes_ or ())
        if len(arguments) < least:
            raise TypeError(f"this function takes at least {least} argument{'s' * (least != 1)} ({len(arguments)} given)")
        if len(arguments) > CTYPES_MAX_ARGCOUNT:
            raise ArgumentError(f"too many arguments ({len(arguments)}), maximum is {CTYPES_MAX_ARGCOUNT}")
        if address == 0:
            raise ValueError("NULL pointer access")
        if address in INTRINSICS:
            [(_, memory, holder)] = self._b_arguments(arguments[:1])
            return INTRINSICS[address](load_address(memory), holder, *arguments[1:])

        converted = self._b_arguments(arguments)
        if converted and is_about_python_thread(address, load_address(converted[0][1])):
            return ESRCH
        if self._flags_ & FUNCFLAG_PYTHONAPI and _imp._has_python_api():
            return self._b_call_python_api(arguments, converted)
        is_typed = restype is None or storage_of(restype) is not None
        signature = _signature(_shape(restype) if is_typed else "int32", tuple(shape for shape, _, _ in converted))
        uses_last_error = IS_WINDOWS and self._flags_ & FUNCFLAG_USE_LASTERROR
        if uses_last_error:
            swap_last_error()
        data, errno = signature.call(address, [memory for _, memory, _ in converted], get_errno())
        if uses_last_error:
            swap_last_error()
        if self._flags_ & FUNCFLAG_USE_ERRNO:
            set_errno(errno)
        if restype is None:
            return None
        result = _value(restype, data) if is_typed else restype(SCALARS["i"].load(data))
        # A result may point into an argument's copy, so this is not let go of before.
        converted.clear()
        return restype._check_retval_(result) if hasattr(restype, "_check_retval_") else result

    def _b_call_python_api(self, arguments: tuple[object, ...], converted: list[tuple[Shape, memoryview, object]]) -> object:
        """Through the layer for C extensions, where a py_object is a real `PyObject *`."""
        restype, kinds = self._restype_, [*(self._argtypes_ or ()), *map(type, arguments[len(self._argtypes_ or ()) :])]
        codes = [getattr(kind, "_type_", None) for kind in (restype, *kinds)]
        if len(converted) > 5 or any(code in ("f", "d", "g") for code in codes) or any(len(memory) > 8 for _, memory, _ in converted):
            raise TypeError("a function of Python's API can be given at most five integers, pointers and objects")
        words = [
            (SCALARS["O"].load(memory),) if code == "O" else int.from_bytes(memory, sys.byteorder, signed=True)
            for code, (_, memory, _) in zip(codes[1:], converted)
        ]
        result = _imp._call_python_api(self._b_as_address(), codes[0] == "O", *words)
        if restype is None or codes[0] == "O":
            return result if restype else None
        data = result.to_bytes(8, sys.byteorder, signed=True)
        return _value(restype, data) if storage_of(restype) is not None else restype(SCALARS["i"].load(data[:4]))

    def _b_as_address(self) -> int:
        return load_address(self._b_memory_)
