"""Adapters turn objects into what SQLite stores, and converters turn that back."""

from collections.abc import Callable

from ._errors import ProgrammingError


class PrepareProtocol:
    """What an object is asked to conform to."""


adapters: dict[tuple[type, type], Callable[[object], object]] = {}
converters: dict[str, Callable[[bytes], object]] = {}
# The types for which no adapter need be looked up.
stored_as_they_are: set[type] = {int, float, str, bytes, bytearray, type(None)}

_REQUIRED = sentinel("_REQUIRED")


def register_adapter(type: type, adapter: Callable[[object], object], /) -> None:
    adapters[type, PrepareProtocol] = adapter
    stored_as_they_are.discard(type)


def register_converter(typename: str, converter: Callable[[bytes], object], /) -> None:
    converters[typename.upper()] = converter


def adapt(obj: object, proto: type = PrepareProtocol, alt: object = _REQUIRED, /) -> object:
    if (adapter := adapters.get((type(obj), proto))) is not None:
        return adapter(obj)
    for method, argument in (getattr(proto, "__adapt__", None), obj), (getattr(obj, "__conform__", None), proto):
        try:
            if method is not None and (adapted := method(argument)) is not None:
                return adapted
        except TypeError:
            continue
    if alt is _REQUIRED:
        raise ProgrammingError("can't adapt")
    return alt
