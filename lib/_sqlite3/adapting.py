"""Adapters turn a program's values into SQLite's, and converters turn columns back."""

from collections.abc import Callable

from .errors import ProgrammingError


class PrepareProtocol:
    """What a value is asked to conform to."""

    def __init__(self, *args: object, **kwargs: object) -> None:
        pass


adapters: dict[tuple[type, object], Callable[..., object]] = {}
converters: dict[str, Callable[[bytes], object]] = {}
# The types that are stored as they are, until one of them is given an adapter.
plain_types: set[type] = {int, float, str, bytes, bytearray, type(None)}

_NOTHING = object()


def register_adapter(type: type, adapter: Callable[..., object], /) -> None:
    """Have a function turn values of exactly this type into ones that SQLite can hold."""
    plain_types.discard(type)
    adapters[type, PrepareProtocol] = adapter


def register_converter(typename: str, converter: Callable[[bytes], object], /) -> None:
    """Have a function read the columns whose type has this name, where `detect_types` asks for that."""
    converters[typename.upper()] = converter


def adapt(obj: object, proto: object = PrepareProtocol, alt: object = _NOTHING, /) -> object:
    """The object as the protocol wants it, or else `alt`."""
    if (adapter := adapters.get((type(obj), proto))) is not None:
        return adapter(obj)
    for owner, name, argument in (proto, "__adapt__", obj), (obj, "__conform__", proto):
        if (method := getattr(owner, name, None)) is not None:
            try:
                if (adapted := method(argument)) is not None:
                    return adapted
            except TypeError:
                pass
    if alt is _NOTHING:
        raise ProgrammingError("can't adapt type")
    return alt
