"""Full-screen programs for a terminal, on the system's ncurses."""

import _curses
from collections.abc import Callable as _Callable

from _curses import *

# Those are the files of `_curses`, and no part of its interface.
del constants, keyboard, library, windows


def wrapper[T](func: _Callable[..., T], /, *args: object, **kwds: object) -> T:
    """Call func(screen, *args, **kwds) with the terminal set up, and restore the terminal however that ends."""
    import contextlib

    screen = initscr()
    with contextlib.ExitStack() as undo:
        undo.callback(endwin)
        for change, reverse in (noecho, echo), (cbreak, nocbreak):
            change()
            undo.callback(reverse)
        screen.keypad(True)
        undo.callback(screen.keypad, False)
        with contextlib.suppress(error):
            start_color()
        return func(screen, *args, **kwds)
