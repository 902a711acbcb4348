"""Structures and unions. ctypes._layout says where their fields lie."""

from collections.abc import Sequence

from ._arrays import PyCArrayType, load_text, store_text
from ._data import CType, Shape, Storage, _CData, keep, storage_of
from ._scalars import Integer
from ._simple import code_of


class CField:
    def __init__(
        self,
        *,
        name: str,
        type: CType,
        byte_size: int,
        byte_offset: int,
        index: int,
        _internal_use: bool,
        bit_size: int | None = None,
        bit_offset: int | None = None,
    ) -> None:
        if not isinstance(name, str):
            raise TypeError(f"field {name!r}: name must be a string")
        if bit_size is not None and not isinstance(getattr(type, "_b_scalar_", None), Integer):
            raise TypeError(f"bit fields not allowed for type {type.__name__}")
        self.name = name
        self.type = type
        self.byte_size = byte_size
        self.offset = self.byte_offset = byte_offset
        self.is_bitfield = bit_size is not None
        self.bit_size = bit_size if self.is_bitfield else 8 * byte_size
        self.bit_offset = bit_offset or 0
        self.size = bit_size << 16 | bit_offset if self.is_bitfield else byte_size
        self.is_anonymous = False
        self._text_code = code if isinstance(type, PyCArrayType) and (code := code_of(type._type_)) in ("c", "u") else None

    def __get__(self, instance: _CData | None, owner: object = None) -> object:
        if instance is None:
            return self
        memory = self._memory_in(instance)
        if self._text_code:
            return load_text(self._text_code, memory)
        if not self.is_bitfield:
            return self.type._b_load(memory, instance)
        scalar = self.type._b_scalar_
        bits = int.from_bytes(memory, scalar.order) >> self.bit_offset & (1 << self.bit_size) - 1
        if scalar.is_signed and bits >> self.bit_size - 1:
            return bits - (1 << self.bit_size)
        return bool(bits) if self.type._type_ == "?" else bits

    def __set__(self, instance: _CData, value: object) -> None:
        memory = self._memory_in(instance)
        if self._text_code and not isinstance(value, _CData):
            store_text(self._text_code, memory, value.partition(b"\0")[0] if isinstance(value, bytes) else value)
        elif self.is_bitfield:
            order, mask = self.type._b_scalar_.order, (1 << self.bit_size) - 1 << self.bit_offset
            others = int.from_bytes(memory, order) & ~mask
            self.type._b_store(memory, value)
            memory[:] = (others | int.from_bytes(memory, order) << self.bit_offset & mask).to_bytes(len(memory), order)
        else:
            keep(instance, memory, self.type._b_store(memory, value))

    def __delete__(self, instance: _CData) -> None:
        raise TypeError("can't delete attribute")

    def __repr__(self) -> str:
        extent = f"bit_size={self.bit_size}, bit_offset={self.bit_offset}" if self.is_bitfield else f"size={self.size}"
        return f"<ctypes.CField {self.name!r} type={self.type.__name__}, ofs={self.offset}, {extent}>"

    def _memory_in(self, instance: _CData) -> memoryview:
        if not isinstance(instance, _CData):
            raise TypeError("not a ctype instance")
        return instance._b_memory_[self.offset : self.offset + self.byte_size]

    def _moved(self, distance: int) -> CField:
        moved = object.__new__(CField)
        vars(moved).update(vars(self), offset=self.offset + distance, byte_offset=self.offset + distance)
        return moved


def _shape_of(cls: _Compound) -> Shape | None:
    """Only a structure whose members lie where C would put them unasked can be passed by value."""
    fields = cls._b_fields_
    shapes = tuple(None if field.is_bitfield else field.type._b_storage_.shape for field in fields)
    is_plain = isinstance(cls, PyCStructType) and not getattr(cls, "_pack_", 0) and not getattr(cls, "_align_", 0)
    return shapes if is_plain and shapes and all(shapes) else None


class _Compound(CType):
    _b_fields_: tuple[CField, ...] = ()

    def __init__(cls, name: str, bases: tuple[type, ...], namespace: dict[str, object], **options: object) -> None:
        super().__init__(name, bases, namespace, **options)
        if bases == (_CData,) or "_abstract_" in namespace:
            return
        inherited = storage_of(cls.__base__) or Storage(0, 0, "B", None)
        inherited.is_final = True
        cls._b_storage_ = Storage(inherited.size, inherited.align, inherited.format, inherited.shape)
        cls._b_storage_.has_pointers = inherited.has_pointers
        if "_fields_" in namespace:
            cls._fields_ = namespace["_fields_"]

    def __setattr__(cls, name: str, value: object) -> None:
        if name == "_fields_":
            cls._b_lay_out(value)
        super().__setattr__(name, value)

    def _b_lay_out(cls, descriptions: Sequence[tuple[object, ...]]) -> None:
        from ctypes._layout import get_layout

        if (storage := cls._b_storage_) is None:
            raise TypeError("ctypes state is not initialized")
        if storage.is_final:
            raise AttributeError("_fields_ is final")
        base = cls.__base__ if storage_of(cls.__base__) else None
        layout = get_layout(cls, descriptions, is_struct=isinstance(cls, PyCStructType), base=base)
        for field in layout.fields:
            if field.type is cls:
                raise AttributeError("Structure or union cannot contain itself")
            field.type._b_storage_.is_final = True
            storage.has_pointers |= field.type._b_storage_.has_pointers
            type.__setattr__(cls, field.name, field)
        cls._b_fields_ += tuple(layout.fields)
        storage.size, storage.align, storage.format = layout.size, layout.align, layout.format_spec
        storage.shape, storage.is_final = _shape_of(cls), True
        for name in getattr(cls, "_anonymous_", ()):
            if not isinstance(field := getattr(cls, name), CField):
                raise AttributeError(f"{name!r} is specified in _anonymous_ but not in _fields_")
            field.is_anonymous = True
            cls._b_adopt_members(field)

    def _b_adopt_members(cls, outer: CField) -> None:
        for member in outer.type._b_fields_:
            if member.is_anonymous:
                cls._b_adopt_members(member._moved(outer.offset))
            else:
                type.__setattr__(cls, member.name, member._moved(outer.offset))


class PyCStructType(_Compound):
    pass


class UnionType(_Compound):
    pass


def _initialise(self: _CData, /, *values: object, **named: object) -> None:
    fields = type(self)._b_fields_
    if len(values) > len(fields):
        raise TypeError("too many initializers")
    for field, value in zip(fields, values):
        if field.name in named:
            raise TypeError(f"duplicate values for field {field.name!r}")
        setattr(self, field.name, value)
    for name, value in named.items():
        setattr(self, name, value)


class Structure(_CData, metaclass=PyCStructType):
    __slots__ = ()
    __init__ = _initialise


class Union(_CData, metaclass=UnionType):
    __slots__ = ()
    __init__ = _initialise
