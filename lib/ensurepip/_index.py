"""Downloading pip from a package index's "simple" page."""

import hashlib
import os
import re
import sys
import tempfile
from html.parser import HTMLParser
from http.client import HTTPException
from urllib import request
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

from ._wheels import NoWheelError, release_of

_TIMEOUT_SECONDS: int = 30


def _file_name(url: str) -> str:
    return unquote(urlsplit(url).path.rpartition("/")[2])


class _WheelLinks(HTMLParser):
    """Gathers the releases that this Python can run."""

    def __init__(self) -> None:
        super().__init__()
        self.by_release: dict[tuple[int, ...], str] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        link = attributes.get("href") or ""
        oldest = re.search(r">=\s*(\d+)\.(\d+)", attributes.get("data-requires-python") or "")
        is_too_new = oldest is not None and (int(oldest[1]), int(oldest[2])) > sys.version_info[:2]
        if tag == "a" and "data-yanked" not in attributes and not is_too_new and release_of(_file_name(link)):
            self.by_release[release_of(_file_name(link))] = link


def _without_login(url: str) -> str:
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


def _opener_for(page: str) -> request.OpenerDirector:
    """A login in the page's address is sent only to that host."""
    parts = urlsplit(page)
    logins = request.HTTPPasswordMgrWithDefaultRealm()
    if parts.username:
        site = urljoin(_without_login(page), "/")
        logins.add_password(None, site, unquote(parts.username), unquote(parts.password or ""))
    return request.build_opener(request.HTTPBasicAuthHandler(logins))


def _download(page: str, folder: str) -> str:
    opener = _opener_for(page)
    links = _WheelLinks()
    with opener.open(_without_login(page), timeout=_TIMEOUT_SECONDS) as response:
        links.feed(response.read().decode(errors="replace"))
    if not links.by_release:
        raise ValueError("it lists no wheel of pip")
    url, fragment = urldefrag(urljoin(response.url, links.by_release[max(links.by_release)]))
    name = _file_name(url)
    algorithm, _, expected = fragment.partition("=")
    if algorithm not in ("sha256", "sha384", "sha512"):
        raise ValueError(f"it gives no SHA-2 hash for {name}")
    with opener.open(url, timeout=_TIMEOUT_SECONDS) as response:
        data = response.read()
    if hashlib.new(algorithm, data).hexdigest() != expected.lower():
        raise ValueError(f"{name} does not match its {algorithm} hash")

    # Renamed into place, so that no other process ever finds half a wheel.
    os.makedirs(folder, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
        file.write(data)
    os.replace(file.name, os.path.join(folder, name))
    return os.path.join(folder, name)


def download_newest(pages: list[str], folder: str) -> str:
    """Saves the newest wheel of the first page that has a sound one, and returns its path."""
    problems = []
    for page in pages:
        try:
            return _download(page, folder)
        except (OSError, ValueError, HTTPException) as error:
            problems.append(f"No wheel of pip could be had from {_without_login(page)}: {error}")
    raise NoWheelError("\n".join(problems))
