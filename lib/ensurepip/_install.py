"""Unpacking pip's wheel. Having pip install itself would compile all of it from the archive first, which is slow."""

import base64
import contextlib
import csv
import hashlib
import os
import shlex
import sys
import zipfile
from importlib import metadata

from ._wheels import release_of

_SCRIPT: str = """\
import sys
from pip._internal.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
"""


def _first_lines() -> str:
    if sys.executable == shlex.quote(sys.executable) and len(sys.executable) < 120:
        return f"#!{sys.executable}\n"
    # A #! line cannot hold this path. The second line is commands to sh, and a comment to Python.
    return f'#!/bin/sh\n\f# 2>/dev/null; exec {shlex.quote(sys.executable)} "$0" "$@"\n'


def _command() -> tuple[str, bytes]:
    """The ending of the name of the pip command, and its contents."""
    if sys.platform != "win32":
        return "", os.fsencode(_first_lines() + _SCRIPT)
    from venv._windows_launcher import launcher_program

    python = [sys.executable] if sys.executable.endswith(".exe") else [sys._node_executable, "--", sys.executable]
    return ".exe", launcher_program(*python, "-P", "-m", "pip")


def _write(path: str, data: bytes, mode: int) -> None:
    os.makedirs(os.path.dirname(path), exist_ok=True)
    if os.path.lexists(path):
        os.remove(path)
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(data)


def _remove(installed: metadata.Distribution) -> None:
    for file in installed.files or ():
        path = os.fspath(file.locate())
        with contextlib.suppress(OSError):
            os.remove(path)
            if ".dist-info" in path:
                os.removedirs(os.path.dirname(path))


def _read(wheel: str) -> dict[str, bytes]:
    with zipfile.ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}
    for name in files:
        if os.path.isabs(name) or ".." in name.split("/"):
            raise zipfile.BadZipFile(f"it has a file outside its folder, {name!r}")
    return files


def install(wheel: str, library: str, scripts: str, commands: list[str], upgrade: bool) -> None:
    """Installs into the folders library and scripts, with the record by which pip upgrades and removes itself."""
    name = os.path.basename(wheel)
    version = name.split("-")[1]
    installed = next(iter(metadata.distributions(name="pip", path=[library])), None)
    if installed and not (upgrade and release_of(f"pip-{installed.version}-py3-none-any.whl") < release_of(name)):
        print(f"Requirement already satisfied: pip in {library} ({installed.version})")
        return

    information = f"pip-{version}.dist-info"
    files = _read(wheel) | {f"{information}/INSTALLER": b"pip\n", f"{information}/REQUESTED": b""}
    files.pop(f"{information}/RECORD", None)
    suffix, program = _command()
    programs = [os.path.relpath(os.path.join(scripts, command + suffix), library) for command in commands]
    files |= dict.fromkeys(programs, program)
    if installed:
        _remove(installed)
    rows = [(f"{information}/RECORD", "", "")]
    for path, data in files.items():
        _write(os.path.normpath(os.path.join(library, path)), data, 0o777 if path in programs else 0o666)
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        rows.append((path, f"sha256={digest}", str(len(data))))
    with open(os.path.join(library, information, "RECORD"), "w", encoding="utf-8", newline="") as record:
        csv.writer(record).writerows(rows)
    print(f"Successfully installed pip-{version}")
