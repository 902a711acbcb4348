"""`window`."""

import ctypes
import weakref
from collections.abc import Callable
from typing import BinaryIO

from .keyboard import keyboard
from .library import ERR, attributes, cell, check, error, function, integer, pointer_from, text, with_stream

type Character = int | str | bytes

_COLOR_BITS = 0xFF00
_KEY_CODE, _LONGEST_TEXT = 0x100, 2047


class window:
    """A rectangle of the screen, or a pad. Where a method takes y and x first, it moves the cursor there."""

    __module__ = "_curses"
    __slots__ = ("_pointer", "_parent", "encoding", "__weakref__")

    def __new__(cls, *args: object, **kwargs: object) -> "window":
        raise TypeError("cannot create '_curses.window' instances")

    def _after_move(self, name: str, args: tuple, least: int, most: int) -> tuple:
        """The arguments after the optional position, with None for those left out."""
        if not least <= len(args) <= most + 2:
            raise TypeError(f"_curses.window.{name} requires {least} to {most + 2} arguments")
        if len(args) > most:
            if function("wmove")(self._pointer, integer(args[0]), integer(args[1])) == ERR:
                raise error(f"{name}() returned ERR")
            args = args[2:]
        return (*args, *[None] * (most - len(args)))

    def _cell(self, character: Character, attribute: int | None = None) -> ctypes.c_uint:
        return cell(character, attribute or 0, self.encoding)

    def _put(self, verb: str, string: str | bytes, count: int, attribute: int | None) -> None:
        name = f"w{verb}nwstr" if isinstance(text(string), str) else f"w{verb}nstr"
        name = name.replace("insnw", "ins_nw")
        if attribute is None:
            return check(name, self._pointer, string, count)
        saved = function("getattrs", ctypes.c_uint)(self._pointer)
        self.attrset(attribute)
        try:
            check(name, self._pointer, string, count)
        finally:
            self.attrset(saved)

    def addstr(self, *args: object) -> None:
        """addstr([y, x,] str[, attr]): write text."""
        string, attribute = self._after_move("addstr", args, 1, 2)
        self._put("add", string, -1, attribute)

    def addnstr(self, *args: object) -> None:
        """addnstr([y, x,] str, n[, attr]): write at most n characters."""
        string, count, attribute = self._after_move("addnstr", args, 2, 3)
        self._put("add", string, integer(count), attribute)

    def insstr(self, *args: object) -> None:
        """insstr([y, x,] str[, attr]): insert text before the cursor."""
        string, attribute = self._after_move("insstr", args, 1, 2)
        self._put("ins", string, -1, attribute)

    def insnstr(self, *args: object) -> None:
        """insnstr([y, x,] str, n[, attr]): insert at most n characters."""
        string, count, attribute = self._after_move("insnstr", args, 2, 3)
        self._put("ins", string, integer(count), attribute)

    def _put_character(self, narrow: str, wide: str, character: Character, attribute: int | None) -> None:
        if not (isinstance(character, str) and len(character) == 1 and character > "\x7f"):
            return check(narrow, self._pointer, self._cell(character, attribute))
        complex_cell, attribute = (ctypes.c_int * 16)(), attribute or 0
        check("setcchar", complex_cell, character, attributes(attribute), (attribute & _COLOR_BITS) >> 8, None)
        check(wide, self._pointer, complex_cell)

    def addch(self, *args: object) -> None:
        """addch([y, x,] ch[, attr]): write a character."""
        self._put_character("waddch", "wadd_wch", *self._after_move("addch", args, 1, 2))

    def insch(self, *args: object) -> None:
        """insch([y, x,] ch[, attr]): insert a character before the cursor."""
        self._put_character("winsch", "wins_wch", *self._after_move("insch", args, 1, 2))

    def echochar(self, ch: Character, attr: int = 0, /) -> None:
        """Write a character, and refresh."""
        self._put_character("pechochar", "pecho_wchar", ch, attr)

    def delch(self, *args: int) -> None:
        """delch([y, x]): delete a character."""
        self._after_move("delch", args, 0, 0)
        check("wdelch", self._pointer)

    def inch(self, *args: int) -> int:
        """inch([y, x]): return a character, with its attributes."""
        self._after_move("inch", args, 0, 0)
        return function("winch", ctypes.c_uint)(self._pointer)

    def _read_text(self, name: str, native: str, args: tuple) -> bytes:
        [count] = self._after_move(name, args, 0, 1)
        if count is not None and integer(count) < 0:
            raise ValueError("'n' must be nonnegative")
        buffer = ctypes.create_string_buffer(_LONGEST_TEXT + 1)
        status = function(native)(self._pointer, buffer, _LONGEST_TEXT if count is None else min(count, _LONGEST_TEXT))
        return b"" if status == ERR else buffer.value

    def instr(self, *args: int) -> bytes:
        """instr([y, x,][n]): return the text from the cursor to the end of its line."""
        return self._read_text("instr", "winnstr", args)

    def getstr(self, *args: int) -> bytes:
        """getstr([y, x,][n]): read a line from the user."""
        return self._read_text("getstr", "wgetnstr", args)

    def getch(self, *args: int) -> int:
        """getch([y, x]): return a key's code, or -1 if none comes in time."""
        self._after_move("getch", args, 0, 0)
        return keyboard.read(self._pointer, lambda: function("wgetch")(self._pointer))

    def getkey(self, *args: int) -> str:
        """getkey([y, x]): return a character, or the name of a special key."""
        if (key := self.getch(*args)) == ERR:
            raise error("no input")
        return chr(key) if key < _KEY_CODE else (function("keyname", ctypes.c_char_p)(key) or b"").decode()

    def get_wch(self, *args: int) -> int | str:
        """get_wch([y, x]): return a character, or the code of a special key."""
        self._after_move("get_wch", args, 0, 0)
        key = ctypes.c_uint()
        status = keyboard.read(self._pointer, lambda: function("wget_wch")(self._pointer, ctypes.byref(key)))
        if status == ERR:
            raise error("no input")
        return key.value if status == _KEY_CODE else chr(key.value)

    def _line(self, name: str, args: tuple) -> None:
        character, count, attribute = self._after_move(name, args, 2, 3)
        check(f"w{name}", self._pointer, self._cell(character, attribute), integer(count))

    def hline(self, *args: object) -> None:
        """hline([y, x,] ch, n[, attr]): draw a line to the right."""
        self._line("hline", args)

    def vline(self, *args: object) -> None:
        """vline([y, x,] ch, n[, attr]): draw a line downwards."""
        self._line("vline", args)

    def border(self, *characters: Character) -> None:
        """border(ls, rs, ts, bs, tl, tr, bl, br): draw the edges. A character that is 0 or left out is the usual one."""
        if len(characters) > 8:
            raise TypeError(f"border expected at most 8 arguments, got {len(characters)}")
        check("wborder", self._pointer, *map(self._cell, (*characters, *[0] * 8)[:8]))

    def box(self, verch: Character = 0, horch: Character = 0, /) -> None:
        """Draw the edges."""
        self.border(verch, verch, horch, horch)

    def bkgd(self, ch: Character, attr: int = 0, /) -> None:
        """Set the background, and apply it to every cell."""
        check("wbkgd", self._pointer, self._cell(ch, attr))

    def bkgdset(self, ch: Character, attr: int = 0, /) -> None:
        """Set the background of what is written later."""
        function("wbkgdset", None)(self._pointer, self._cell(ch, attr))

    def getbkgd(self) -> int:
        return function("getbkgd", ctypes.c_uint)(self._pointer)

    def attron(self, attr: int, /) -> None:
        check("wattron", self._pointer, attributes(attr))

    def attroff(self, attr: int, /) -> None:
        check("wattroff", self._pointer, attributes(attr))

    def attrset(self, attr: int, /) -> None:
        check("wattrset", self._pointer, attributes(attr))

    def chgat(self, *args: int) -> None:
        """chgat([y, x,][n,] attr): set the attributes of n cells, or of the rest of the line."""
        count, attribute = self._after_move("chgat", args, 1, 2)
        count, attribute = (-1, count) if attribute is None else (count, attribute)
        pair = (attribute & _COLOR_BITS) >> 8
        check("wchgat", self._pointer, integer(count), attributes(attribute & ~_COLOR_BITS), pair, None)
        self.touchline(self.getyx()[0], 1)

    def _child(self, name: str, args: tuple[int, ...]) -> "window":
        if len(args) not in (2, 4):
            raise TypeError(f"_curses.window.{name} requires 2 to 4 arguments")
        return new_window(pointer_from(name, self._pointer, *map(integer, (0, 0, *args)[-4:])), self)

    def derwin(self, *args: int) -> "window":
        """derwin([nlines, ncols,] begin_y, begin_x): a part of this window, placed relative to it."""
        return self._child("derwin", args)

    def subwin(self, *args: int) -> "window":
        """subwin([nlines, ncols,] begin_y, begin_x): a part of this window, placed relative to the screen."""
        return self._child("subpad" if self._is_pad() else "subwin", args)

    subpad = subwin

    def _is_pad(self) -> bool:
        return function("is_pad", ctypes.c_bool)(self._pointer)

    def _refresh(self, name: str, area: tuple[int, ...]) -> None:
        is_pad = self._is_pad()
        if len(area) != 6 * is_pad:
            raise TypeError(f"{name}() for a pad requires 6 arguments" if is_pad else f"{name}() takes 0 positional arguments")
        check(("p" if is_pad else "w") + name, self._pointer, *map(integer, area))

    def refresh(self, *area: int) -> None:
        """Show the changes. A pad needs pminrow, pmincol, sminrow, smincol, smaxrow and smaxcol."""
        self._refresh("refresh", area)

    def noutrefresh(self, *area: int) -> None:
        """Like refresh, but nothing is shown until doupdate()."""
        self._refresh("noutrefresh", area)

    def _copy(self, name: str, target: "window", area: tuple[int, ...]) -> None:
        if not isinstance(target, window) or len(area) not in (0, 6):
            raise TypeError(f"_curses.window.{name} requires a window, and 0 or 6 integers")
        ending = (*map(integer, area), name == "overlay") if area else ()
        check("copywin" if area else name, self._pointer, target._pointer, *ending)

    def overlay(self, destwin: "window", /, *area: int) -> None:
        """Copy all but the blanks onto another window."""
        self._copy("overlay", destwin, area)

    def overwrite(self, destwin: "window", /, *area: int) -> None:
        """Copy onto another window."""
        self._copy("overwrite", destwin, area)

    def scroll(self, lines: int = 1, /) -> None:
        check("wscrl", self._pointer, integer(lines))

    def touchline(self, start: int, count: int, changed: bool = True, /) -> None:
        check("wtouchln", self._pointer, integer(start), integer(count), bool(changed))

    def is_linetouched(self, line: int, /) -> bool:
        if not 0 <= integer(line) < self.getmaxyx()[0]:
            raise TypeError("is_linetouched: line number outside of boundaries")
        return function("is_linetouched", ctypes.c_bool)(self._pointer, line)

    def is_wintouched(self) -> bool:
        return function("is_wintouched", ctypes.c_bool)(self._pointer)

    def enclose(self, y: int, x: int, /) -> bool:
        return function("wenclose", ctypes.c_bool)(self._pointer, integer(y), integer(x))

    def putwin(self, file: BinaryIO, /) -> None:
        """Save the window for getwin()."""
        import tempfile

        with tempfile.TemporaryFile(buffering=0) as saved:
            with_stream(saved.fileno(), b"wb", lambda stream: check("putwin", self._pointer, stream))
            saved.seek(0)
            file.write(saved.read())


