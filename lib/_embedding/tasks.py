"""The event loop on which JavaScript's calls await. It has a thread only while it has something to do."""

import _thread
import asyncio
from collections.abc import Awaitable

import _background_threads
from _embedding.loop import HostEventLoop


class SharedEventLoop(HostEventLoop):
    def __init__(self) -> None:
        super().__init__()
        self._served = _thread.allocate_lock()

    def _write_to_self(self) -> None:
        super()._write_to_self()
        if self._served.acquire(blocking=False):
            _background_threads.start(self._serve)

    def _has_work(self) -> bool:
        return bool(self._ready) or any(not timer.cancelled() for timer in self._scheduled)

    def _run_once(self) -> None:
        if not self._has_work():
            self.stop()
        super()._run_once()

    def _serve(self) -> None:
        try:
            self.run_forever()
        finally:
            self._served.release()
            if self._has_work():
                self._write_to_self()


shared_loop = SharedEventLoop()


def run_awaitable(awaitable: Awaitable[object], loop: asyncio.AbstractEventLoop | None) -> object:
    """Await on `loop`, or else on the shared one, and block this thread until that is over."""
    if asyncio.isfuture(awaitable):
        loop = awaitable.get_loop()
    if loop is None or loop.is_closed():
        loop = shared_loop
    unfinished = _thread.allocate_lock()
    unfinished.acquire()
    task = result = error = None

    async def watch() -> None:
        nonlocal result, error
        try:
            result = await awaitable
        except BaseException as raised:
            error = raised
        unfinished.release()

    def start() -> None:
        nonlocal task  # The loop holds its tasks only weakly.
        task = loop.create_task(watch())

    loop.call_soon_threadsafe(start)
    unfinished.acquire()
    if error is not None:
        raise error
    return result
