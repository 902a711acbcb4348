"""Installs pip. Its wheel comes from PIP_FIND_LINKS, else from a cache, else from the package index."""

import os
import shlex
import subprocess
import sys
from collections.abc import Sequence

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
    args = ["install", "--no-cache-dir", "--no-index", "--no-compile", "--no-warn-script-location"]
    args += ["--find-links", wheel, "pip"]
    args += ["--root", root] * bool(root) + ["--upgrade"] * upgrade + ["--user"] * user + ["-v"] * verbosity
    # This is how pip is told which of the commands pip, pip3 and pip3.15 to write.
    scripts = {} if default_pip else {"ENSUREPIP_OPTIONS": "altinstall" if altinstall else "install"}
    _run_pip(args, [wheel], scripts)


def _run_pip(args: list[str], search_path: list[str], settings: dict[str, str]) -> None:
    """Runs pip in a process of its own, where none of the user's settings for pip apply."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    environment |= settings | {"PIP_CONFIG_FILE": os.devnull, "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    program = f"import runpy, sys; sys.path[:0] = {search_path!a}; runpy.run_module('pip', run_name='__main__')"
    flags = ["-P", "-W", "ignore::DeprecationWarning"] + ["-I"] * sys.flags.isolated + ["-S"] * sys.flags.no_site
    subprocess.run([sys.executable, *flags, "-c", program, *args], env=environment, check=True)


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
    except subprocess.CalledProcessError as error:
        return error.returncode
    return 0
