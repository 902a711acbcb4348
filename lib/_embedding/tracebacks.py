"""The text of PythonError.traceback."""

import linecache
import traceback
from types import CodeType


def format_error(error: BaseException, sources: list[tuple[CodeType, str]]) -> str:
    """Format an exception, given the source of each code object in it that has no file."""
    for code, source in sources:
        name = code.co_filename
        if name.startswith("<") and name.endswith(">"):
            linecache._register_code(code, source, name)
        else:
            linecache._register_snippet(name, source)
    return "".join(traceback.format_exception(error))
