"""`PyOS_getsig` and `PyOS_setsig`, which prompt_toolkit takes from `pythonapi`, for when no C extension is loaded."""

import ctypes

_SIG_ERR = ctypes.c_void_p(-1).value
# Room for any system's `struct sigaction`, which starts with the handler.
_Action = ctypes.c_size_t * 32
_sigaction = ctypes.CDLL(None).sigaction
# A handler that is put back needs the flags and the mask that it had.
_seen: dict[tuple[int, int], _Action] = {}


@ctypes.CFUNCTYPE(ctypes.c_size_t, ctypes.c_int)
def PyOS_getsig(number: int) -> int:
    return _exchange(number, None)


@ctypes.CFUNCTYPE(ctypes.c_size_t, ctypes.c_int, ctypes.c_size_t)
def PyOS_setsig(number: int, handler: int) -> int:
    return _exchange(number, _seen.get((number, handler)) or _Action(handler))


def _exchange(number: int, new: _Action | None) -> int:
    old = _Action()
    if _sigaction(number, new, old) != 0:
        return _SIG_ERR
    _seen[number, old[0]] = old
    return old[0]
