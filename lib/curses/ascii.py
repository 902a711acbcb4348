"""The names and classes of ASCII characters. Each function takes a character or its code."""

from collections.abc import Callable as _Callable

controlnames: list[str] = """NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI
    DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP""".split()
globals().update({name: code for code, name in enumerate(controlnames)}, TAB=9, NL=10, DEL=127)


def _code(c: int | str) -> int:
    return ord(c) if isinstance(c, str) else c


def _class_of(name: str, holds: _Callable[[str], bool]) -> _Callable[[int | str], bool]:
    members = frozenset(code for code in range(128) if holds(chr(code)))

    def test(c: int | str) -> bool:
        return _code(c) in members

    test.__name__ = test.__qualname__ = name
    return test


isalnum = _class_of("isalnum", str.isalnum)
isalpha = _class_of("isalpha", str.isalpha)
isascii = _class_of("isascii", str.isascii)
isblank = _class_of("isblank", " \t".__contains__)
iscntrl = _class_of("iscntrl", lambda c: not c.isprintable())
isctrl = _class_of("isctrl", lambda c: c < " ")
isdigit = _class_of("isdigit", str.isdigit)
isgraph = _class_of("isgraph", lambda c: "!" <= c <= "~")
islower = _class_of("islower", str.islower)
isprint = _class_of("isprint", str.isprintable)
ispunct = _class_of("ispunct", lambda c: isgraph(c) and not c.isalnum())
isspace = _class_of("isspace", " \t\n\v\f\r".__contains__)
isupper = _class_of("isupper", str.isupper)
isxdigit = _class_of("isxdigit", "0123456789abcdefABCDEF".__contains__)


def ismeta(c: int | str) -> bool:
    return _code(c) >= 0x80


def _like[T: (int, str)](c: T, code: int) -> T:
    return chr(code) if isinstance(c, str) else code


def ascii[T: (int, str)](c: T) -> T:
    """The low seven bits."""
    return _like(c, _code(c) & 0x7F)


def ctrl[T: (int, str)](c: T) -> T:
    """What the key gives with Ctrl."""
    return _like(c, _code(c) & 0x1F)


def alt[T: (int, str)](c: T) -> T:
    """The character with its eighth bit set."""
    return _like(c, _code(c) | 0x80)


def unctrl(c: int | str) -> str:
    """A printable form: ^ marks a control character, and ! the eighth bit."""
    low = _code(c) & 0x7F
    return "!" * bool(_code(c) & 0x80) + (chr(low) if isprint(low) else "^" + chr(low ^ 0x40))
