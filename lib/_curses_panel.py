"""Windows in a stack, on the system's panel library."""

import ctypes as _c

from _curses import library as _lib, window as _window

_panels = _lib.load("panel", "_curses_panel")
version = __version__ = "1.0"


class error(Exception):
    pass


def _call(name: str, *args: object) -> None:
    if _lib.function(name, _c.c_int, _panels)(*args) == _lib.ERR:
        raise error(f"{name}() returned ERR")


def _neighbour(name: str, pointer: _c.c_void_p | None) -> "panel | None":
    _lib.require("initscr")
    found = _by_address.get(_lib.function(name, _c.c_void_p, _panels)(pointer))
    return found and found()


class panel:
    """A window with a place in the stack."""

    def __new__(cls, *args: object, **kwargs: object) -> "panel":
        raise TypeError("cannot create '_curses_panel.panel' instances")

    def above(self) -> "panel | None":
        return _neighbour("panel_above", self._pointer)

    def below(self) -> "panel | None":
        return _neighbour("panel_below", self._pointer)

    def bottom(self) -> None:
        _call("bottom_panel", self._pointer)

    def top(self) -> None:
        _call("top_panel", self._pointer)

    def hide(self) -> None:
        _call("hide_panel", self._pointer)

    def show(self) -> None:
        _call("show_panel", self._pointer)

    def hidden(self) -> bool:
        return bool(_lib.function("panel_hidden", _c.c_int, _panels)(self._pointer))

    def move(self, y: int, x: int, /) -> None:
        _call("move_panel", self._pointer, _lib.integer(y), _lib.integer(x))

    def replace(self, win: _window, /) -> None:
        _call("replace_panel", self._pointer, _pointer_of(win))
        self._held[0] = win

    def window(self) -> _window:
        return self._held[0]

    def set_userptr(self, obj: object, /) -> None:
        self._user_object = obj

    def userptr(self) -> object:
        if not hasattr(self, "_user_object"):
            raise error("no userptr set")
        return self._user_object


_by_address: "dict[int, weakref.ref[panel]]" = {}


def _pointer_of(win: _window) -> _c.c_void_p:
    if not isinstance(win, _window):
        raise TypeError(f"argument must be _curses.window, not {type(win).__name__}")
    return win._pointer


def _free(pointer: _c.c_void_p, held: list[_window]) -> None:
    """The window is an argument so that it is freed later."""
    del _by_address[pointer.value]
    _call("del_panel", pointer)


def new_panel(win: _window, /) -> panel:
    import weakref

    made = object.__new__(panel)
    made._pointer, made._held = _lib.pointer_from("new_panel", _pointer_of(win), library=_panels), [win]
    _by_address[made._pointer.value] = weakref.ref(made)
    weakref.finalize(made, _free, made._pointer, made._held).atexit = False
    return made


def bottom_panel() -> panel | None:
    return _neighbour("panel_above", None)


def top_panel() -> panel | None:
    return _neighbour("panel_below", None)


def update_panels() -> None:
    """Get the stack ready for doupdate()."""
    _lib.require("initscr")
    _lib.function("update_panels", None, _panels)()
