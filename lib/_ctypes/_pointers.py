"""Typed pointers."""

from _operator import index
from types import GenericAlias

from ._arrays import Array, joined
from ._data import CArgObject, CType, _CData, addressof, byref, keep, load_address, over, pointer_storage, storage_of
from ._data import store_address, view_at
from ._simple import code_of


class PyCPointerType(CType):
    def __init__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, object], **options: object) -> None:
        super().__init__(name, bases, namespace, **options)
        if bases != (_CData,):
            cls._b_storage_ = pointer_storage("B")
        if "_type_" in namespace:
            cls.set_type(namespace["_type_"])

    def set_type(cls, target: CType) -> None:
        if not isinstance(target, type):
            raise TypeError("_type_ must be a type")
        if storage_of(target) is None:
            raise TypeError("_type_ must have storage info")
        cls._type_ = target
        cls._b_storage_.format = f"&{target._b_storage_.format}"
        if not hasattr(target, "__pointer_type__"):
            target.__pointer_type__ = cls

    def _b_convert(cls, value: object) -> object:
        if isinstance(value, cls._type_):
            return byref(value)
        is_reference = isinstance(value, CArgObject) and isinstance(value._obj, cls._type_)
        is_alike = isinstance(value, (Array, _Pointer)) and issubclass(value._type_, cls._type_)
        return value if value is None or is_reference or is_alike else NotImplemented

    def _b_store(cls, memory: memoryview, value: object) -> object:
        if value is None or isinstance(value, Array) and value._type_ is cls._type_:
            store_address(memory, 0 if value is None else addressof(value))
            return value
        return super()._b_store(memory, value)


class _Pointer(_CData, metaclass=PyCPointerType):
    __slots__ = ()
    __class_getitem__ = classmethod(GenericAlias)

    def __init__(self, target: _CData | None = None, /) -> None:
        if not hasattr(self, "_type_"):
            raise TypeError("Cannot create instance: has no _type_")
        if target is not None:
            self.contents = target

    @property
    def contents(self) -> _CData:
        return over(self._type_, self._b_items(0), self)

    @contents.setter
    def contents(self, target: _CData) -> None:
        if not isinstance(target, self._type_):
            raise TypeError(f"expected {self._type_.__name__} instead of {type(target).__name__}")
        store_address(self._b_memory_, addressof(target))
        keep(self, self._b_memory_, target)

    def __bool__(self) -> bool:
        return self._b_as_address() != 0

    def __getitem__(self, key: int | slice) -> object:
        if not isinstance(key, slice):
            return self._type_._b_load(self._b_items(key), self)
        step = 1 if key.step is None else index(key.step)
        if step == 0:
            raise ValueError("slice step cannot be zero")
        if key.start is None and step < 0:
            raise ValueError("slice start is required for step < 0")
        if key.stop is None:
            raise ValueError("slice stop is required")
        positions = range(key.start or 0, key.stop, step)
        if step == 1 and code_of(self._type_) == "c":
            return bytes(self._b_items(positions.start, len(positions)))
        return joined(self._type_, [_Pointer.__getitem__(self, position) for position in positions])

    def __setitem__(self, key: int, value: object) -> None:
        memory = self._b_items(key)
        keep(self, memory, self._type_._b_store(memory, value))

    def __delitem__(self, key: int) -> None:
        raise TypeError("Pointer does not support item deletion")

    def _b_items(self, position: int, count: int = 1) -> memoryview:
        if not hasattr(position, "__index__"):
            raise TypeError("Pointer indices must be integer")
        if not self:
            raise ValueError("NULL pointer access")
        size = self._type_._b_storage_.size
        return view_at(self._b_as_address() + index(position) * size, count * size)

    def _b_as_address(self) -> int:
        return load_address(self._b_memory_)
