"""Putting text into each shell's scripts so that it stays text."""

import os
import re
import shlex
from collections.abc import Callable


def _quote_fish(text: str) -> str:
    return "'" + re.sub(r"['\\]", r"\\\g<0>", text) + "'"


def _quote_csh(text: str) -> str:
    # Even single quotes do not stop history substitution, or a line from ending.
    return "'" + re.sub(r"[!\n]", r"\\\g<0>", text.replace("'", r"'\''").replace("\\!", r"'\\'!")) + "'"


def _quote_powershell(text: str) -> str:
    # PowerShell takes typographic quotes for plain ones.
    return "'" + re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", text) + "'"


def _quote_batch(text: str) -> str:
    """For use between the double quotes that the script supplies."""
    if re.search(r'["\r\n]', text):
        raise ValueError(f"A batch file cannot hold {text!r}")
    return text.replace("%", "%%")


def quoting_for(script_path: str) -> Callable[[str], str]:
    by_extension = {".fish": _quote_fish, ".csh": _quote_csh, ".ps1": _quote_powershell, ".bat": _quote_batch}
    return by_extension.get(os.path.splitext(script_path)[1], shlex.quote)


def launcher_text(node: str, taipan: str) -> str:
    """An environment's Python. It tells Taipan its own path, from which Taipan finds pyvenv.cfg."""
    return f"""\
#!/bin/sh
_taipan={shlex.quote(taipan)}
_node={shlex.quote(node)}
[ -x "$_node" ] || _node=node
if [ ! -f "$_taipan" ]; then
    printf '%s\\n' "$0: Taipan is no longer at $_taipan. Run 'taipan -m venv --upgrade' on this environment." >&2
    exit 127
fi
_stat= _dropped=
if [ -r /proc/$$/environ ]; then
    # Node forgets which signals were ignored, and dash drops each variable whose name it could not use.
    read -r _stat </proc/$$/stat
    [ -n "$BASH_VERSION" ] || _dropped=$(LC_ALL=C command -p sed -z '/^[A-Za-z_][A-Za-z0-9_]*=/d; s/%/%25/g; s/$/%00/' /proc/$$/environ 2>/dev/null)
    [ ${{#_dropped}} -lt 130000 ] || _dropped=
fi
__TAIPAN_LAUNCHER_STAT__=$_stat __TAIPAN_DROPPED__=$_dropped __PYVENV_LAUNCHER__=$0 exec "$_node" -- "$_taipan" "$@"
"""
