"""The event loop on Windows. Taipan can select on pipes there too, so one loop serves for both of CPython's."""

from . import events, unix_events

__all__ = ("SelectorEventLoop", "ProactorEventLoop", "EventLoop", "_DefaultEventLoopPolicy")


class SelectorEventLoop(unix_events.SelectorEventLoop):
    """An event loop for sockets, pipes and subprocesses."""

    def add_signal_handler(self, sig: int, callback: object, *args: object) -> None:
        # Programs take this to mean that they should use signal.signal().
        raise NotImplementedError


class ProactorEventLoop(SelectorEventLoop):
    """The same as SelectorEventLoop."""

    def __init__(self, proactor: None = None) -> None:
        super().__init__()


class _WindowsSelectorEventLoopPolicy(events._BaseDefaultEventLoopPolicy):
    _loop_factory = SelectorEventLoop


class _WindowsProactorEventLoopPolicy(events._BaseDefaultEventLoopPolicy):
    _loop_factory = ProactorEventLoop


_DefaultEventLoopPolicy = _WindowsProactorEventLoopPolicy
EventLoop = ProactorEventLoop
