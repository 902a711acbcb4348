"""Arrays of a fixed length."""

import sys
from _foreign import address_of
from _operator import index
from _weakref import ref
from types import GenericAlias

from ._data import CType, Storage, _CData, keep, storage_of
from ._scalars import WIDE_SIZE, decode_wide, encode_wide
from ._simple import code_of

# C passes anything larger in memory, whatever its members are.
_LARGEST_SHAPED: int = 4096

_array_types: dict[tuple[CType, int], ref[CType]] = {}


def array_type(item_type: CType, length: int) -> CType:
    key = item_type, index(length)
    if key[1] < 0:
        raise ValueError(f"Array length must be >= 0, not {length}")
    if key not in _array_types or (found := _array_types[key]()) is None:
        namespace = {"_type_": item_type, "_length_": key[1], "__module__": sys._getframemodulename(2)}
        found = PyCArrayType(f"{item_type.__name__}_Array_{length}", (Array,), namespace)
        _array_types[key] = ref(found, lambda gone: _array_types.get(key) is gone and _array_types.pop(key))
    return found


def joined(item_type: CType, items: list[object]) -> object:
    """A slice of characters is text."""
    return {"c": b"".join, "u": "".join}.get(code_of(item_type), list)(items)


def load_text(code: str, memory: memoryview) -> bytes | str:
    return bytes(memory).partition(b"\0")[0] if code == "c" else decode_wide(memory).partition("\0")[0]


def store_text(code: str, memory: memoryview, text: object) -> None:
    if not isinstance(text, bytes if code == "c" else str):
        raise TypeError(f"{'bytes' if code == 'c' else 'unicode string'} expected instead of {type(text).__name__} instance")
    data, end = (text, b"\0") if code == "c" else (encode_wide(text), bytes(WIDE_SIZE))
    if len(data) > len(memory):
        raise ValueError("byte string too long" if code == "c" else "string too long")
    data = (data + end)[: len(memory)]
    memory[: len(data)] = data


def _store_raw(array: Array, data: object) -> None:
    data = memoryview(data).tobytes()
    if len(data) > len(array._b_memory_):
        raise ValueError("byte string too long")
    array._b_memory_[: len(data)] = data


class PyCArrayType(CType):
    def __init__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, object], **options: object) -> None:
        super().__init__(name, bases, namespace, **options)
        if bases == (_CData,):
            return
        if not hasattr(cls, "_length_"):
            raise AttributeError("class must define a '_length_' attribute")
        if not isinstance(length := cls._length_, int):
            raise TypeError("The '_length_' attribute must be an integer")
        if length < 0:
            raise ValueError("The '_length_' attribute must not be negative")
        if not hasattr(cls, "_type_"):
            raise AttributeError("class must define a '_type_' attribute")
        if (item := storage_of(cls._type_)) is None:
            raise TypeError("_type_ must have storage info")
        if (size := item.size * length) > sys.maxsize or length > sys.maxsize:
            raise OverflowError("array too large")
        item.is_final = True
        shape = (item.shape,) * length if item.shape and 0 < size <= _LARGEST_SHAPED else None
        cls._b_storage_ = Storage(size, item.align, item.format, shape, (length, *item.dimensions))
        cls._b_storage_.has_pointers = item.has_pointers
        code = code_of(cls._type_)
        if code in ("c", "u") and not hasattr(cls, "value"):
            cls.value = property(
                lambda self: load_text(code, self._b_memory_), lambda self, text: store_text(code, self._b_memory_, text)
            )
        if code == "c" and not hasattr(cls, "raw"):
            cls.raw = property(lambda self: bytes(self._b_memory_), _store_raw)


class Array(_CData, metaclass=PyCArrayType):
    __slots__ = ()
    __class_getitem__ = classmethod(GenericAlias)

    def __init__(self, *items: object) -> None:
        for position, item in enumerate(items):
            Array.__setitem__(self, position, item)

    def __len__(self) -> int:
        return self._length_

    def __getitem__(self, key: int | slice) -> object:
        if not isinstance(key, slice):
            return self._type_._b_load(self._b_item(key), self)
        if code_of(self._type_) == "c":
            return bytes(self._b_memory_[: self._length_][key])
        return joined(self._type_, [Array.__getitem__(self, position) for position in range(self._length_)[key]])

    def __setitem__(self, key: int | slice, value: object) -> None:
        if not isinstance(key, slice):
            memory = self._b_item(key)
            return keep(self, memory, self._type_._b_store(memory, value))
        positions = range(self._length_)[key]
        if not hasattr(value, "__len__") or len(value) != len(positions):
            raise ValueError("Can only assign sequence of same size")
        for position, item in zip(positions, value):
            Array.__setitem__(self, position, item)

    def __delitem__(self, key: int | slice) -> None:
        raise TypeError("Array does not support item deletion")

    def _b_item(self, key: int) -> memoryview:
        if not hasattr(key, "__index__"):
            raise TypeError("indices must be integers")
        if not -self._length_ <= index(key) < self._length_:
            raise IndexError("invalid index")
        size = self._type_._b_storage_.size
        start = index(key) % self._length_ * size
        return self._b_memory_[start : start + size]

    def _b_as_address(self) -> int:
        return address_of(self._b_memory_)
