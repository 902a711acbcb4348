"""Which keys do what, and the syntax of init files that changes it."""

import os
import re

ESCAPE = "\x1b"


class Macro(str):
    """Text that a key types."""


_DEFAULTS = {
    "accept-line": "\r \n",
    "beginning-of-line": "\x01 \x1b[H \x1bOH \x1b[1~ \x1b[7~",
    "end-of-line": "\x05 \x1b[F \x1bOF \x1b[4~ \x1b[8~",
    "backward-char": "\x02 \x1b[D \x1bOD",
    "forward-char": "\x06 \x1b[C \x1bOC",
    "backward-word": "\x1bb \x1b[1;5D \x1b[1;3D",
    "forward-word": "\x1bf \x1b[1;5C \x1b[1;3C",
    "previous-history": "\x10 \x1b[A \x1bOA",
    "next-history": "\x0e \x1b[B \x1bOB",
    "beginning-of-history": "\x1b<",
    "end-of-history": "\x1b>",
    "reverse-search-history": "\x12",
    "history-search-backward": "",
    "history-search-forward": "",
    "delete-char": "\x04 \x1b[3~",
    "backward-delete-char": "\x7f \x08",
    "kill-line": "\x0b",
    "unix-line-discard": "\x15",
    "unix-word-rubout": "\x17",
    "kill-word": "\x1bd",
    "backward-kill-word": "\x1b\x7f \x1b\x08",
    "yank": "\x19",
    "transpose-chars": "\x14",
    "undo": "\x1f \x18\x15",
    "clear-screen": "\x0c",
    "quoted-insert": "\x16",
    "self-insert": "\t",
    "tab-insert": "\x1b\t",
    "complete": "",
    "menu-complete": "",
    "possible-completions": "\x1b? \x1b=",
}
keymap: dict[str, str] = {key: command for command, keys in _DEFAULTS.items() for key in keys.split(" ") if key}
variables: dict[str, str] = {}

_NAMED_KEYS = dict(tab="\t", esc=ESCAPE, escape=ESCAPE, space=" ", spc=" ", rubout="\x7f", ret="\r", newline="\n")
_NAMED_KEYS |= {"del": "\x7f", "return": "\r", "lfd": "\n"}
_ESCAPES = dict(zip("abdefnrtv", "\a\b\x7f\x1b\f\n\r\t\v"))
_QUOTED = r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'"""
_BINDING = re.compile(rf"({_QUOTED}|[^\s:]+)\s*:\s*({_QUOTED}|[\w-]+)")


def is_on(variable: str) -> bool:
    return variables.get(variable) in ("on", "1")


def _control(key: str) -> str:
    return "\x7f" if key == "?" else chr(ord(key) & 0x1F)


def _unescaped(found: re.Match[str]) -> str:
    control, meta, octal, hexadecimal, other = found.groups()
    if octal or hexadecimal:
        return chr(int(octal, 8) if octal else int(hexadecimal, 16))
    return _control(control) if control else ESCAPE if meta else _ESCAPES.get(other, other)


def _unquoted(text: str) -> str:
    return re.sub(r"\\(?:C-(.)|(M-)|([0-7]{1,3})|x([\da-fA-F]{1,2})|(.))", _unescaped, text[1:-1])


def _named_key(name: str) -> str:
    *modifiers, last = name.split("-")
    key = _NAMED_KEYS.get(last.lower(), last[:1])
    modifiers = {modifier.lower() for modifier in modifiers}
    if key and modifiers & {"c", "ctrl", "control"}:
        key = _control(key)
    return ESCAPE + key if modifiers & {"m", "meta"} else key


def parse_line(line: str) -> None:
    """A line that is not understood changes nothing."""
    words = line.lower().split()
    if words[:1] == ["set"] and len(words) > 1:
        variables[words[1]] = words[2] if len(words) > 2 else "on"
    elif (found := _BINDING.match(line.strip())) and found[1][0] not in "#$":
        if variables.get("keymap") in ("vi", "vi-command", "vi-move"):
            return
        name, action = found.groups()
        key = _unquoted(name) if name[0] == '"' else _named_key(name)
        if key and action[0] in "'\"":
            keymap[key] = Macro(_unquoted(action))
        elif key and action.lower() in _DEFAULTS:
            keymap[key] = action.lower()


def _holds(condition: str) -> bool:
    terminal = os.environ.get("TERM", "").lower()
    return condition.lower() in ("python", "mode=emacs", f"term={terminal}", f"term={terminal.partition('-')[0]}")


def parse_file(path: str, within: tuple[str, ...] = ()) -> None:
    with open(path, encoding="utf-8", errors="surrogateescape") as file:
        lines = file.read().split("\n")
    conditions: list[bool] = []
    for line in lines:
        match line.strip().split(None, 1):
            case ["$if", condition]:
                conditions.append(_holds(condition))
            case ["$else", *_] if conditions:
                conditions[-1] = not conditions[-1]
            case ["$endif", *_] if conditions:
                conditions.pop()
            case ["$include", name] if all(conditions):
                if (included := os.path.expanduser(name)) not in within and os.path.isfile(included):
                    parse_file(included, (*within, path))
            case _ if all(conditions):
                parse_line(line)
    variables.pop("keymap", None)
