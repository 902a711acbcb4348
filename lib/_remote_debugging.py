"""Taipan cannot look into another process. This exists so that `taipan -m asyncio` can import `asyncio.tools`."""

from collections import namedtuple

FrameInfo = namedtuple("FrameInfo", "filename location funcname opcode")


class RemoteUnwinder:
    def __init__(self, *args: object, **kwargs: object) -> None:
        raise RuntimeError("Taipan cannot inspect another process")
