"""Line editing, history and completion for input(), with GNU Readline's usual Emacs keys."""

import operator as _operator
import os as _os
import sys as _sys

if _sys.platform == "win32":
    raise ModuleNotFoundError("No module named 'readline'", name="readline")

from _readline import state as _state

type _Path = str | bytes | _os.PathLike | None
type _Hook = "collections.abc.Callable[..., object] | None"

# These name the interface and the syntax of bindings, which programs choose by.
backend = "readline"
_READLINE_VERSION = _READLINE_RUNTIME_VERSION = 0x0800
_READLINE_LIBRARY_VERSION = "8.0"


def _text(value: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"argument must be str, not {type(value).__name__}")
    if "\0" in value:
        raise ValueError("embedded null character")
    return value


def _hook(name: str, function: _Hook) -> _Hook:
    if function is not None and not callable(function):
        raise TypeError(f"set_{name}(func): argument not callable")
    return function


def _edit_line(prompt: object) -> str | None:
    """What input() calls at a terminal. None leaves the reading to it."""
    try:
        if _state.is_editing or (_sys.stdin.fileno(), _sys.stdout.fileno()) != (0, 1):
            return None
        import termios

        settings = termios.tcgetattr(0)
    except Exception:
        return None
    from _readline.editor import edit_line

    return edit_line(str(prompt), settings)


def parse_and_bind(string: str, /) -> None:
    """Carry out one line of an init file."""
    from _readline.bindings import parse_line

    parse_line(_text(string))


def read_init_file(filename: _Path = None, /) -> None:
    """Carry out an init file: by default the last one, or $INPUTRC, or ~/.inputrc."""
    from _readline.bindings import parse_file

    if filename is None:
        filename = _state.init_file or _os.environ.get("INPUTRC") or _os.path.expanduser("~/.inputrc")
    parse_file(_os.fsdecode(filename))
    _state.init_file = filename


def get_line_buffer() -> str:
    """Return the line that is being edited."""
    return _state.line


def insert_text(string: str, /) -> None:
    """Insert text at the cursor."""
    _state.insert(_text(string))


def redisplay() -> None:
    """Show the line as it now is."""
    if _state.redraw is not None:
        _state.redraw()


def _history_file(filename: _Path) -> str | bytes:
    return _os.path.expanduser("~/.history") if filename is None else _os.fspath(filename)


def _read_entries(path: str | bytes) -> list[str]:
    with open(path, "rb") as file:
        return [line for line in file.read().decode("utf-8", "surrogateescape").split("\n") if line]


def _encoded(entries: list[str]) -> bytes:
    return "".join(f"{entry}\n" for entry in entries).encode("utf-8", "surrogateescape")


def _last(count: int, entries: list[str]) -> list[str]:
    return entries if count < 0 else entries[max(0, len(entries) - count) :]


def _write_entries(path: str | bytes, entries: list[str]) -> None:
    data = _encoded(_last(_state.history_length, entries))
    with open(path, "wb", opener=lambda name, flags: _os.open(name, flags, 0o600)) as file:
        file.write(data)


def read_history_file(filename: _Path = None, /) -> None:
    """Add a file's lines to the history. The default is ~/.history."""
    _state.history += _read_entries(_history_file(filename))


def write_history_file(filename: _Path = None, /) -> None:
    """Replace a file by the history. The default is ~/.history."""
    _write_entries(_history_file(filename), _state.history)


def append_history_file(nelements: int, filename: _Path = None, /) -> None:
    """Add the last entries of the history to a file that exists."""
    if _operator.index(nelements) < 0:
        raise ValueError("nelements must be positive")
    path = _history_file(filename)
    with open(path, "ab", opener=lambda name, flags: _os.open(name, flags & ~_os.O_CREAT)) as file:
        file.write(_encoded(_last(nelements, _state.history)))
    if _state.history_length >= 0:
        _write_entries(path, _read_entries(path))


def get_history_length() -> int:
    """Return how many lines a history file keeps. A negative number means all."""
    return _state.history_length


def set_history_length(length: int, /) -> None:
    """Set how many lines a history file keeps. A negative number means all."""
    _state.history_length = _operator.index(length)


def get_current_history_length() -> int:
    """Return the number of entries in the history."""
    return len(_state.history)


def get_history_item(index: int, /) -> str | None:
    """Return an entry of the history, counting from 1, or None."""
    return _state.history[index - 1] if 0 < _operator.index(index) <= len(_state.history) else None


def _position(pos: int) -> int:
    if _operator.index(pos) < 0:
        raise ValueError("History index cannot be negative")
    if pos >= len(_state.history):
        raise ValueError(f"No history item at position {pos}")
    return pos


def remove_history_item(pos: int, /) -> None:
    """Remove an entry of the history, counting from 0."""
    del _state.history[_position(pos)]


def replace_history_item(pos: int, line: str, /) -> None:
    """Replace an entry of the history, counting from 0."""
    _state.history[_position(pos)] = _text(line)


def add_history(string: str, /) -> None:
    """Add an entry to the history."""
    _state.history.append(_text(string))


def clear_history() -> None:
    """Empty the history."""
    _state.history.clear()


def set_auto_history(enabled: bool, /) -> None:
    """Choose whether input() adds each line to the history."""
    _state.adds_history = bool(enabled)


def set_startup_hook(function: _Hook = None, /) -> None:
    """Set or remove the function that is called before the prompt is shown."""
    _state.startup_hook = _hook("startup_hook", function)


def set_pre_input_hook(function: _Hook = None, /) -> None:
    """Set or remove the function that is called after the prompt is shown."""
    _state.pre_input_hook = _hook("pre_input_hook", function)


def get_pre_input_hook() -> _Hook:
    """Return the function that is called after the prompt is shown."""
    return _state.pre_input_hook


def set_completer(function: _Hook = None, /) -> None:
    """Set or remove the completer. It is called as function(text, state), for state 0, 1, ..., until it returns None."""
    _state.completer = _hook("completer", function)


def get_completer() -> _Hook:
    """Return the completer."""
    return _state.completer


def set_completion_display_matches_hook(function: _Hook = None, /) -> None:
    """Set or remove what lists completions. It is called as function(substitution, matches, longest_match_length)."""
    _state.display_hook = _hook("completion_display_matches_hook", function)


def get_completion_type() -> int:
    """Return the code of a character for the kind of completion: tab to complete, or ? to list."""
    return _state.completion_type


def get_begidx() -> int:
    """Return where the word that is being completed starts."""
    return _state.word_start


def get_endidx() -> int:
    """Return where the word that is being completed ends."""
    return _state.word_end


def set_completer_delims(string: str, /) -> None:
    """Set the characters that separate words for completion."""
    _state.delimiters = _text(string)


def get_completer_delims() -> str:
    """Return the characters that separate words for completion."""
    return _state.delimiters
