"""What all of ctypes' types share.

A concrete type has a `Storage`. An instance has a byte view, `_b_memory_`, and may be part of another, `_b_base_`.
The outermost instance keeps alive, in `_objects`, whatever the pointers in its memory lead to.
"""

import sys
from _foreign import address_of, allocate, memory_at

type Shape = str | tuple[Shape, ...]

POINTER_SIZE: int = 8
ADDRESS_MASK: int = 2**64 - 1


class Storage:
    """`shape` says how a value is passed to C. It is None for what cannot be passed by value."""

    def __init__(self, size: int, align: int, format: str, shape: Shape | None, dimensions: tuple[int, ...] = ()) -> None:
        self.size = size
        self.align = align
        self.format = format
        self.shape = shape
        self.dimensions = dimensions
        self.has_pointers = False
        # A structure's fields may be set only until it is first used.
        self.is_final = False


def pointer_storage(format: str) -> Storage:
    storage = Storage(POINTER_SIZE, POINTER_SIZE, format, "uint64")
    storage.has_pointers = True
    return storage


def storage_of(ctype: object) -> Storage | None:
    return ctype._b_storage_ if isinstance(ctype, CType) else None


def view_at(address: int, size: int) -> memoryview:
    if address == 0 and size > 0:
        raise ValueError("NULL pointer access")
    return memoryview(memory_at(address & ADDRESS_MASK, size))


def load_address(memory: memoryview | bytes) -> int:
    return int.from_bytes(memory[:POINTER_SIZE], sys.byteorder)


def store_address(memory: memoryview, address: int) -> None:
    memory[:POINTER_SIZE] = (address & ADDRESS_MASK).to_bytes(POINTER_SIZE, sys.byteorder)


def over(ctype: CType, memory: memoryview, base: _CData | None = None) -> _CData:
    """An instance that uses the memory given."""
    instance = object.__new__(ctype)
    ctype._b_storage_.is_final = True
    for slot, value in zip(_SLOTS, (memory, base, None, 0)):
        slot.__set__(instance, value)
    return instance


def blank(ctype: CType) -> _CData:
    instance = over(ctype, memoryview(allocate(ctype._b_size())))
    _CData._b_needsfree_.__set__(instance, 1)
    return instance


def keep(owner: _CData, memory: memoryview, referent: object) -> None:
    """Keeps alive what a pointer that lies in `memory` leads to."""
    if referent is None:
        return
    while owner._b_base_ is not None:
        owner = owner._b_base_
    if owner._objects is None:
        _CData._objects.__set__(owner, {})
    owner._objects[address_of(memory), len(memory)] = referent


def referents_of(instance: _CData) -> object:
    while instance._b_base_ is not None:
        instance = instance._b_base_
    return instance._objects and list(instance._objects.values())


class CType(type):
    _b_storage_: Storage | None = None

    def __mul__(cls, length: int) -> CType:
        from ._arrays import array_type

        return array_type(cls, length) if hasattr(length, "__index__") else NotImplemented

    __rmul__ = __mul__

    @property
    def __pointer_type__(cls) -> CType:
        if "_b_pointer_type_" not in vars(cls):
            raise AttributeError(f"{cls!r} has no attribute '__pointer_type__'")
        return cls._b_pointer_type_

    @__pointer_type__.setter
    def __pointer_type__(cls, pointer_type: CType) -> None:
        cls._b_pointer_type_ = pointer_type

    @__pointer_type__.deleter
    def __pointer_type__(cls) -> None:
        del cls._b_pointer_type_

    def from_address(cls, address: int) -> _CData:
        if not isinstance(address, int):
            raise TypeError("integer expected")
        sys.audit("ctypes.cdata", address)
        return over(cls, view_at(address, cls._b_size()))

    def from_buffer(cls, source: object, offset: int = 0) -> _CData:
        view = memoryview(source)
        if view.readonly:
            raise TypeError("underlying buffer is not writable")
        if not view.c_contiguous:
            raise TypeError("underlying buffer is not C contiguous")
        instance = over(cls, cls._b_part(view, offset))
        _CData._objects.__set__(instance, {"buffer": view})
        return instance

    def from_buffer_copy(cls, source: object, offset: int = 0) -> _CData:
        instance = blank(cls)
        instance._b_memory_[:] = cls._b_part(memoryview(source), offset)
        return instance

    def in_dll(cls, library: object, name: str) -> _CData:
        from ._libraries import find_symbol

        return cls.from_address(find_symbol(library, name, ValueError))

    def from_param(cls, value: object) -> object:
        if isinstance(value, cls):
            return value
        if (converted := cls._b_convert(value)) is not NotImplemented:
            return converted
        if hasattr(value, "_as_parameter_"):
            return CType.from_param(cls, value._as_parameter_)
        raise cls._b_refusal(value)

    def _b_convert(cls, value: object) -> object:
        """Gives an argument that stands for a value of another type, or NotImplemented."""
        return NotImplemented

    def _b_refusal(cls, value: object) -> TypeError:
        found = f"pointer to {type(value._obj).__name__}" if isinstance(value, CArgObject) else type(value).__name__
        return TypeError(f"expected {cls.__name__} instance instead of {found}")

    def _b_size(cls) -> int:
        if cls._b_storage_ is None:
            raise TypeError("abstract class")
        return cls._b_storage_.size

    def _b_part(cls, view: memoryview, offset: int) -> memoryview:
        end = offset + cls._b_size()
        if offset < 0:
            raise ValueError("offset cannot be negative")
        if view.nbytes < end:
            raise ValueError(f"Buffer size too small ({view.nbytes} instead of at least {end} bytes)")
        return view.cast("B")[offset:end]

    def _b_load(cls, memory: memoryview, base: _CData | None) -> object:
        """The value of a field or an item of this type."""
        return over(cls, memory, base)

    def _b_store(cls, memory: memoryview, value: object) -> object:
        """Sets a field or an item of this type, and gives what must be kept alive."""
        if isinstance(value, tuple):
            value = cls(*value)
        if isinstance(value, cls):
            memory[:] = value._b_memory_[: len(memory)]
            return referents_of(value)
        if isinstance(value, _CData):
            raise TypeError(f"incompatible types, {type(value).__name__} instance instead of {cls.__name__} instance")
        raise TypeError(f"expected {cls.__name__} instance, got {type(value).__name__}")


