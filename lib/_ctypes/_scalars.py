"""How each kind of scalar, named by its `_type_` code, lies in memory."""

import struct
import sys
from _foreign import address_of, allocate, signature, symbol
from _operator import index
from _weakref import ref

from ._data import POINTER_SIZE, load_address, store_address, view_at

IS_WINDOWS: bool = sys.platform == "win32"
WIDE_SIZE: int = 2 if IS_WINDOWS else 4
WIDE_ENCODING: str = f"utf-{8 * WIDE_SIZE}-le"

_length_at = signature("uint64", ("uint64",))
_STRLEN: int = symbol("strlen")
_WCSLEN: int = symbol("wcslen")


class Scalar:
    """`store` gives what must be kept alive."""

    is_pointer: bool = False

    def __init__(self, size: int, shape: str | None, format: str, order: str = "little") -> None:
        self.size = size
        self.shape = shape
        self.order = order
        self.format = ("<" if order == "little" else ">") + format

    def swapped(self) -> Scalar | None:
        return None

    def load(self, memory: memoryview) -> object:
        raise NotImplementedError("the values of c_longdouble are not supported")

    def store(self, memory: memoryview, value: object) -> object:
        return self.load(memory)


class Integer(Scalar):
    def swapped(self) -> Scalar:
        return type(self)(self.size, self.shape, self.format[1], "big")

    @property
    def is_signed(self) -> bool:
        return self.shape.startswith("int")

    def load(self, memory: memoryview) -> int:
        return int.from_bytes(memory, self.order, signed=self.is_signed)

    def store(self, memory: memoryview, value: object) -> None:
        memory[:] = (index(value) % (1 << 8 * self.size)).to_bytes(self.size, self.order)


class Boolean(Integer):
    def load(self, memory: memoryview) -> bool:
        return memory[0] != 0

    def store(self, memory: memoryview, value: object) -> None:
        memory[0] = bool(value)


class VariantBoolean(Integer):
    def load(self, memory: memoryview) -> bool:
        return any(memory)

    def store(self, memory: memoryview, value: object) -> None:
        super().store(memory, -1 if value else 0)


class Float(Scalar):
    def swapped(self) -> Scalar:
        return Float(self.size, self.shape, self.format[1], "big")

    def load(self, memory: memoryview) -> float:
        return struct.unpack(self.format, memory)[0]

    def store(self, memory: memoryview, value: object) -> None:
        if not hasattr(value, "__float__") and not hasattr(value, "__index__"):
            raise TypeError(f"must be real number, not {type(value).__name__}")
        number = float(value)
        try:
            memory[:] = struct.pack(self.format, number)
        except OverflowError:
            memory[:] = struct.pack(self.format, number * float("inf"))


class Character(Scalar):
    def load(self, memory: memoryview) -> bytes:
        return bytes(memory)

    def store(self, memory: memoryview, value: object) -> None:
        expected = "one character bytes, bytearray, or an integer in range(256) expected"
        if isinstance(value, (bytes, bytearray)):
            if len(value) != 1:
                raise TypeError(f"{expected}, not {type(value).__name__} of length {len(value)}")
            value = value[0]
        if not isinstance(value, int):
            raise TypeError(f"{expected}, not {type(value).__name__}")
        if not 0 <= value < 256:
            raise TypeError("integer not in range(256)")
        memory[0] = value


class WideCharacter(Scalar):
    def load(self, memory: memoryview) -> str:
        return decode_wide(memory)

    def store(self, memory: memoryview, value: object) -> None:
        if not isinstance(value, str):
            raise TypeError(f"a unicode character expected, not instance of {type(value).__name__}")
        if len(value) != 1:
            raise TypeError(f"a unicode character expected, not a string of length {len(value)}")
        memory[:] = encode_wide(value)


class Address(Scalar):
    is_pointer = True

    def load(self, memory: memoryview) -> object:
        return load_address(memory) or None

    def store(self, memory: memoryview, value: object) -> object:
        if value is not None and not isinstance(value, int):
            raise TypeError("cannot be converted to pointer")
        store_address(memory, value or 0)


