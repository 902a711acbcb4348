"""Waiting for keys. It is done here and not in ncurses, so that threads and signal handlers run meanwhile."""

import os
import select
import time
from collections.abc import Callable
from ctypes import c_bool, c_void_p

from .library import ERR, function

# A resize interrupts no wait of Python's, so it is looked for this often.
_POLL_SECONDS = 0.1


class Keyboard:
    def __init__(self) -> None:
        self.half_delay = 0
        self.size: os.terminal_size | None = None

    def notice_resize(self) -> bool:
        """ncurses misses a resize if something else handles its signal."""
        try:
            size = os.get_terminal_size(1)
        except OSError:
            return False
        previous, self.size = self.size, size
        if previous in (None, size) or not function("is_term_resized", c_bool)(size.lines, size.columns):
            return False
        return function("resizeterm")(size.lines, size.columns) != ERR

    def read(self, window: c_void_p, attempt: Callable[[], int]) -> int:
        delay = function("wgetdelay")(window)
        milliseconds = self.half_delay * 100 or delay
        deadline = time.monotonic() + (milliseconds / 1000 if milliseconds >= 0 else float("inf"))
        was_ready = False
        while True:
            function("wtimeout", None)(window, 0)
            try:
                result = attempt()
            finally:
                function("wtimeout", None)(window, delay)
            if result == ERR and self.notice_resize():
                continue
            left = deadline - time.monotonic()
            # Input that is ready and gives no key has ended.
            if result != ERR or left <= 0 or was_ready:
                return result
            was_ready = bool(select.select([0], [], [], min(left, _POLL_SECONDS))[0])


keyboard = Keyboard()
