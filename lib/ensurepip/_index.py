"""Downloading pip from a package index's "simple" page, in HTML or JSON."""

import hashlib
import io
import json
import os
import re
import sys
import tempfile
import zipfile
from html.parser import HTMLParser
from http.client import HTTPException
from urllib import request
from urllib.parse import unquote, urldefrag, urljoin, urlsplit

from ._wheels import NoWheelError, release_of

_TIMEOUT_SECONDS: int = 30
_JSON: str = "application/vnd.pypi.simple.v1+json"
_ACCEPTED: str = f"{_JSON}, application/vnd.pypi.simple.v1+html; q=0.1, text/html; q=0.01"
# The strongest first.
_ALGORITHMS: tuple[str, ...] = ("sha512", "sha384", "sha256", "sha224", "sha1", "md5")


def _file_name(url: str) -> str:
    return unquote(urlsplit(url).path.rpartition("/")[2])


class _WheelLinks(HTMLParser):
    """Gathers the releases that this Python can run."""

    def __init__(self) -> None:
        super().__init__()
        self.by_release: dict[tuple[int, ...], tuple[str, str]] = {}

    def add(self, name: str, link: str, requirement: str | None, is_yanked: bool) -> None:
        oldest = re.search(r">=\s*(\d+)\.(\d+)", requirement or "")
        is_too_new = oldest is not None and (int(oldest[1]), int(oldest[2])) > sys.version_info[:2]
        if not is_yanked and not is_too_new and release_of(name):
            self.by_release[release_of(name)] = (name, link)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if tag == "a" and (link := attributes.get("href")):
            self.add(_file_name(link), link, attributes.get("data-requires-python"), "data-yanked" in attributes)

    def feed_json(self, text: str) -> None:
        try:
            for file in json.loads(text)["files"]:
                hashes = file.get("hashes") or {}
                fragment = next((f"#{name}={hashes[name]}" for name in _ALGORITHMS if name in hashes), "")
                self.add(file["filename"], file["url"] + fragment, file.get("requires-python"), bool(file.get("yanked")))
        except (KeyError, TypeError, AttributeError):
            raise ValueError("its answer is not a list of files") from None


def _without_login(url: str) -> str:
    parts = urlsplit(url)
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()


def _https_handler(settings: dict[str, str]) -> request.BaseHandler:
    import ssl
    from http.client import HTTPSConnection

    context = ssl.create_default_context(cafile=os.path.expanduser(settings["cert"]) if settings.get("cert") else None)
    if settings.get("client-cert"):
        context.load_cert_chain(os.path.expanduser(settings["client-cert"]))
    trusting = ssl.create_default_context()
    trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
    trusted = settings.get("trusted-host", "").split()

    class Handler(request.HTTPSHandler):
        def https_open(self, wanted: request.Request) -> object:
            is_trusted = wanted.host in trusted or urlsplit(wanted.full_url).hostname in trusted
            return self.do_open(HTTPSConnection, wanted, context=trusting if is_trusted else context)

    return Handler()


def _opener_for(page: str, settings: dict[str, str]) -> request.OpenerDirector:
    """A login in the page's address is sent only to that host."""
    parts = urlsplit(page)
    logins = request.HTTPPasswordMgrWithDefaultRealm()
    if parts.username:
        site = urljoin(_without_login(page), "/")
        logins.add_password(None, site, unquote(parts.username), unquote(parts.password or ""))
    handlers: list[request.BaseHandler] = [request.HTTPBasicAuthHandler(logins)]
    if settings.keys() & {"cert", "client-cert", "trusted-host"}:
        handlers.append(_https_handler(settings))
    if proxy := settings.get("proxy"):
        handlers.append(request.ProxyHandler({"http": proxy, "https": proxy}))
    return request.build_opener(*handlers)


def _download(page: str, folder: str, settings: dict[str, str]) -> str:
    opener = _opener_for(page, settings)
    links = _WheelLinks()
    address = page + "index.html" if page.startswith("file:") else _without_login(page)
    with opener.open(request.Request(address, headers={"Accept": _ACCEPTED}), timeout=_TIMEOUT_SECONDS) as response:
        is_json = response.headers.get_content_type().endswith("json")
        (links.feed_json if is_json else links.feed)(response.read().decode(errors="replace"))
    if not links.by_release:
        raise ValueError("it lists no wheel of pip")
    name, link = links.by_release[max(links.by_release)]
    url, fragment = urldefrag(urljoin(response.url, link))
    algorithm, _, expected = fragment.partition("=")
    with opener.open(url, timeout=_TIMEOUT_SECONDS) as response:
        data = response.read()
    if algorithm in _ALGORITHMS and hashlib.new(algorithm, data).hexdigest() != expected.lower():
        raise ValueError(f"{name} does not match its {algorithm} hash")
    # With no hash to go by, a page of errors must still not reach the cache.
    if not zipfile.is_zipfile(io.BytesIO(data)):
        raise ValueError(f"{name} is not a wheel")

    # Renamed into place, so that no other process ever finds half a wheel.
    os.makedirs(folder, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=folder, delete=False) as file:
        file.write(data)
    os.replace(file.name, os.path.join(folder, name))
    return os.path.join(folder, name)


def download_newest(pages: list[str], folder: str, settings: dict[str, str]) -> str:
    """Saves the newest wheel of the first page that has a sound one, and returns its path."""
    problems = []
    for page in pages:
        try:
            return _download(page, folder, settings)
        except (OSError, ValueError, HTTPException) as error:
            problems.append(f"No wheel of pip could be had from {_without_login(page)}: {error}")
    raise NoWheelError("\n".join(problems))
