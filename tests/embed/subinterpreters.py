"""Run by subinterpreters.test.ts. The reference is built without threads, so this checks itself."""
import dataclasses
import queue
import sys
from concurrent import interpreters
from concurrent.futures import InterpreterPoolExecutor

SCALE = 10


@dataclasses.dataclass
class Point:
    x: int


def scaled(point):
    if point.x < 0:
        raise ValueError("negative", point.x)
    return Point(point.x * SCALE)


def raised(kind, action, *args, **kwargs):
    try:
        action(*args, **kwargs)
    except kind as error:
        return error
    raise AssertionError(f"no {kind}")


def main():
    other = interpreters.create()
    assert interpreters.list_all() == [interpreters.get_main(), other] and not other.is_running()
    there, back = interpreters.create_queue(maxsize=1), interpreters.create_queue()
    other.prepare_main(there=there, back=back, data=(1, 2.0, "😀", b"x", None))
    other.exec("import sys; sys.marker = 1; print('from', data)")
    assert not hasattr(sys, "marker")
    assert other.call(lambda a, b=2: [a * b], 2**70) == [2**71]

    failure = raised(interpreters.ExecutionFailed, other.exec, "1 / 0").excinfo
    assert (failure.type.__name__, failure.msg) == ("ZeroDivisionError", "division by zero")
    assert "_interpreters" not in failure.errdisplay
    raised(SyntaxError, other.exec, "1 +")
    raised(interpreters.NotShareableError, other.prepare_main, items=[])
    raised(interpreters.NotShareableError, other.call, lambda: other)
    raised(interpreters.NotShareableError, other.call, lambda: (n for n in ()))

    def echo(there, back):
        back.put("started")
        back.put({"echo": there.get()})

    thread = other.call_in_thread(echo, there, back)
    assert back.get() == "started" and other.is_running()
    raised(interpreters.InterpreterError, other.close)
    raised(interpreters.InterpreterError, other.exec, "pass")
    there.put([1])
    assert back.get() == {"echo": [1]}
    thread.join()
    there.put(0)
    raised(queue.Full, there.put_nowait, 0)
    raised(queue.Empty, back.get_nowait)

    other.exec("back.put(1)")
    other.close()
    assert back.get() is interpreters._queues.UNBOUND
    raised(interpreters.InterpreterNotFoundError, other.exec, "pass")

    with InterpreterPoolExecutor(2) as pool:
        assert list(pool.map(scaled, [Point(n) for n in range(4)])) == [Point(n) for n in (0, 10, 20, 30)]
        assert raised(ValueError, pool.submit(scaled, Point(-1)).result).args == ("negative", -1)

    interpreters.create().exec("import atexit; atexit.register(print, 'left open')")


if __name__ == "__main__":
    main()
