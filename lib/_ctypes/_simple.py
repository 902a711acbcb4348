"""c_int, c_char_p and their kin."""

from ._data import CArgObject, CType, Storage, _CData, blank, keep, load_address, over, storage_of
from ._scalars import SCALARS, Scalar


def code_of(ctype: object) -> str | None:
    """The `_type_` of a simple type, and None for any other."""
    return ctype._type_ if isinstance(ctype, PyCSimpleType) and storage_of(ctype) else None


def _points_to(value: object, code: str) -> bool:
    if isinstance(value, CArgObject):
        return code_of(type(value._obj)) == code
    return isinstance(value, _CData) and code_of(getattr(value, "_type_", None)) == code


class PyCSimpleType(CType):
    def __init__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, object], **options: object) -> None:
        super().__init__(name, bases, namespace, **options)
        if bases == (_CData,):
            return
        if not hasattr(cls, "_type_"):
            raise AttributeError("class must define a '_type_' attribute")
        if not isinstance(cls._type_, str):
            raise TypeError("class must define a '_type_' string attribute")
        if cls._type_ not in SCALARS:
            raise AttributeError(f"class must define a '_type_' attribute which must be one of {''.join(SCALARS)!r}")
        cls._b_use(SCALARS[cls._type_])
        if type(cls) is PyCSimpleType and (swapped := cls._b_scalar_.swapped()):
            other = type.__new__(PyCSimpleType, f"{name}_be", bases, {"_type_": cls._type_, "__module__": cls.__module__})
            other._b_use(swapped)
            cls.__ctype_le__ = other.__ctype_le__ = cls
            cls.__ctype_be__ = other.__ctype_be__ = other

    def _b_use(cls, scalar: Scalar) -> None:
        cls._b_scalar_ = scalar
        cls._b_storage_ = Storage(scalar.size, scalar.size, scalar.format, scalar.shape)
        cls._b_storage_.has_pointers = scalar.is_pointer

    def _b_convert(cls, value: object) -> object:
        code = cls._type_
        if code == "P":
            if isinstance(value, (int, bytes, str, CArgObject)) or value is None:
                return _holding(cls, value) if isinstance(value, int) else value
            return value if isinstance(value, _CData) and value._b_as_address() is not None else NotImplemented
        if code in "zZ":
            text_type, character = (bytes, "c") if code == "z" else (str, "u")
            fits = value is None or isinstance(value, text_type) or _points_to(value, character)
            return value if fits else NotImplemented
        try:
            return _holding(cls, value)
        except TypeError:
            if hasattr(value, "_as_parameter_"):
                return NotImplemented
            raise

    def _b_refusal(cls, value: object) -> TypeError:
        name = {"P": "c_void_p", "z": "c_char_p", "Z": "c_wchar_p"}[cls._type_]
        return TypeError(f"{type(value).__name__!r} object cannot be interpreted as ctypes.{name}")

    def _b_load(cls, memory: memoryview, base: _CData | None) -> object:
        return cls._b_scalar_.load(memory) if cls.__base__ is _SimpleCData else over(cls, memory, base)

    def _b_store(cls, memory: memoryview, value: object) -> object:
        return super()._b_store(memory, value) if isinstance(value, _CData) else cls._b_scalar_.store(memory, value)


def _holding(ctype: PyCSimpleType, value: object) -> _SimpleCData:
    instance = blank(ctype)
    _SimpleCData.value.fset(instance, value)
    return instance


class _SimpleCData(_CData, metaclass=PyCSimpleType):
    __slots__ = ()

    def __init__(self, *value: object) -> None:
        if len(value) > 1:
            raise TypeError(f"__init__ expected at most 1 argument, got {len(value)}")
        if value:
            _SimpleCData.value.fset(self, value[0])

    @property
    def value(self) -> object:
        return self._b_scalar_.load(self._b_memory_[: self._b_scalar_.size])

    @value.setter
    def value(self, value: object) -> None:
        memory = self._b_memory_[: self._b_scalar_.size]
        keep(self, memory, self._b_scalar_.store(memory, value))

    @value.deleter
    def value(self) -> None:
        raise TypeError("can't delete attribute")

    def __bool__(self) -> bool:
        return any(self._b_memory_)

    def __repr__(self) -> str:
        if type(self).__base__ is _SimpleCData:
            return f"{type(self).__name__}({self.value!r})"
        return f"<{type(self).__name__} object at {id(self):#x}>"

    def __ctypes_from_outparam__(self) -> object:
        return self.value if type(self).__base__ is _SimpleCData else self

    def _b_as_address(self) -> int | None:
        return load_address(self._b_memory_) if self._type_ in "zZP" else None