def _define(name: str, method: Callable) -> None:
    method.__name__, method.__qualname__ = name, f"window.{name}"
    setattr(window, name, method)


def _plain_method(name: str, native: str, count: int, convert: Callable, can_fail: bool) -> None:
    def method(self: window, /, *args: int) -> None:
        if len(args) != count:
            raise TypeError(f"{name}() takes exactly {count} argument{'s' * (count != 1)} ({len(args)} given)")
        if function(native)(self._pointer, *map(convert, args)) == ERR and can_fail:
            raise error(f"{native}() returned ERR")

    _define(name, method)


def _position_method(name: str, stem: str) -> None:
    _define(name, lambda self: (function(f"get{stem}y")(self._pointer), function(f"get{stem}x")(self._pointer)))


# Each is the prefix that ncurses adds, the number of arguments, their kind, whether it can fail, and the methods.
for _prefix, _count, _convert, _can_fail, _names in (
    ("w", 0, integer, False, "clear clrtobot clrtoeol cursyncup deleteln erase insertln standend standout syncdown syncup"),
    ("", 0, integer, True, "redrawwin touchwin untouchwin"),
    ("", 1, bool, True, "clearok idlok keypad leaveok nodelay notimeout scrollok syncok"),
    ("", 1, bool, False, "idcok immedok"),
    ("w", 1, integer, False, "insdelln timeout"),
    ("w", 2, integer, True, "move redrawln resize setscrreg"),
    ("", 2, integer, True, "mvderwin mvwin"),
):
    for _name in _names.split():
        _plain_method(_name, _prefix + _name, _count, _convert, _can_fail)
for _name, _stem in ("getyx", "cur"), ("getbegyx", "beg"), ("getmaxyx", "max"), ("getparyx", "par"):
    _position_method(_name, _stem)


def _free(pointer: ctypes.c_void_p, parent: window | None) -> None:
    """The parent is an argument so that it is freed later."""
    function("delwin")(pointer)


def new_window(pointer: ctypes.c_void_p, parent: window | None = None, *, is_owned: bool = True) -> window:
    made = object.__new__(window)
    made._pointer, made._parent, made.encoding = pointer, parent, parent.encoding if parent else "utf-8"
    if is_owned:
        weakref.finalize(made, _free, pointer, parent).atexit = False
    return made
