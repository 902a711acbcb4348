"""The page of Python's library reference for each public top-level module."""

import sys

_UNDOCUMENTED = {"antigravity", "genericpath", "idlelib", "nt", "ntpath", "nturl2path", "opcode", "posixpath"}
_UNDOCUMENTED |= {"pydoc_data", "pyexpat", "this", "turtledemo", "cProfile", "embed_config", "greenlet", "js"}

module_docs: dict[str, str] = {
    name: f"{name}.html#module-{name}" for name in sys.stdlib_module_names - _UNDOCUMENTED if not name.startswith("_")
}
