"""Finding a wheel of pip."""

import os
import re

from ._settings import read_settings

# Older releases need modules that Python 3.12 removed.
_OLDEST: tuple[int, ...] = (23, 2)


class NoWheelError(OSError):
    """No wheel of pip could be had."""


def release_of(name: str) -> tuple[int, ...]:
    """The version in the file name of a final release of pip that can run, or () for any other name."""
    match = re.fullmatch(r"pip-(\d+(?:\.\d+)*)-(?:py2\.)?py3-none-any\.whl", name, re.ASCII)
    release = tuple(map(int, match[1].split("."))) if match else ()
    return release if release >= _OLDEST else ()


def _newest_in(places: list[str]) -> str | None:
    """Each place is a wheel, or a folder of them."""
    paths = [place for place in places if os.path.isfile(place)]
    paths += [os.path.join(place, name) for place in places if os.path.isdir(place) for name in os.listdir(place)]
    wheels = {release: path for path in paths if (release := release_of(os.path.basename(path)))}
    return os.path.abspath(wheels[max(wheels)]) if wheels else None


def _cache_folder() -> str:
    return os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "taipan", "wheels")


def _local_path(link: str) -> str:
    if not link.startswith("file:"):
        return os.path.expanduser(link)
    from urllib.request import url2pathname

    return url2pathname(link, require_scheme=True)


def find_wheel() -> str:
    """The path of a wheel of pip, which is downloaded into the cache if need be."""
    try:
        settings = read_settings()
    except ValueError as error:
        raise NoWheelError(str(error)) from None
    setting = settings.get("find-links", "")
    links = [setting] if os.path.exists(setting) else setting.split()
    pages = [link for link in links if link.startswith(("http:", "https:"))]
    if wheel := _newest_in([_local_path(link) for link in links]):
        return wheel
    if not pages and (wheel := _newest_in([_cache_folder()])):
        return wheel
    if settings.get("no-index", "").lower() in ("", "0", "false", "no", "off", "n", "f"):
        indexes = [settings.get("index-url") or "https://pypi.org/simple", *settings.get("extra-index-url", "").split()]
        pages += [index.rstrip("/") + "/pip/" for index in indexes]
    if not pages:
        raise NoWheelError("No pip 23.2 or later is in PIP_FIND_LINKS or the cache, and PIP_NO_INDEX forbids a download.")
    from ._index import download_newest

    return download_newest(pages, _cache_folder(), settings)
