"""pip's settings, from its configuration files and the environment."""

import os
import sys


def _configuration_files() -> list[str]:
    """Each overrides those before it."""
    chosen = os.environ.get("PIP_CONFIG_FILE", "")
    if chosen == os.devnull:
        return []
    if sys.platform == "win32":
        system, user = ([os.path.join(os.environ.get(name, ""), "pip", "pip.ini")] for name in ("PROGRAMDATA", "APPDATA"))
        site = os.path.join(sys.prefix, "pip.ini")
    else:
        folders = (os.environ.get("XDG_CONFIG_DIRS") or "/etc/xdg").split(os.pathsep)
        system = [*(f"{folder}/pip/pip.conf" for folder in folders), "/etc/pip.conf"]
        user = ["~/.pip/pip.conf", f"{os.environ.get('XDG_CONFIG_HOME') or '~/.config'}/pip/pip.conf"]
        if sys.platform == "darwin":
            system.append("/Library/Application Support/pip/pip.conf")
            user.append("~/Library/Application Support/pip/pip.conf")
        site = os.path.join(sys.prefix, "pip.conf")
    paths = [*system, *([] if os.path.exists(chosen) else user), site, chosen]
    return [path for path in map(os.path.expanduser, paths) if os.path.isfile(path)]


def _from_files(paths: list[str]) -> dict[str, str]:
    import configparser

    sections: dict[str, dict[str, str]] = {"global": {}, "install": {}}
    for path in paths:
        parser = configparser.RawConfigParser()
        try:
            parser.read(path)
        except (configparser.Error, UnicodeDecodeError) as error:
            raise ValueError(f"pip's configuration file {path} cannot be read: {error}") from None
        for name in sections.keys() & parser.sections():
            sections[name] |= {key.removeprefix("--").replace("_", "-"): value for key, value in parser.items(name)}
    return sections["global"] | sections["install"]


def read_settings() -> dict[str, str]:
    """By the names of pip's options, such as index-url."""
    paths = _configuration_files()
    variables = {name[4:].lower().replace("_", "-"): value for name, value in os.environ.items() if name[:4] == "PIP_" and value}
    return (_from_files(paths) if paths else {}) | variables
