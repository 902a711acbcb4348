"""What the command runs inside a C program that embeds Taipan. The program's own threads do the work."""

import _hosting
import sys
from importlib.machinery import ModuleSpec


def _configure(settings: list[tuple[str, str]]) -> None:
    given = {name for name, _ in settings}
    arguments = [value for name, value in settings if name == "argument"]
    sys.argv = (arguments[1:] if "parse" in given else arguments) or [""]
    sys.orig_argv = arguments
    if sys.path[:1] == [""]:
        del sys.path[0]
    if "paths" in given:
        # A program cannot know where Taipan's library is.
        library = f"{sys.base_prefix}/lib/python{sys.version_info.major}.{sys.version_info.minor}"
        sys.path[:] = [*(value for name, value in settings if name == "path"), library]
    if "signals" in given:
        import _signal

        _signal.signal(_signal.SIGINT, _signal.SIG_DFL)


class _AppendedModules:
    """Finds and loads what PyImport_AppendInittab has added."""

    def __init__(self, names: list[str]) -> None:
        self._names = names

    def find_spec(self, name: str, path: object = None, target: object = None) -> object:
        return ModuleSpec(name, self, origin="built-in") if name in self._names else None

    def create_module(self, spec: object) -> object:
        return _hosting.create_module(spec)

    def exec_module(self, module: object) -> None:
        import _imp

        _imp.exec_dynamic(module)


def prepare() -> None:
    """Lets C into this interpreter."""
    names = _hosting.open()
    sys.builtin_module_names = tuple(sorted([*sys.builtin_module_names, *names]))
    sys.meta_path.insert(0, _AppendedModules(names))


def serve() -> None:
    _configure([tuple(setting.split("=", 1)) for setting in sys.argv[1:]])
    prepare()
    _hosting.start()
    while True:
        try:
            return _hosting.wait_for_end()
        except BaseException as error:
            # A signal's handler has run here, and its exception is for the program's Python code.
            _hosting.interrupt(error)


def new_interpreter(_: int) -> int:
    import _interpreters

    number = _interpreters.create()
    if failure := _interpreters.exec(number, "__import__('_hosted').prepare()"):
        raise RuntimeError(failure.formatted)
    return number


def flush(_: int) -> None:
    sys.stdout.flush()
    sys.stderr.flush()


def end_interpreter(number: int) -> None:
    import _interpreters

    _interpreters.destroy(number)
