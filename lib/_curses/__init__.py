"""The system's ncurses, through ctypes. Use it through the curses module."""

import ctypes as _c
import sys as _sys
from collections import namedtuple as _namedtuple

from . import library as _lib
from .constants import CONSTANTS as _CONSTANTS, LINE_DRAWING as _LINE_DRAWING
from .keyboard import keyboard as _keyboard
from .library import ERR, OK, error
from .library import check as _check, function as _function, integer as _integer, require as _require
from .windows import new_window as _new_window, window

globals().update(_CONSTANTS)
version = __version__ = b"2.2"
ncurses_version = _namedtuple("ncurses_version", "major minor patch", module="curses")(
    *map(int, _function("curses_version", _c.c_char_p)().split()[1].split(b"."))
)
_LC_CTYPE = 0


class _MouseEvent(_c.Structure):
    _fields_ = [("id", _c.c_short), ("x", _c.c_int), ("y", _c.c_int), ("z", _c.c_int), ("state", _c.c_uint)]


def _publish(**values: int) -> None:
    globals().update(values)
    if (package := _sys.modules.get("curses")) is not None:
        vars(package).update(values)


def _define(name: str, needs: str | None, count: int, result: str) -> None:
    """A function of integers. Its result is a status, nothing, a truth, a number or bytes."""
    kind = {"truth": _c.c_bool, "bytes": _c.c_char_p}.get(result, _c.c_int)

    def call(*args: int) -> object:
        if len(args) != count:
            raise TypeError(f"{name}() takes {count} argument{"s" * (count != 1)} ({len(args)} given)")
        if needs is not None:
            _require("initscr")
            _require(needs)
        value = _function(name, kind)(*map(_integer, args))
        if value == ERR and result in ("status", "number"):
            raise error(f"{name}() returned ERR")
        return None if result in ("status", "nothing") else value

    call.__name__ = call.__qualname__ = name
    globals()[name] = call


for _needs, _count, _result, _names in (
    ("initscr", 0, "status", "beep def_prog_mode def_shell_mode doupdate endwin flash noecho nonl"),
    ("initscr", 0, "status", "reset_prog_mode reset_shell_mode resetty savetty"),
    ("initscr", 0, "nothing", "flushinp noqiflush"),
    ("initscr", 0, "truth", "can_change_color has_colors has_ic has_il isendwin"),
    ("initscr", 0, "number", "baudrate"),
    ("initscr", 0, "bytes", "longname termname"),
    ("initscr", 1, "status", "delay_output typeahead"),
    ("initscr", 1, "nothing", "mouseinterval"),
    ("initscr", 1, "number", "curs_set"),
    ("initscr", 1, "truth", "has_key"),
    ("initscr", 2, "truth", "is_term_resized"),
    ("start_color", 0, "status", "use_default_colors"),
    ("start_color", 2, "status", "assume_default_colors"),
    (None, 0, "nothing", "filter"),
    (None, 0, "number", "get_escdelay"),
    (None, 1, "nothing", "use_env"),
    (None, 1, "status", "set_escdelay set_tabsize"),
):
    for _name in _names.split():
        _define(_name, _needs, _count, _result)


def _switch(name: str, flag: bool) -> None:
    _require("initscr")
    _check(name if flag else f"no{name}")
    if name in ("cbreak", "raw"):
        _keyboard.half_delay = 0


def cbreak(flag: bool = True, /) -> None:
    """Give keys to the program at once, and not a line at a time."""
    _switch("cbreak", flag)


def nocbreak() -> None:
    _switch("cbreak", False)


def raw(flag: bool = True, /) -> None:
    """Like cbreak, and Ctrl-C and its kin are keys too."""
    _switch("raw", flag)


def noraw() -> None:
    _switch("raw", False)


def echo(flag: bool = True, /) -> None:
    _switch("echo", flag)


def nl(flag: bool = True, /) -> None:
    _switch("nl", flag)


def qiflush(flag: bool = True, /) -> None:
    _require("initscr")
    _function("qiflush" if flag else "noqiflush", None)()


def halfdelay(tenths: int, /) -> None:
    """Like cbreak, and reading a key gives up after so many tenths of a second."""
    if not 0 < _integer(tenths) < 256:
        raise error("halfdelay() returned ERR")
    cbreak()
    _keyboard.half_delay = tenths


def intrflush(flag: bool, /) -> None:
    _require("initscr")
    _check("intrflush", None, bool(flag))


def meta(yes: bool, /) -> None:
    _require("initscr")
    _check("meta", _screen(), bool(yes))


