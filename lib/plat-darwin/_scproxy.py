"""The proxy settings of macOS, as `scutil --proxy` reports them."""

import re
import subprocess

_SCHEMES: dict[str, str] = {"http": "HTTP", "https": "HTTPS", "ftp": "FTP", "gopher": "Gopher", "socks": "SOCKS"}


def _report() -> str:
    try:
        return subprocess.run(["/usr/sbin/scutil", "--proxy"], capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout
    except OSError:
        return ""


def _settings(report: str) -> dict[str, str]:
    """Deeper lines belong to lists, or to one network interface."""
    return dict(re.findall(r"(?m)^  (\w+) : (.*)$", report))


def _get_proxy_settings() -> dict[str, object]:
    report = _report()
    listed = re.search(r"(?ms)^  ExceptionsList : <array> \{$(.*?)^  \}", report)
    exceptions = tuple(re.findall(r"(?m)^ +\d+ : (.*)$", listed[1])) if listed else ()
    return {"exclude_simple": _settings(report).get("ExcludeSimpleHostnames") == "1", "exceptions": exceptions}


def _get_proxies() -> dict[str, str]:
    settings = _settings(_report())
    return {
        scheme: f"http://{settings[f'{key}Proxy']}" + (f":{settings[f'{key}Port']}" if f"{key}Port" in settings else "")
        for scheme, key in _SCHEMES.items()
        if settings.get(f"{key}Enable") == "1" and f"{key}Proxy" in settings
    }
