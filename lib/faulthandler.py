"""Write the stacks of threads: on request, after a delay, or when a signal comes.

Python code cannot crash the engine with a segmentation fault, so enable() only records the request.
"""

import _signal
import _thread
import os
import sys
from types import FrameType

_MOST_FRAMES = 100
_is_enabled = False
_watchdog: _thread.lock | None = None
_replaced_handlers: dict[int, object] = {}


def _descriptor(file: object) -> int:
    if file is None:
        file = sys.stderr
    if file is None:
        raise RuntimeError("sys.stderr is None")
    if isinstance(file, int):
        if file < 0:
            raise ValueError("file is not a valid file descriptor")
        return file
    descriptor = file.fileno()
    file.flush()
    return descriptor


def _stack(frame: FrameType | None) -> str:
    lines: list[str] = []
    while frame is not None and len(lines) <= _MOST_FRAMES:
        if frame.f_globals is not globals():
            lines.append(f'  File "{frame.f_code.co_filename}", line {frame.f_lineno} in {frame.f_code.co_name}\n')
        frame = frame.f_back
    return "".join(lines[:_MOST_FRAMES] + ["  ...\n"] * (len(lines) > _MOST_FRAMES))


def _dump(descriptor: int, all_threads: bool, heading: str = "") -> None:
    if all_threads:
        stacks = [(ident, _stack(frame)) for ident, frame in reversed(sys._current_frames().items())]
        text = "\n".join(
            f"{'Current thread' if ident == _thread.get_ident() else 'Thread'} {ident:#018x}"
            f" (most recent call first):\n{stack}"
            for ident, stack in stacks
            if stack
        )
    else:
        text = f"Stack (most recent call first):\n{_stack(sys._getframe())}"
    os.write(descriptor, (heading + text).encode("ascii", "backslashreplace"))


def enable(file: object = None, all_threads: bool = True, c_stack: bool = True) -> None:
    global _is_enabled
    _descriptor(file)
    _is_enabled = True


def disable() -> bool:
    global _is_enabled
    was_enabled, _is_enabled = _is_enabled, False
    return was_enabled


def is_enabled() -> bool:
    return _is_enabled


def dump_traceback(file: object = None, all_threads: bool = True) -> None:
    _dump(_descriptor(file), all_threads)


def dump_traceback_later(timeout: float, repeat: bool = False, file: object = None, exit: bool = False) -> None:
    """Dump every thread after timeout seconds, unless cancel_dump_traceback_later() comes first."""
    global _watchdog
    if timeout <= 0:
        raise ValueError("timeout must be greater than 0")
    descriptor = _descriptor(file)
    minutes, seconds = divmod(timeout, 60)
    heading = f"Timeout ({minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f})!\n".replace(".000000", "")
    cancel_dump_traceback_later()
    cancelled = _watchdog = _thread.allocate_lock()
    cancelled.acquire()

    def watch() -> None:
        while not cancelled.acquire(timeout=timeout):
            _dump(descriptor, True, heading)
            if exit:
                os._exit(1)
            if not repeat:
                return

    _thread.start_new_thread(watch, ())


def cancel_dump_traceback_later() -> None:
    global _watchdog
    if _watchdog is not None:
        _watchdog.release()
    _watchdog = None


def register(signum: int, file: object = None, all_threads: bool = True, chain: bool = False) -> None:
    """Dump the stacks whenever the signal comes. With chain, then run the handler that it had."""
    descriptor = _descriptor(file)
    previous = _replaced_handlers.get(signum, _signal.getsignal(signum))

    def on_signal(number: int, frame: FrameType | None) -> None:
        _dump(descriptor, all_threads)
        if chain and callable(previous):
            previous(number, frame)
        elif chain:
            _signal.signal(number, previous)
            _signal.raise_signal(number)
            _signal.signal(number, on_signal)

    _signal.signal(signum, on_signal)
    _replaced_handlers[signum] = previous


def unregister(signum: int, /) -> bool:
    if signum not in _replaced_handlers:
        return False
    _signal.signal(signum, _replaced_handlers.pop(signum))
    return True
