"""Lists how Taipan's library differs from a CPython's.

    taipan scripts/compare_library.py PYTHON

For each module that both have, it names the definitions that differ in more than comments and docstrings: +name is
only in that CPython, -name only here, and <body> is what lies outside every function. A star marks a name that the
module's amendment in lib/ mentions.
"""

import ast
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path

OWN = Path(__file__).parent.parent / "lib"


def definitions(scope: ast.Module | ast.ClassDef, prefix: str = "") -> Iterator[tuple[str, str]]:
    for statement in scope.body:
        match statement:
            case ast.Expr(value=ast.Constant()):
                pass
            case ast.ClassDef(name=name, bases=bases):
                yield f"{prefix}{name}.<body>", repr([ast.dump(base) for base in bases])
                yield from definitions(statement, f"{prefix}{name}.")
            case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name):
                if ast.get_docstring(statement) is not None:
                    del statement.body[0]
                yield prefix + name, ast.dump(statement)
            case _:
                yield f"{prefix}<body>", ast.dump(statement)


def outline(source: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, tree in definitions(ast.parse(source)):
        found[name] = found.get(name, "") + tree
    return found


def differences(ours: str, theirs: str, amendment: str) -> Iterator[str]:
    here, there = outline(ours), outline(theirs)
    mentioned = set(re.findall(r"\w+", amendment))
    for name in here | there:
        if here.get(name) != there.get(name):
            sign = "+" if name not in here else "-" if name not in there else ""
            yield sign + name + "*" * (name.rpartition(".")[2] in mentioned)


def main(python: str) -> None:
    question = "import platform, sysconfig; print(platform.python_version(), sysconfig.get_path('stdlib'))"
    version, folder = subprocess.check_output([python, "-I", "-c", question], text=True).strip().split(" ", 1)
    print(f"Compared with CPython {version}")
    library = Path(sysconfig.get_path("stdlib"))
    for path in sorted(library.rglob("*.py")):
        name = path.relative_to(library)
        other, tail = Path(folder, name), (OWN / name).with_suffix(".tail.py")
        if not other.exists():
            continue
        if (OWN / name).exists():
            print(f"{name}: Taipan's own")
            continue
        amendment = tail.read_text() if tail.exists() else ""
        ours, theirs = path.read_text().replace(amendment, ""), other.read_text()
        if ours != theirs and (names := list(differences(ours, theirs, amendment))):
            print(f"{name}:", *names)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
