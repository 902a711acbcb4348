"""A box in which the user edits text, with Emacs's keys."""

import curses
from collections.abc import Callable
from contextlib import suppress

from . import ascii

_AS_CONTROL = {curses.KEY_LEFT: "b", curses.KEY_RIGHT: "f", curses.KEY_UP: "p", curses.KEY_DOWN: "n"}
_AS_CONTROL |= {curses.KEY_BACKSPACE: "h", ascii.DEL: "h"} | {code: chr(code + 96) for code in range(1, 27)}


def rectangle(win: curses.window, uly: int, ulx: int, lry: int, lrx: int) -> None:
    """Draw a rectangle, given its upper left and lower right corners."""
    for x in ulx, lrx:
        win.vline(uly + 1, x, curses.ACS_VLINE, lry - uly - 1)
    for y, left, right in (uly, curses.ACS_ULCORNER, curses.ACS_URCORNER), (lry, curses.ACS_LLCORNER, curses.ACS_LRCORNER):
        win.hline(y, ulx + 1, curses.ACS_HLINE, lrx - ulx - 1)
        win.addch(y, ulx, left)
        win.addch(y, lrx, right)


class Textbox:
    """Edits what a window shows. Ctrl-G ends the editing, and so does Enter in a window of one line."""

    def __init__(self, win: curses.window, insert_mode: bool = False) -> None:
        self.win, self.insert_mode = win, insert_mode
        self.stripspaces = 1
        self.lastcmd: int | str | None = None
        win.keypad(True)

    maxy = property(lambda self: self.win.getmaxyx()[0] - 1)
    maxx = property(lambda self: self.win.getmaxyx()[1] - 1)

    def _row(self, y: int) -> str:
        cursor = self.win.getyx()
        row = self.win.instr(y, 0).decode(self.win.encoding, "replace")
        self.win.move(*cursor)
        return row

    def _end(self, y: int) -> int:
        return min(self.maxx, len(self._row(y).rstrip(" "))) if self.stripspaces else self.maxx

    def _type(self, character: int | str) -> None:
        y, x = self.win.getyx()
        pushed = self._row(y)[-1] if self.insert_mode else " "
        if self.insert_mode:
            self.win.insch(" ")
        # The last cell takes a character, though the cursor cannot pass it.
        with suppress(curses.error):
            self.win.addch(character)
        if pushed != " " and y < self.maxy:
            cursor = self.win.getyx()
            self.win.move(y + 1, 0)
            self._type(pushed)
            self.win.move(*cursor)

    def do_command(self, ch: int | str) -> int:
        """Obey one key. Return 0 if it ends the editing, and otherwise 1."""
        self.lastcmd = ch
        win, (y, x) = self.win, self.win.getyx()
        if ascii.isprint(ch) or (isinstance(ch, str) and ch.isprintable()):
            self._type(ch)
            return 1
        match command := _AS_CONTROL.get(ord(ch) if isinstance(ch, str) else ch):
            case "a" | "e":
                win.move(y, 0 if command == "a" else self._end(y))
            case "b" | "h" if x or y:
                win.move(*((y, x - 1) if x else (y - 1, self._end(y - 1))))
                if command == "h":
                    win.delch()
            case "d":
                win.delch()
            case "f" if x < self.maxx:
                win.move(y, x + 1)
            case "f" | "j" if y < self.maxy:
                win.move(y + 1, 0)
            case "g":
                return 0
            case "j" if self.maxy == 0:
                return 0
            case "k":
                win.clrtoeol() if x or self._row(y).strip(" ") else win.deleteln()
            case "l":
                win.refresh()
            case "o":
                win.insertln()
            case "n" | "p" if 0 <= (row := y + (1 if command == "n" else -1)) <= self.maxy:
                win.move(row, min(x, self._end(row)))
        return 1

    def gather(self) -> str:
        """Return the text in the window."""
        rows = [self._row(y) for y in range(self.maxy + 1)]
        if self.stripspaces:
            # One blank stays after a line's text, as in CPython.
            rows = [row[: len(row.rstrip(" ")) + 1] for row in rows if row.strip(" ")]
        return "".join(row + "\n" * (self.maxy > 0) for row in rows)

    def edit(self, validate: Callable[[int], int | str | None] | None = None) -> str:
        """Let the user edit, and return the text. validate may replace each key, or drop it by returning nothing."""
        while True:
            key = self.win.getch()
            if (key := validate(key) if validate else key) and not self.do_command(key):
                return self.gather()
            self.win.refresh()