class Text(Address):
    def load(self, memory: memoryview) -> bytes | None:
        return bytes_at(address) if (address := load_address(memory)) else None

    def store(self, memory: memoryview, value: object) -> object:
        if isinstance(value, bytes):
            return _store_terminated(memory, value)
        if value is not None and not isinstance(value, int):
            raise TypeError(f"bytes or integer address expected instead of {type(value).__name__} instance")
        store_address(memory, value or 0)


class WideText(Address):
    def load(self, memory: memoryview) -> str | None:
        return text_at(address) if (address := load_address(memory)) else None

    def store(self, memory: memoryview, value: object) -> object:
        if isinstance(value, str):
            return _store_terminated(memory, encode_wide(value))
        if value is not None and not isinstance(value, int):
            raise TypeError(f"unicode string or integer address expected instead of {type(value).__name__} instance")
        store_address(memory, value or 0)


class _Held:
    def __init__(self, value: object) -> None:
        self.value = value


class Reference(Address):
    """Objects have no addresses, so C gets an id, which it can only hand back."""

    held: dict[int, ref[_Held]] = {}

    def load(self, memory: memoryview) -> object:
        if (key := load_address(memory)) == 0:
            raise ValueError("PyObject is NULL")
        if (holder := self._holder(key)) is None:
            raise ValueError("only an object that is stored in a py_object can be had from its address")
        return holder.value

    def store(self, memory: memoryview, value: object) -> object:
        key = id(value)
        if (holder := self._holder(key)) is None:
            holder = _Held(value)
            self.held[key] = ref(holder, lambda _: self._holder(key) or self.held.pop(key, None))
        store_address(memory, key)
        return holder

    def _holder(self, key: int) -> _Held | None:
        return self.held[key]() if key in self.held else None


def _store_terminated(memory: memoryview, data: bytes) -> memoryview:
    copy = memoryview(allocate(len(data) + WIDE_SIZE))
    copy[: len(data)] = data
    store_address(memory, address_of(copy))
    return copy


def encode_wide(text: str) -> bytes:
    return text.encode(WIDE_ENCODING, "surrogatepass")


def decode_wide(memory: memoryview) -> str:
    return str(memory, WIDE_ENCODING, "surrogatepass")


def _measure(function: int, address: int) -> int:
    view_at(address, 1)
    return load_address(_length_at.call(function, [address.to_bytes(POINTER_SIZE, sys.byteorder)], 0)[0])


def bytes_at(address: int, size: int = -1) -> bytes:
    return bytes(view_at(address, _measure(_STRLEN, address) if size == -1 else size))


def text_at(address: int, size: int = -1) -> str:
    return decode_wide(view_at(address, WIDE_SIZE * (_measure(_WCSLEN, address) if size == -1 else size)))


SCALARS: dict[str, Scalar] = {
    "c": Character(1, "uint8", "c"),
    "b": Integer(1, "int8", "b"),
    "B": Integer(1, "uint8", "B"),
    "h": Integer(2, "int16", "h"),
    "H": Integer(2, "uint16", "H"),
    "i": Integer(4, "int32", "i"),
    "I": Integer(4, "uint32", "I"),
    "l": Integer(8, "int64", "q"),
    "L": Integer(8, "uint64", "Q"),
    "d": Float(8, "double", "d"),
    "f": Float(4, "float", "f"),
    "u": WideCharacter(WIDE_SIZE, "uint16" if IS_WINDOWS else "int32", "u"),
    "z": Text(POINTER_SIZE, "uint64", "z"),
    "Z": WideText(POINTER_SIZE, "uint64", "Z"),
    "q": Integer(8, "int64", "q"),
    "Q": Integer(8, "uint64", "Q"),
    "P": Address(POINTER_SIZE, "uint64", "P"),
    "O": Reference(POINTER_SIZE, "uint64", "O"),
    "?": Boolean(1, "uint8", "?"),
    "g": Scalar(16, None, "g"),
    "v": VariantBoolean(2, "int16", "v"),
}
if IS_WINDOWS:
    SCALARS |= {"l": Integer(4, "int32", "l"), "L": Integer(4, "uint32", "L"), "g": Float(8, "double", "d")}
