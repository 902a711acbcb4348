"""The command line of venv."""

import argparse
import subprocess
import sys
from collections.abc import Sequence

from . import EnvBuilder


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="taipan -m venv",
        description="Make a virtual environment at each path.",
        epilog="To activate one, source the script for your shell in its bin folder.",
    )
    parser.add_argument("dirs", metavar="ENV_DIR", nargs="+", help="a folder for an environment")
    parser.add_argument("--system-site-packages", action="store_true", help="see the base installation's packages too")
    links = parser.add_mutually_exclusive_group()
    links.add_argument("--symlinks", action="store_true", default=True, help="link the commands (the default)")
    links.add_argument("--copies", action="store_false", dest="symlinks", help="copy the commands")
    existing = parser.add_mutually_exclusive_group()
    existing.add_argument("--clear", action="store_true", help="first delete everything in the folder")
    existing.add_argument("--upgrade", action="store_true", help="point an environment at this Taipan and this Node")
    parser.add_argument("--without-pip", action="store_false", dest="with_pip", help="do not install pip")
    parser.add_argument("--prompt", help="what the shell's prompt shows; '.' is the current folder's name")
    parser.add_argument("--upgrade-deps", action="store_true", help="upgrade pip from the package index")
    parser.add_argument(
        "--without-scm-ignore-files",
        action="store_const",
        dest="scm_ignore_files",
        const=frozenset(),
        default=frozenset(["git"]),
        help="do not write .gitignore",
    )
    return parser


def _problem_creating(builder: EnvBuilder, env_dir: str) -> str | None:
    try:
        builder.create(env_dir)
    except subprocess.CalledProcessError as error:
        output = error.output.decode(errors="replace").strip()
        return f"the environment {env_dir!r} is ready, but installing pip in it failed.\n{output}"
    except (OSError, ValueError) as error:
        return str(error)
    return None


def run(args: Sequence[str] | None) -> None:
    options = vars(_parser().parse_args(args))
    env_dirs = options.pop("dirs")
    builder = EnvBuilder(**options)
    if problems := [problem for env_dir in env_dirs if (problem := _problem_creating(builder, env_dir))]:
        sys.exit("\n".join(f"Error: {problem}" for problem in problems))
