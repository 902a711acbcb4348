"""The interpreters of concurrent.interpreters. Each one runs on a thread of its own, so they use several cores."""

try:
    import _interphub
except ModuleNotFoundError:
    raise ImportError("an embedded interpreter cannot start others: its host can, with createPython") from None
import sys
from types import CodeType, FunctionType, SimpleNamespace

WHENCE_UNKNOWN, WHENCE_RUNTIME, WHENCE_LEGACY_CAPI, WHENCE_CAPI, WHENCE_XI, WHENCE_STDLIB = range(6)
_MAIN = 0


class InterpreterError(Exception):
    """A cross-interpreter operation failed."""


class InterpreterNotFoundError(InterpreterError):
    """No interpreter has that ID."""


class NotShareableError(TypeError):
    """An object cannot be sent to another interpreter."""


# What the hub's refusals are raised as. _interpqueues adds its own.
_errors: dict[str, type[Exception]] = {}
for _error in InterpreterError, InterpreterNotFoundError, NotShareableError:
    _error.__module__ = "concurrent.interpreters"
    _errors[_error.__name__] = _error


def _request(operation: str, *args: object) -> object:
    error, value = _interphub.request(operation, *args)
    if error is not None:
        raise _errors[error](value)
    return value


def _checked(id: int, action: str | None = None) -> int:
    """`action` is what may be done only to an interpreter that this module made."""
    if not hasattr(id, "__index__"):
        raise TypeError(f"interpreter ID must be an int, got {type(id).__name__}")
    if id < 0:
        raise ValueError(f"interpreter ID must be a non-negative int, got {id!r}")
    if action is not None and id == _MAIN:
        raise InterpreterError(f"cannot {action} unrecognized interpreter {id}")
    return int(id)


def _describe(id: int) -> tuple[int, int]:
    return id, WHENCE_RUNTIME if id == _MAIN else WHENCE_STDLIB


def create(config: object = None, *, reqrefs: bool = False) -> int:
    """Make an interpreter, and return its ID."""
    if config not in (None, "isolated", "default", ""):
        raise ValueError(f"unsupported config {config!r}")
    if _interphub.ID == _MAIN:
        import atexit

        atexit.unregister(_destroy_all)
        atexit.register(_destroy_all)
    return _request("create")


def destroy(id: int, *, restrict: bool = False) -> None:
    if _checked(id, "destroy" if restrict else None) == _interphub.ID:
        raise InterpreterError("cannot destroy the current interpreter")
    _request("destroy", id)


def _destroy_quietly(id: int) -> None:
    try:
        destroy(id)
    except InterpreterError:
        pass  # It is running, or has gone.


def _destroy_all() -> None:
    for id, _ in list_all():
        _destroy_quietly(id)


def list_all(*, require_ready: bool = False) -> list[tuple[int, int]]:
    return [_describe(id) for id in _request("list")]


def get_current() -> tuple[int, int]:
    return _describe(_interphub.ID)


def get_main() -> tuple[int, int]:
    return _describe(_MAIN)


def whence(id: int) -> int:
    is_running(id)
    return _describe(id)[1]


def is_running(id: int, *, restrict: bool = False) -> bool:
    return _request("is_running", _checked(id))


def incref(id: int, *, implieslink: bool = False, restrict: bool = False) -> None:
    _request("refer", _checked(id), 1)


def decref(id: int, *, restrict: bool = False) -> None:
    if _request("refer", _checked(id), -1) == 0:
        _destroy_quietly(id)


def is_shareable(obj: object) -> bool:
    """Whether the object's type can cross between interpreters without the help of pickle."""
    queue_type = getattr(sys.modules.get("_interpqueues"), "_queue_type", None)
    return type(obj) in (type(None), bool, int, float, str, bytes, tuple, queue_type)


def _require_shareable(value: object) -> None:
    if not is_shareable(value):
        raise NotShareableError(f"{value!r} does not support cross-interpreter data")
    if type(value) is tuple:
        for item in value:
            _require_shareable(item)