class _CData:
    __slots__ = ("_b_memory_", "_b_base_", "_objects", "_b_needsfree_")

    def __new__(cls, *args: object, **kwargs: object) -> _CData:
        if storage_of(cls) is None:
            raise TypeError("abstract class")
        return blank(cls)

    def __buffer__(self, flags: int) -> memoryview:
        storage = type(self)._b_storage_
        if len(storage.format) == 2 and storage.format[1] in "cbBhHiIqQfd?" and storage.format[0] == "<":
            if 0 < len(self._b_memory_) == storage.size:
                return self._b_memory_.cast(storage.format[1], storage.dimensions)
        return self._b_memory_[:]

    def __hash__(self) -> int:
        raise TypeError("unhashable type")

    def __ctypes_from_outparam__(self) -> object:
        return self

    def __reduce__(self) -> tuple[object, ...]:
        if type(self)._b_storage_.has_pointers:
            raise ValueError("ctypes objects containing pointers cannot be pickled")
        return _unpickle, (type(self), (self.__dict__, bytes(self._b_memory_)))

    def __setstate__(self, attributes: dict[str, object], data: bytes) -> None:
        size = min(len(data), len(self._b_memory_))
        self._b_memory_[:size] = data[:size]
        self.__dict__.update(attributes)

    def _b_as_address(self) -> int | None:
        """What this is where C expects a `void*`, if it may stand there."""
        return None


# Set through their descriptors, since a subclass may have its own __setattr__.
_SLOTS: list[object] = [getattr(_CData, name) for name in _CData.__slots__]


class CArgObject:
    """What byref() gives."""

    def __init__(self, instance: _CData, address: int) -> None:
        self._obj = instance
        self._b_address_ = address

    def __repr__(self) -> str:
        return f"<cparam 'P' ({self._b_address_:#x})>"


def _unpickle(ctype: CType, state: tuple[object, ...]) -> _CData:
    instance = ctype.__new__(ctype)
    instance.__setstate__(*state)
    return instance


def _require_instance(function: str, value: object) -> None:
    if not isinstance(value, _CData):
        raise TypeError(f"{function} must be _ctypes._CData, not {type(value).__name__}")


def addressof(instance: _CData, /) -> int:
    _require_instance("addressof() argument", instance)
    return address_of(instance._b_memory_)


def byref(instance: _CData, offset: int = 0, /) -> CArgObject:
    _require_instance("byref() argument 1", instance)
    return CArgObject(instance, address_of(instance._b_memory_) + offset)


def sizeof(value: object, /) -> int:
    if isinstance(value, _CData):
        return len(value._b_memory_)
    if storage_of(value) is None:
        raise TypeError("this type has no size")
    return value._b_storage_.size


def alignment(value: object, /) -> int:
    if (storage := storage_of(value) or storage_of(type(value))) is None:
        raise TypeError("no alignment info")
    return storage.align


def buffer_info(value: object, /) -> tuple[str, int, tuple[int, ...]]:
    if (storage := storage_of(value) or storage_of(type(value))) is None:
        raise TypeError("not a ctypes type or object")
    return storage.format, len(storage.dimensions), storage.dimensions


def resize(instance: _CData, size: int, /) -> None:
    _require_instance("resize() argument 1", instance)
    if size < sizeof(type(instance)):
        raise ValueError(f"minimum size is {sizeof(type(instance))}")
    if not instance._b_needsfree_:
        raise ValueError("Memory cannot be resized because this object doesn't own it")
    memory, kept = memoryview(allocate(size)), instance._b_memory_[:size]
    memory[: len(kept)] = kept
    _CData._b_memory_.__set__(instance, memory)
