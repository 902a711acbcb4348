"""Awaiting a JavaScript promise, on any event loop."""

import sys
from collections.abc import Callable, Generator

import _background_threads


def await_promise(wait: Callable[[], object]) -> Generator[object, None, object]:
    """A thread calls `wait`, which blocks until the promise settles, so that the loop goes on meanwhile."""
    events = sys.modules.get("asyncio.events")
    loop = events and events._get_running_loop()
    if loop is None:
        return wait()
    future = loop.create_future()

    def settle(result: object, error: BaseException | None) -> None:
        if not future.done():
            future.set_result((result, error))

    def watch() -> None:
        try:
            outcome = wait(), None
        except BaseException as error:
            outcome = None, error
        if not loop.is_closed():
            loop.call_soon_threadsafe(settle, *outcome)

    _background_threads.start(watch)
    result, error = yield from future
    if error is not None:
        raise error
    return result
