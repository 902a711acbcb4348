"""getpass for the playground, whose terminal is the page's."""

import os
from typing import TextIO

import _playground

__all__ = ["getpass", "getuser", "GetPassWarning"]


class GetPassWarning(UserWarning):
    pass


def getpass(prompt: str = "Password: ", stream: TextIO | None = None, *, echo_char: str | None = None) -> str:
    """Ask for a line, without showing what is typed."""
    _playground.hide_next_line()
    return input(prompt)


def getuser() -> str:
    return os.environ["USER"]
