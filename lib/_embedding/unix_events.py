"""What an embedded interpreter imports as asyncio.unix_events."""

from asyncio import events

from _embedding.loop import HostEventLoop

__all__ = ("SelectorEventLoop", "EventLoop")

SelectorEventLoop = EventLoop = HostEventLoop


class _DefaultEventLoopPolicy(events._BaseDefaultEventLoopPolicy):
    _loop_factory = HostEventLoop
