"""How objects cross between interpreters: as pickles, with code and self-contained functions sent by value."""

import builtins
import io
import marshal
import pickle
import sys
from types import CodeType, FunctionType, ModuleType

from _interpreters import NotShareableError

# The name under which another interpreter's script is run, to define what it refers to.
FAKE_MAIN = "<fake __main__>"


def is_stateless(function: FunctionType) -> bool:
    """Whether it has no closure, and uses no global but the built-ins."""

    def names(code: CodeType) -> set[str]:
        nested = (names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
        return set(code.co_names).union(*nested)

    return not function.__closure__ and function.__globals__.keys().isdisjoint(names(function.__code__))


def make_function(code: CodeType, defaults: tuple[object, ...] | None, keywords: dict[str, object] | None) -> FunctionType:
    return FunctionType(code, vars(sys.modules["__main__"]), argdefs=defaults, kwdefaults=keywords)


class Pickler(pickle.Pickler):
    def reducer_override(self, value: object) -> object:
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, FunctionType):
            is_importable = value.__module__ not in ("__main__", FAKE_MAIN) and "<" not in value.__qualname__
            if not is_importable and is_stateless(value):
                return make_function, (value.__code__, value.__defaults__, value.__kwdefaults__)
        return NotImplemented


class Unpickler(pickle.Unpickler):
    script: str | None

    def find_class(self, module: str, name: str) -> object:
        if module not in ("__main__", FAKE_MAIN):
            return super().find_class(module, name)
        if hasattr(sys.modules["__main__"], name.partition(".")[0]) or self.script is None:
            return super().find_class("__main__", name)
        if FAKE_MAIN not in sys.modules:
            load_script(self.script)
        return super().find_class(FAKE_MAIN, name)


def load_script(path: str) -> None:
    module = sys.modules[FAKE_MAIN] = ModuleType(FAKE_MAIN)
    module.__file__ = path
    try:
        with open(path, "rb") as file:
            builtins.exec(compile(file.read(), path, "exec"), vars(module))
    except BaseException:
        del sys.modules[FAKE_MAIN]
        raise


def dumps(value: object) -> bytes:
    main = sys.modules.get(FAKE_MAIN, sys.modules["__main__"])
    stream = io.BytesIO()
    marshal.dump(getattr(main, "__file__", None), stream)
    try:
        Pickler(stream, pickle.HIGHEST_PROTOCOL).dump(value)
    except Exception as error:
        raise NotShareableError(f"object could not be pickled: {error}") from error
    return stream.getvalue()


def loads(data: bytes) -> object:
    stream = io.BytesIO(data)
    script = marshal.load(stream)
    unpickler = Unpickler(stream)
    unpickler.script = script
    try:
        return unpickler.load()
    except BaseException as error:
        raise NotShareableError(f"object could not be unpickled: {error}") from error
