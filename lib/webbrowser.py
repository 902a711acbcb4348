"""Shows a page in the user's web browser."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence

__all__ = ["Error", "get", "open", "open_new", "open_new_tab", "register"]

_DESKTOP_OPENERS: tuple[str, ...] = ("xdg-open", "x-www-browser", "firefox", "google-chrome", "chromium")
_TERMINAL_BROWSERS: tuple[str, ...] = ("www-browser", "links", "elinks", "lynx", "w3m")


class Error(Exception):
    """No browser could be found."""


class BaseBrowser:
    """A way to show pages. A subclass supplies open()."""

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.basename = os.path.basename(name)

    def open(self, url: str, new: int = 0, autoraise: bool = True) -> bool:
        raise NotImplementedError

    def open_new(self, url: str) -> bool:
        return self.open(url, 1)

    def open_new_tab(self, url: str) -> bool:
        return self.open(url, 2)


class GenericBrowser(BaseBrowser):
    """A command that is waited for. In its arguments, %s stands for the address."""

    def __init__(self, name: str | Sequence[str]) -> None:
        command, *self.args = [name, "%s"] if isinstance(name, str) else name
        super().__init__(command)

    def open(self, url: str, new: int = 0, autoraise: bool = True) -> bool:
        sys.audit("webbrowser.open", url)
        if url.lstrip().startswith("-"):
            raise ValueError(f"Invalid URL (leading dash disallowed): {url!r}")
        try:
            return self._run([self.name, *(arg.replace("%s", url) for arg in self.args)])
        except OSError:
            return False

    def _run(self, command: list[str]) -> bool:
        return subprocess.call(command) == 0


class BackgroundBrowser(GenericBrowser):
    """A command that is left running."""

    def _run(self, command: list[str]) -> bool:
        return not subprocess.Popen(command, stdin=subprocess.DEVNULL, start_new_session=True).poll()


_browsers: dict[str, Callable[[], BaseBrowser]] = {}
_tryorder: list[str] = []


def register(
    name: str,
    klass: Callable[[], BaseBrowser] | None,
    instance: BaseBrowser | None = None,
    *,
    preferred: bool = False,
) -> None:
    """Make a browser known by a name."""
    _browsers[name.lower()] = klass if instance is None else lambda: instance
    _tryorder.insert(0 if preferred else len(_tryorder), name)


def get(using: str | None = None) -> BaseBrowser:
    """Return the browser with this name or command line, or else the user's usual one."""
    for name in _tryorder if using is None else [using]:
        if "%s" in name:
            words = shlex.split(name)
            return BackgroundBrowser(words[:-1]) if words[-1] == "&" else GenericBrowser(words)
        if name.lower() in _browsers:
            return _browsers[name.lower()]()
        if shutil.which(name):
            return GenericBrowser(name)
    raise Error("could not locate runnable browser")


def open(url: str, new: int = 0, autoraise: bool = True) -> bool:
    """Show url in the first browser that works, and return whether one did."""
    return any(get(name).open(url, new, autoraise) for name in list(_tryorder))


def open_new(url: str) -> bool:
    """Show url, in a new window if the browser can be told so."""
    return open(url, 1)


def open_new_tab(url: str) -> bool:
    """Show url, in a new tab if the browser can be told so."""
    return open(url, 2)


def _register_installed() -> None:
    for command in os.environ.get("BROWSER", "").split(os.pathsep):
        if "%s" in command or (command and shutil.which(command)):
            _tryorder.append(command)
    if sys.platform == "darwin":
        register("default", None, GenericBrowser("/usr/bin/open"))
    if os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"):
        for name in filter(shutil.which, _DESKTOP_OPENERS):
            register(name, None, BackgroundBrowser(name))
    if os.environ.get("TERM"):
        for name in filter(shutil.which, _TERMINAL_BROWSERS):
            register(name, None, GenericBrowser(name))


def main(args: Sequence[str] | None = None) -> None:
    import argparse

    parser = argparse.ArgumentParser(description=__doc__)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-n", "--new-window", action="store_const", const=1, dest="new", default=0)
    where.add_argument("-t", "--new-tab", action="store_const", const=2, dest="new")
    parser.add_argument("url")
    options = parser.parse_args(args)
    if not open(options.url, options.new):
        sys.exit("No browser could be started.")


_register_installed()

if __name__ == "__main__":
    main()
