"""The queues of concurrent.interpreters."""

import _interpsharing
from _interpreters import _errors, _request

_UNBOUND = 3
_FULL_FALLBACK = 1
_queue_type: type | None = None


class QueueError(RuntimeError):
    """A queue operation failed."""


class QueueNotFoundError(QueueError):
    """No queue has that ID."""


for _error in QueueError, QueueNotFoundError:
    _error.__module__ = "concurrent.interpreters"
_errors.update(QueueNotFoundError=QueueNotFoundError, QueueEmpty=QueueError, QueueFull=QueueError)


def _register_heap_types(queuetype: type, emptyerror: type[Exception], fullerror: type[Exception]) -> None:
    global _queue_type
    _queue_type = queuetype
    _errors.update(QueueEmpty=emptyerror, QueueFull=fullerror)


def _ask(operation: str, qid: int, *args: object) -> list[object]:
    """Except for "get", the answer is the queue's length, its greatest length, and its rule for unbound items."""
    if not isinstance(qid, int):
        raise TypeError(f"queue ID must be an int, got {type(qid).__name__}")
    if qid < 0:
        raise ValueError(f"queue ID must be a non-negative int, got {qid!r}")
    return _request(f"queue.{operation}", qid, *args)


def create(maxsize: int, unboundop: int = -1, fallback: int = -1) -> int:
    if not isinstance(maxsize, int):
        raise TypeError(f"{type(maxsize).__name__!r} object cannot be interpreted as an integer")
    return _request("queue.create", maxsize, _UNBOUND if unboundop < 0 else unboundop)


def destroy(qid: int) -> None:
    _ask("destroy", qid)


def list_all() -> list[tuple[int, int, int]]:
    return [(qid, unboundop, _FULL_FALLBACK) for qid, unboundop in _request("queue.list")]


def put(qid: int, obj: object, unboundop: int = -1, fallback: int = -1) -> None:
    _ask("put", qid, _interpsharing.dumps(obj), unboundop)


def get(qid: int) -> tuple[object, int | None]:
    data, unboundop = _ask("get", qid)
    return (None, unboundop) if data is None else (_interpsharing.loads(data), None)


def bind(qid: int) -> None:
    _ask("refer", qid, 1)


def release(qid: int) -> None:
    _ask("refer", qid, -1)


def get_count(qid: int) -> int:
    return _ask("status", qid)[0]


def get_maxsize(qid: int) -> int:
    return _ask("status", qid)[1]


def get_queue_defaults(qid: int) -> tuple[int, int]:
    return _ask("status", qid)[2], _FULL_FALLBACK


def is_full(qid: int) -> bool:
    count, maxsize, _ = _ask("status", qid)
    return 0 < maxsize <= count
