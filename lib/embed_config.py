"""Prints the compiler's flags for a C program that embeds Taipan, as `python3-config --embed` does for CPython."""

import argparse
import glob
import hashlib
import os
import shlex
import subprocess
import sys
import sysconfig

_NO_NODE: str = """Embedding from C needs a Node that is built as a shared library (libnode.so), and none was found.
conda-forge's `nodejs` package has one. Put its `bin` folder on PATH, or name its `node` with --node."""


def find_shared_node(chosen: str | None) -> tuple[str, str]:
    """The command, and its library."""
    for node in [chosen] if chosen else [os.path.join(folder, "node") for folder in os.get_exec_path()]:
        prefix = glob.escape(os.path.dirname(os.path.dirname(os.path.realpath(node))))
        libraries = glob.glob(f"{prefix}/lib*/libnode.so*") + glob.glob(f"{prefix}/lib/*-linux-*/libnode.so*")
        if libraries and os.access(node, os.X_OK):
            return os.path.realpath(node), min(libraries, key=len)
    sys.exit(_NO_NODE)


def _object_naming(node: str) -> str:
    """An object file that tells the program where Node and Taipan are."""
    places = {"taipan_node": node, "taipan_command": os.path.join(sys.base_prefix, "taipan.cjs")}
    source = "".join(f"const char {name}[] = {{{', '.join(f'(char){byte}' for byte in os.fsencode(path))}, 0}};\n" for name, path in places.items())
    folder = os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "taipan")
    path = os.path.join(folder, f"places-{hashlib.sha256(source.encode()).hexdigest()[:24]}.o")
    if not os.path.exists(path):
        os.makedirs(folder, exist_ok=True)
        building = f"{path}.{os.getpid()}"
        compiler = shlex.split(os.environ.get("CC") or "cc")
        subprocess.run([*compiler, "-fPIC", "-c", "-x", "c", "-", "-o", building], input=source, text=True, check=True)
        os.replace(building, path)
    return path


def _linker_flags(chosen: str | None) -> list[str]:
    import _hosting

    node, library = find_shared_node(chosen)
    inputs = [_object_naming(node), "-Wl,--no-as-needed", _hosting.layer_path(), library]
    return [*inputs, f"-Wl,-rpath,{os.path.dirname(library)}", "-Wl,--allow-shlib-undefined", "-pthread"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="taipan -m embed_config", description=__doc__)
    parser.add_argument("--cflags", action="store_true", help="print the flags for compiling")
    parser.add_argument("--ldflags", action="store_true", help="print the flags for linking")
    parser.add_argument("--node", help="the command of a Node that has libnode.so")
    options = parser.parse_args()
    if not (options.cflags or options.ldflags):
        parser.error("give --cflags, --ldflags or both")
    if sys.platform != "linux":
        sys.exit("Embedding from C needs Linux.")
    try:
        print(*[f"-I{sysconfig.get_path('include')}"] * options.cflags, *(_linker_flags(options.node) if options.ldflags else []))
    except (ImportError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