def _screen(name: str = "stdscr") -> _c.c_void_p:
    return _c.c_void_p.in_dll(_lib.ncurses, name)


def setupterm(term: str | None = None, fd: int = -1) -> None:
    """Load the description of a terminal: by default, that of $TERM."""
    if "setupterm" in _lib.started:
        return
    status, fd = _c.c_int(), _sys.stdout.fileno() if fd == -1 else _integer(fd)
    if _function("setupterm")(term and _lib.text(term).encode(), fd, _c.byref(status)) == ERR:
        raise error(f"setupterm: could not find {'terminal' if status.value == 0 else 'terminfo database'}")
    _lib.started.add("setupterm")


def initscr() -> window:
    """Take over the terminal, and return the window that covers it."""
    if "initscr" in _lib.started:
        _check("wrefresh", _screen())
    else:
        # ncurses would end the process for an unknown terminal.
        setupterm(fd=1)
        # It writes text in the C library's encoding, which Python's own locale does not set.
        set_locale = _function("setlocale", _c.c_char_p, _lib.libc)
        if set_locale(_LC_CTYPE, b"") in (None, b"C", b"POSIX"):
            set_locale(_LC_CTYPE, b"C.UTF-8")
        _lib.pointer_from("initscr")
        _lib.started.add("initscr")
        drawn = (_c.c_uint * 128).in_dll(_lib.ncurses, "acs_map")
        _publish(**{f"ACS_{name}": drawn[ord(letter)] for name, letter in _LINE_DRAWING.items()})
        update_lines_cols()
        _keyboard.notice_resize()
    return _new_window(_c.c_void_p(_screen().value), is_owned=False)


def update_lines_cols() -> None:
    """Bring LINES and COLS up to date."""
    _publish(LINES=_lib.variable("LINES"), COLS=_lib.variable("COLS"))


def _resize(name: str, nlines: int, ncols: int) -> None:
    _require("initscr")
    _check(name, _integer(nlines, 16), _integer(ncols, 16))
    update_lines_cols()


def resizeterm(nlines: int, ncols: int, /) -> None:
    _resize("resizeterm", nlines, ncols)


def resize_term(nlines: int, ncols: int, /) -> None:
    _resize("resize_term", nlines, ncols)


def newwin(nlines: int, ncols: int, begin_y: int = 0, begin_x: int = 0, /) -> window:
    _require("initscr")
    return _new_window(_lib.pointer_from("newwin", *map(_integer, (nlines, ncols, begin_y, begin_x))))


def newpad(nlines: int, ncols: int, /) -> window:
    _require("initscr")
    return _new_window(_lib.pointer_from("newpad", _integer(nlines), _integer(ncols)))


def getwin(file: "typing.BinaryIO", /) -> window:
    """Read a window that putwin() saved."""
    import tempfile

    _require("initscr")
    with tempfile.TemporaryFile(buffering=0) as saved:
        saved.write(file.read())
        saved.seek(0)
        return _new_window(_lib.with_stream(saved.fileno(), b"rb", lambda stream: _lib.pointer_from("getwin", stream)))


def getsyx() -> tuple[int, int]:
    _require("initscr")
    if _function("is_leaveok", _c.c_bool)(_screen("newscr")):
        return -1, -1
    return _new_window(_screen("newscr"), is_owned=False).getyx()


def setsyx(y: int, x: int, /) -> None:
    _require("initscr")
    _check("leaveok", _screen("newscr"), y == x == -1)
    _function("wmove")(_screen("newscr"), _integer(y), _integer(x))


def start_color() -> None:
    """Allow colours, and set COLORS and COLOR_PAIRS."""
    _require("initscr")
    _check("start_color")
    _lib.started.add("start_color")
    _publish(COLORS=_lib.variable("COLORS"), COLOR_PAIRS=_lib.variable("COLOR_PAIRS"))


def has_extended_color_support() -> bool:
    return hasattr(_lib.ncurses, "init_extended_pair")


def _below(limit: str, number: int, *, may_be_default: bool = False) -> int:
    _require("initscr")
    _require("start_color")
    what, most = "Color number" if limit == "COLORS" else "Color pair number", _lib.variable(limit) - 1
    if number > most:
        raise ValueError(f"{what} is greater than {limit}-1 ({most}).")
    if number < 0 and not may_be_default:
        raise ValueError(f"{what} is less than 0.")
    return _integer(max(number, -1))


