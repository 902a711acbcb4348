"""Installs pip. Its wheel comes from PIP_FIND_LINKS, else from a cache, else from the package index."""

import os
import shlex
import sys
import sysconfig
import zipfile
import zlib
from collections.abc import Sequence

from ._install import install
from ._wheels import NoWheelError, find_wheel

__all__ = ["bootstrap", "version"]


def version() -> str:
    """Return the version of pip that bootstrap() would install."""
    return os.path.basename(find_wheel()).split("-")[1]


def bootstrap(
    *,
    root: str | None = None,
    upgrade: bool = False,
    user: bool = False,
    altinstall: bool = False,
    default_pip: bool = False,
    verbosity: int = 0,
) -> None:
    """Install pip in the current environment, or beneath root."""
    if altinstall and default_pip:
        raise ValueError("Cannot use altinstall and default_pip together")
    sys.audit("ensurepip.bootstrap", root)
    wheel = find_wheel()
    paths = sysconfig.get_paths(sysconfig.get_preferred_scheme("user" if user else "prefix"))
    top = os.path.abspath(root or "/")
    library, scripts = (os.path.join(top, paths[key].lstrip("/")) for key in ("purelib", "scripts"))
    commands = ["pip{}.{}".format(*sys.version_info)] + ["pip3"] * (not altinstall) + ["pip"] * default_pip
    if verbosity:
        print("Installing", wheel)
    try:
        install(wheel, library, scripts, commands, upgrade)
    except (zipfile.BadZipFile, zlib.error) as error:
        raise NoWheelError(f"{wheel} is not a sound wheel: {error}") from None


def _main(argv: Sequence[str] | None = None) -> int:
    import argparse

    parser = argparse.ArgumentParser(prog="taipan -m ensurepip", description=__doc__)
    parser.add_argument("--version", action="store_true", help="show the version of pip that would be installed")
    parser.add_argument("-v", "--verbose", action="count", default=0, dest="verbosity", help="say more; may be repeated")
    parser.add_argument("-U", "--upgrade", action="store_true", help="replace an older pip")
    parser.add_argument("--user", action="store_true", help="install for this user only")
    parser.add_argument("--root", help="install beneath this folder")
    scripts = parser.add_mutually_exclusive_group()
    scripts.add_argument("--altinstall", action="store_true", help="do not write the pip3 command")
    scripts.add_argument("--default-pip", action="store_true", help="write the pip command too")
    options = vars(parser.parse_args(argv))
    try:
        if options.pop("version"):
            print("pip", version())
        else:
            bootstrap(**options)
    except NoWheelError as error:
        later = f"{shlex.quote(sys.executable)} -m ensurepip --default-pip"
        advice = f"To add pip later, go online or set PIP_FIND_LINKS to a folder that has its wheel, and run:\n  {later}"
        print(error, advice, sep="\n", file=sys.stderr)
        return 1
    except OSError as error:
        print("pip could not be installed:", error, file=sys.stderr)
        return 1
    return 0
