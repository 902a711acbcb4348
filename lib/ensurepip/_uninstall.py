"""`python -m ensurepip._uninstall` removes pip."""

from importlib.util import find_spec

from . import _run_pip

if __name__ == "__main__" and find_spec("pip") is not None:
    _run_pip(["uninstall", "--yes", "pip"], [], {})
