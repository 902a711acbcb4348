"""Decimal arithmetic. Taipan has one implementation, `_decimal`, and this is another name for it."""

from types import ModuleType


def _implementation() -> ModuleType:
    try:
        import _decimal
    except ImportError:
        # `decimal` comes here when a program has blocked `_decimal`.
        from importlib.machinery import BuiltinImporter, ModuleSpec

        _decimal = BuiltinImporter.create_module(ModuleSpec("_decimal", BuiltinImporter, origin="built-in"))
        BuiltinImporter.exec_module(_decimal)
    return _decimal


_names = vars(_implementation())
__all__ = [name for name in _names if not name.startswith("_")]
globals().update({name: _names[name] for name in (*__all__, "__libmpdec_version__", "__getattr__")})
del ModuleType, _implementation, _names