def init_pair(pair_number: int, fg: int, bg: int, /) -> None:
    colors = [_below("COLORS", color, may_be_default=True) for color in (fg, bg)]
    _check("init_extended_pair", _below("COLOR_PAIRS", pair_number), *colors)


def init_color(color_number: int, r: int, g: int, b: int, /) -> None:
    if not all(0 <= part <= 1000 for part in (r, g, b)):
        raise ValueError("Color component is not between 0 and 1000")
    _check("init_extended_color", _below("COLORS", color_number), *map(_integer, (r, g, b)))


def _content(name: str, number: int, count: int) -> tuple[int, ...]:
    parts = [_c.c_int() for _ in range(count)]
    _check(name, number, *map(_c.byref, parts))
    return tuple(part.value for part in parts)


def pair_content(pair_number: int, /) -> tuple[int, ...]:
    return _content("extended_pair_content", _below("COLOR_PAIRS", pair_number), 2)


def color_content(color_number: int, /) -> tuple[int, ...]:
    return _content("extended_color_content", _below("COLORS", color_number), 3)


def color_pair(pair_number: int, /) -> int:
    """The attribute that draws in a pair of colours."""
    _require("initscr")
    _require("start_color")
    return _integer(pair_number) << 8 & _CONSTANTS["A_COLOR"]


def pair_number(attr: int, /) -> int:
    _require("initscr")
    _require("start_color")
    return (attr & _CONSTANTS["A_COLOR"]) >> 8


def termattrs() -> int:
    _require("initscr")
    return _function("termattrs", _c.c_uint)()


def get_tabsize() -> int:
    return _lib.variable("TABSIZE")


def erasechar() -> bytes:
    _require("initscr")
    return _function("erasechar", _c.c_char)()


def killchar() -> bytes:
    _require("initscr")
    return _function("killchar", _c.c_char)()


def keyname(key: int, /) -> bytes:
    _require("initscr")
    if _integer(key) < 0:
        raise ValueError("invalid key number")
    return _function("keyname", _c.c_char_p)(key) or b""


def unctrl(ch: int | str | bytes, /) -> bytes:
    _require("initscr")
    return _function("unctrl", _c.c_char_p)(_lib.cell(ch))


def ungetch(ch: int | str | bytes, /) -> None:
    _require("initscr")
    _check("ungetch", _lib.cell(ch))


def unget_wch(ch: int | str, /) -> None:
    _require("initscr")
    _check("unget_wch", ord(ch) if isinstance(ch, str) else _integer(ch))


def napms(ms: int, /) -> int:
    import time

    _require("initscr")
    time.sleep(max(0, _integer(ms)) / 1000)
    return OK


def mousemask(newmask: int, /) -> tuple[int, int]:
    """Choose the mouse's events. Return those that can be reported, and the previous choice."""
    _require("initscr")
    previous = _c.c_uint()
    return _function("mousemask", _c.c_uint)(_lib.attributes(newmask), _c.byref(previous)), previous.value


def getmouse() -> tuple[int, int, int, int, int]:
    _require("initscr")
    _check("getmouse", _c.byref(event := _MouseEvent()))
    return event.id, event.x, event.y, event.z, event.state


def ungetmouse(id: int, x: int, y: int, z: int, bstate: int, /) -> None:
    _require("initscr")
    _check("ungetmouse", _c.byref(_MouseEvent(id, x, y, z, bstate)))


def _capability(name: str, capname: str, kind: type = _c.c_int) -> int | None:
    _require("setupterm")
    return _function(name, kind)(_lib.text(capname).encode())


def tigetflag(capname: str, /) -> int:
    return _capability("tigetflag", capname)


def tigetnum(capname: str, /) -> int:
    return _capability("tigetnum", capname)


def tigetstr(capname: str, /) -> bytes | None:
    address = _capability("tigetstr", capname, _c.c_ssize_t)
    return None if address in (0, -1) else _c.string_at(address)


def tparm(str: bytes, /, *parameters: int) -> bytes:
    """Fill up to nine numbers into a capability."""
    _require("setupterm")
    if len(parameters) > 9:
        raise TypeError(f"tparm() takes at most 10 arguments ({len(parameters) + 1} given)")
    numbers = [_c.c_long(_integer(number)) for number in (*parameters, *[0] * 9)[:9]]
    if (filled := _function("tparm", _c.c_char_p)(_lib.text(bytes(memoryview(str))), *numbers)) is None:
        raise error("tparm() returned NULL")
    return filled


def putp(string: bytes, /) -> None:
    _check("putp", _lib.text(bytes(memoryview(string))))
    _lib.libc.fflush(None)
