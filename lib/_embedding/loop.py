"""An asyncio event loop without sockets. It waits on a lock, which leaves JavaScript's event loop free."""

import _thread
from asyncio import base_events


class Alarm:
    """Takes the place of a selector."""

    def __init__(self) -> None:
        self._silence = _thread.allocate_lock()
        self._silence.acquire()

    def select(self, timeout: float | None) -> list[object]:
        self._silence.acquire(timeout=-1 if timeout is None else timeout)
        return []

    def ring(self) -> None:
        try:
            self._silence.release()
        except RuntimeError:
            pass  # It is ringing already.


class HostEventLoop(base_events.BaseEventLoop):
    def __init__(self) -> None:
        super().__init__()
        self._selector = Alarm()

    def _process_events(self, event_list: list[object]) -> None:
        pass

    def _write_to_self(self) -> None:
        self._selector.ring()

    # JavaScript may call Python while the loop sleeps, and that code cannot know that it should wake it.
    def _call_soon(self, *args: object) -> object:
        handle = super()._call_soon(*args)
        self._write_to_self()
        return handle

    def call_at(self, *args: object, **kwargs: object) -> object:
        timer = super().call_at(*args, **kwargs)
        self._write_to_self()
        return timer