def _submit(id: int, kind: str, payload: object) -> tuple[object, SimpleNamespace | None]:
    import _interpsharing

    task = kind, _interpsharing.dumps(payload)
    data, failure = _perform(*task) if id == _interphub.ID else _request("call", id, task)
    if failure is None:
        return _interpsharing.loads(data), None
    if isinstance(failure, str):
        raise NotShareableError(failure)
    return None, SimpleNamespace(failure, type=SimpleNamespace(failure["type"]))


def set___main___attrs(id: int, updates: dict[str, object], *, restrict: bool = False) -> None:
    id = _checked(id, "update __main__ for" if restrict else None)
    if not isinstance(updates, dict):
        raise TypeError(f"set___main___attrs() argument 'updates' must be dict, not {type(updates).__name__}")
    if not updates:
        raise ValueError("arg 2 must be a non-empty dict")
    _require_shareable(tuple(updates.values()))
    _submit(id, "bind", updates)


def exec(id: int, code: str | CodeType | FunctionType, shared: dict[str, object] | None = None, *,
         restrict: bool = False) -> SimpleNamespace | None:
    """Run a script in an interpreter's __main__. If it raises, return a description of the exception."""
    id = _checked(id, "exec code for" if restrict else None)
    if isinstance(code, FunctionType):
        code = code.__code__
    elif isinstance(code, str | bytes):
        code = compile(code, "<script>", "exec", dont_inherit=True)
    if not isinstance(code, CodeType):
        raise TypeError(f"unsupported script {code!r}")
    variadic = 0x4 | 0x8
    if code.co_argcount or code.co_kwonlyargcount or code.co_flags & variadic:
        raise ValueError("code with args not supported")
    if code.co_freevars:
        raise ValueError("closures not supported")
    if shared:
        set___main___attrs(id, shared)
    return _submit(id, "exec", code)[1]


run_string = run_func = exec


def call(id: int, callable: object, args: tuple[object, ...] = (), kwargs: dict[str, object] | None = None, *,
         preserve_exc: bool = False, restrict: bool = False) -> tuple[object, SimpleNamespace | None]:
    """Call a function in an interpreter. Return its result, and a description of its exception or None."""
    id = _checked(id, "make a call in" if restrict else None)
    if not hasattr(type(callable), "__call__"):
        raise TypeError(f"expected a callable, got {callable!r}")
    return _submit(id, "call", (callable, args, kwargs or {}))


def _failure(error: BaseException) -> dict[str, object]:
    import traceback

    kind = type(error)
    name = kind.__qualname__ if kind.__module__ in ("builtins", "__main__") else f"{kind.__module__}.{kind.__qualname__}"
    try:
        message = str(error)
    except Exception:
        message = "<exception str() failed>"
    return {
        "type": {"__name__": kind.__name__, "__qualname__": kind.__qualname__, "__module__": kind.__module__},
        "msg": message,
        "formatted": f"{name}: {message}",
        "errdisplay": "".join(traceback.format_exception(kind, error, error.__traceback__.tb_next)).rstrip("\n"),
    }


def _perform(kind: str, data: bytes) -> tuple[bytes | None, dict[str, object] | str | None]:
    """Return the result, and what went wrong: an exception's description, or why something could not cross."""
    import _interpsharing
    import builtins

    main = vars(sys.modules["__main__"])
    try:
        payload = _interpsharing.loads(data)
        try:
            if kind == "call":
                result = payload[0](*payload[1], **payload[2])
            else:
                result = main.update(payload) if kind == "bind" else builtins.exec(payload, main)
        except BaseException as error:
            return None, _failure(error)
        return _interpsharing.dumps(result), None
    except NotShareableError as error:
        return None, str(error)


def _serve() -> None:
    """The life of an interpreter that create() made."""
    task = _request("next")
    while task is not None:
        outcome = _perform(*task)
        for stream in sys.stdout, sys.stderr:
            try:
                stream.flush()
            except Exception:
                pass  # The task may have closed or replaced it.
        task = _request("next", outcome)
